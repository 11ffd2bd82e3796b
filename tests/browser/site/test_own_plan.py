"""A plan that is opened by clicking: the exported course says of it exactly what the app does."""

import copy
import json
import random

import pytest

import pmatmed
from pmatmed.formats.files import File
from pmatmed.geo.projection import Projection
from pmatmed.lessons.file_format import read_lesson
from pmatmed.lessons.scene import lesson_parts
from pmatmed.lessons.site import build
from pmatmed.lessons.site.examples import solve_example
from pmatmed.player.bundle import bundle
from tests.support import judge
from tests.support.documents import (
    FAMILIES,
    STRANDING,
    seeded,
    with_kept,
    with_matroid,
    with_minimums,
)

LESSON = """
format = "pmatmed-lesson"
version = 3
title = "Every value"
instance = '''@'''
[[part]]
at = "instance"
title = "{{yours_opened}} of {{rank}}"
plan = "yours"
text = "{{yours_cost}} {{yours_excess}} {{yours_worst_trip}}"
table = [["{{yours_dilation}}", "{{yours_beyond}}"]]
goal = { task = "Open.", done = "{{yours_cost}}", test = ["yours_allowed = 1", "yours_beyond < 2"] }
[[part]]
at = "rounded"
plan = "yours"
overlays = []
needs = "yours_opened > 1"
text = "{{yours_allowed}}"
[[claim]]
words = "{{yours_cost}} against {{cost}}"
test = "yours_cost >= cost"
"""


def comparable(parts):
    """The order of shapes does not matter, nor which of several broken limits is named."""
    for plan in (stop["plan"] for stop in parts["route"] if "plan" in stop):
        for mark in plan["picture"]["marks"]:
            mark["shapes"].sort()
        plan["tally"] = [[k, "" if k.startswith("✗") else v] for k, v in plan["tally"]]
    return {"route": parts["route"], "claims": parts["claims"]}


@pytest.fixture(scope="module")
def page(browser):
    module = bundle({"plan": build.WEB / "own-plan.js"}).replace("export default", "return")
    with browser.new_page() as page:
        page.evaluate(f"() => void Object.assign(window, (() => {{ {module} }})().plan)")
        yield page


@pytest.mark.parametrize("family", FAMILIES)
def test_the_browser_and_the_app_agree_and_allow_just_the_allowed_sets(page, family):
    rng = random.Random(0)
    docs = [doc for seed in range(8) if judge.lp_value(doc := seeded(family, seed))][:2]
    squared = with_minimums(with_matroid(copy.deepcopy(docs[0]), "partition", rng), rng) | {
        "power": 2
    }
    for doc in [docs[0] | {"unit": "km"}, with_kept(docs[1], rng), STRANDING, squared]:
        if judge.lp_value(doc) is None:
            continue
        lesson = read_lesson(File("lesson", LESSON.replace("@", json.dumps(doc)).encode()))
        run, ids = pmatmed.solve(lesson.instance), judge.ids(doc)
        plans = [rng.sample(ids, count % (len(ids) + 1)) for count in range(15)]
        scenes = page.evaluate(
            """([example, plans]) => JSON.stringify(plans.map((plan) => {
              const {route, claims} = sceneWith(JSON.parse(example), new Set(plan));
              return {route, claims};
            }))""",
            [json.dumps(solve_example(lesson).example), plans],
        )
        kept = {site["id"] for site in doc["facilities"] if site.get("keep")}
        for plan, scene in zip(plans, json.loads(scenes.replace("−", "-")), strict=True):
            in_app = lesson_parts(run, Projection.of(run.instance), lesson, plan)
            assert comparable(scene) == comparable(json.loads(json.dumps(in_app)))
            refused = "✗ Not allowed" in dict(scene["route"][0]["plan"]["tally"])
            assert refused == bool((opened := kept | {*plan}) and not judge.allowed(doc, opened))

"""Real scenes have the shape that the player's types state, and the JavaScript checks can fail."""

import json
import re
from types import ModuleType
from typing import Any, TypedDict, get_args

import pytest

import pmatmed
from pmatmed.explain.steps.narrative import KINDS
from pmatmed.formats.samples import load_sample
from pmatmed.geo.projection import Projection
from pmatmed.lessons.course import built_in_lessons
from pmatmed.lessons.scene import lesson_parts
from pmatmed.model.edits import keep_sites
from pmatmed.model.instance import read_draft
from pmatmed.player import contract
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.pictures.maps import plan_maps
from pmatmed.tradeoffs.pictures.variant_comparison import difference_map
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.ui.state.outcomes import solve_for_screen, unsolved
from scripts.declarations import declarations
from scripts.javascript import lint_faults, type_faults
from tests.support.documents import STRANDING, document


def on_screen(instance, variant="radius", depth=0):
    projection = Projection.of(instance)
    return [*solve_for_screen(instance, Variant(variant), depth, projection, Progress(), None)][-1]


@pytest.fixture(scope="module")
def scenes():
    """A scene from each code path by which the app or an export builds one."""
    samples = ["mutual-halves", "district-quotas", "clinic-teams", "radial-grid"]
    samples += ["too-few-sites", "travel-times", "us-cities"]
    made = {name: on_screen(load_sample(name)).scene for name in samples}
    town, one_radius = load_sample("lake-villages"), load_sample("one-radius")
    made["beyond"] = on_screen(town, depth=2).scene
    made["unlimited"] = on_screen(town.without_radii()).scene
    made["inapplicable"] = on_screen(town, "tight").scene
    made["failed"] = unsolved(town, Projection.of(town), "Not solved", "no luck", Variant()).scene
    made["blank"] = on_screen(read_draft(document([], [], 1))).scene
    made["no-facility"] = on_screen(read_draft(document([(0, 0, 1)], [], 1))).scene
    blocks = pmatmed.Instance.from_dict(town.to_dict() | {"metric": "manhattan"})
    made["manhattan"] = on_screen(blocks.scale_radii(2)).scene
    made["tight"] = on_screen(one_radius, "tight").scene
    circles = on_screen(load_sample("two-rounds"), "shrink")
    made["shrink"] = circles.scene
    made["difference"] = difference_map(
        circles.run, pmatmed.solve(circles.run.instance), Projection.of(circles.run.instance)
    )
    made["kept"] = on_screen(keep_sites(town, [town.facilities[0].id])).scene
    ferry = read_draft(STRANDING | {"radius_rule": {"type": "uniform", "length": 10}})
    made["stranded"] = on_screen(ferry).scene
    for name in ("1-radii", "6-halves"):
        lesson = built_in_lessons()[name]
        outcome, projection = on_screen(lesson.instance), Projection.of(lesson.instance)
        made[f"lesson-{name}"] = outcome.scene | lesson_parts(
            outcome.run, projection, lesson, ["Mill"]
        )
    free, fair = (pmatmed.solve(instance).rounded for instance in (town.without_radii(), town))
    plans = [("A", free), ("B", fair)]
    made["before"], made["after"] = plan_maps(Amounts(town, 1), plans, Projection.of(town), True)
    return made


def as_typescript(scene):
    """TypeScript refuses a literal with a field too few, too many, or of another type."""
    text = json.dumps(scene, indent=0, allow_nan=False)
    return f'import type {{ Scene }} from "pmatmed/contract";\nexport const s: Scene = {text};\n'


def test_every_kind_of_scene_has_the_stated_shape(scenes):
    assert {step["kind"] for scene in scenes.values() for step in scene["steps"]} == set(KINDS)
    shapes = {s[0] for scene in scenes.values() for m in scene["marks"] for s in m["shapes"]}
    assert shapes == {
        kind for shape in get_args(contract.Shape) for kind in get_args(get_args(shape)[0])
    }
    assert type_faults({f"{name}.ts": as_typescript(s) for name, s in scenes.items()}) == ""


def test_a_scene_of_another_shape_is_refused():
    scene = on_screen(load_sample("own-pair")).scene
    step, mark = scene["steps"][0], scene["marks"][0]
    wrong = {
        "missing": {key: value for key, value in scene.items() if key != "quotas"},
        "unstated": scene | {"steps": [step | {"novelty": 1}]},
        "null": scene | {"clients": scene["clients"] | {"x": [None]}},
        "short": scene | {"marks": [mark | {"shapes": [("circle", 1, 2)]}]},
        "ragged": scene | {"marks": [mark | {"shapes": [("polygon", 1, "2")]}]},
    }
    faults = type_faults({f"{k}.ts": as_typescript(s) for k, s in (wrong | {"ok": scene}).items()})
    assert set(re.findall(r"at (\w+)\.ts:", faults)) == set(wrong)


def test_a_type_that_says_nothing_is_refused():
    module = ModuleType("loose")
    module.Loose = TypedDict("Loose", {"anything": dict[str, Any]})
    with pytest.raises(TypeError, match="Any"):
        declarations(module)


def test_a_new_javascript_file_is_checked_without_asking():
    typed = '/** @param {import("pmatmed/contract").Scene} scene */\nexport const f = (scene) =>'
    faults = type_faults(
        {
            "pmatmed/player/web/text.js": "export const old = (anything) => anything;",
            "pmatmed/player/web/bare.js": "export const f = (anything) => anything;",
            "pmatmed/player/web/misspelt.js": f"{typed} scene.clients.demands;",
            "pmatmed/player/web/right.js": f"{typed} scene.clients.demand;",
        }
    )
    assert sorted(re.findall(r"at pmatmed/player/web/(\w+\.js:\d)", faults)) == [
        "bare.js:1",
        "misspelt.js:2",
    ]


def test_the_linter_finds_an_unknown_name_and_a_missing_export(tmp_path):
    (tmp_path / "a.js").write_text("export const a = () => document.title;")
    (tmp_path / "b.js").write_text('import { b } from "./a.js";\nexport const c = b + nowhere;')
    assert lint_faults(["a.js"], tmp_path) == ""
    faults = lint_faults(["a.js", "b.js"], tmp_path)
    assert "no-undef" in faults
    assert "named" in faults

"""The rules of the built-in course. browser/test_course.py counts the symbols that it shows."""

import json
import random
from functools import cache

import numpy as np
import pytest

import pmatmed
from pmatmed.explain.scene import exhibits
from pmatmed.explain.scene.build import run_scene
from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.steps.markup import plain
from pmatmed.explain.steps.narrative import narrate, questions_before
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from pmatmed.lessons.course import built_in_lessons
from pmatmed.lessons.questions.registry import QUESTION_NAMES, question_named
from pmatmed.lessons.route import route_through
from pmatmed.lessons.scene import lesson_parts
from pmatmed.model.edits import change_points
from tests.support import judge
from tests.support.documents import FAMILIES, STRANDING, TRIANGLES, document, seeded, with_kept
from tests.support.lessons import DEEDS, taught

LESSONS = built_in_lessons()
SMALLEST_NUMBER = ("filter-pick", "integral-pick")

# What the task or its hint tells the reader to do, for each goal that the run decides, in order.


@cache
def at_the_start(name):
    return taught(LESSONS[name])


def words_of(stop):
    part = stop.part
    return " ".join([part.title, part.text, part.after, *(c for row in part.table for c in row)])


@pytest.mark.parametrize("name", LESSONS)
def test_a_lessons_claims_hold_and_each_stop_is_where_it_was_meant(name):
    run, steps, (stops, claims) = at_the_start(name)
    projection = Projection.of(run.instance)
    json.dumps(
        run_scene(run, projection) | lesson_parts(run, projection, LESSONS[name]), allow_nan=False
    )
    assert claims
    assert [words for words, holds in claims if not holds] == []
    assert [steps[stop.step].kind for stop in stops] == [part.at for part in LESSONS[name].parts]
    for stop in stops:
        assert stop.part.title
        assert len(stop.part.symbols) <= 3
        assert not any(sign in words_of(stop) for sign in ("{{", "none here", "does not happen"))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_asks_two_real_questions_and_each_wrong_answer_shows_why(name):
    run, steps, (stops, _) = at_the_start(name)
    before, real = questions_before(run, steps), 0
    for stop in (stop for stop in stops if stop.part.ask or stop.part.question):
        asked = stop.question if stop.part.question else before[stop.step]
        assert {option.correct for option in asked.options} == {True, False}
        for option in asked.options:
            assert option.feedback
            assert any(sign.text for sign in option.signs)
        real += not (stop.part.ask and stop.part.at in SMALLEST_NUMBER)
    assert real >= 2


@pytest.mark.parametrize("name", LESSONS)
def test_a_goal_is_open_at_the_start_and_reached_by_doing_as_it_says(name):
    lesson, (_, _, (stops, _)) = LESSONS[name], at_the_start(name)
    goals = [at for at, stop in enumerate(stops) if stop.part.goal and not stop.part.goal.corner]
    for at, deed in zip(goals, DEEDS[name], strict=True):
        assert not stops[at].reached
        instance = lesson.instance
        for kind in deed.keys() & {"clients", "facilities"}:
            instance = change_points(instance, kind, deed[kind])
            assert all(point in stops[at].part.goal.hint for point in deed[kind])
        *_, (after, _) = taught(lesson, instance, deed.get("opens", ()), deed.get("variant"))
        assert after[at].reached
        assert "none here" not in after[at].part.goal.done + words_of(after[at])
        # The claims were made of the example as it was, so success must not be met with a ✗.
        assert "opens" in deed or (any(s.part.claims for s in after) and not after[at].part.claims)


def test_a_plan_by_hand_is_judged_by_the_definitions():
    lesson, rng = LESSONS["1-radii"], np.random.default_rng(1)
    run, steps, _ = at_the_start("1-radii")
    doc, fair = lesson.instance.to_dict(), DEEDS["1-radii"][1]["opens"]
    plans = [
        fair,
        [*fair, "Mill"],
        *(rng.choice(judge.ids(doc), n, False).tolist() for n in range(1, 8)),
    ]
    for opens in plans:
        stop, (cost, dilation) = (
            route_through(lesson, run, steps, opens).stops[4],
            judge.measure(doc, opens),
        )
        assert stop.plan.cost == pytest.approx(cost)
        assert stop.reached == (judge.independent(doc, opens) and dilation <= 1)


def test_lesson_one_shows_the_plan_that_is_cheapest_and_unfair():
    doc = LESSONS["1-radii"].instance.to_dict()
    shown = at_the_start("1-radii")[2].stops[1].plan
    free = doc | {"clients": [client | {"radius": None} for client in doc["clients"]]}
    assert shown.cost == pytest.approx(judge.lp_value(free))
    assert judge.measure(doc, [judge.ids(doc)[i] for i in shown.open])[1] > 2


def test_once_the_fractions_vanish_lesson_three_speaks_of_no_gap():
    lesson = LESSONS["3-fractions"]
    wider = change_points(lesson.instance, "clients", DEEDS["3-fractions"][1]["clients"])
    stops = taught(lesson, wider)[2].stops
    assert [stop.number for stop in stops if "does not happen" in stop.part.text] == [2, 3, 6]


def test_a_stop_says_so_when_there_is_no_plan_for_it_to_show():
    last = taught(LESSONS["1-radii"], pmatmed.Instance.from_dict(TRIANGLES))[2].stops[-1]
    assert judge.optimum(TRIANGLES) is None
    assert "there is none" in last.part.text
    assert not last.part.plan


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_runs_on_any_instance_and_admits_when_its_claims_fail(name):
    tiny = pmatmed.Instance.from_dict(document([(0, 0, 5)], [(1, 0)]))
    stops, claims = taught(LESSONS[name], tiny)[2]
    assert len(stops) == len(LESSONS[name].parts)
    assert name == "8-factors" or not all(holds for _, holds in claims)


def right_answers(asked):
    return {plain(option.label) for option in asked.options if option.correct}


@pytest.mark.parametrize("family", FAMILIES)
def test_any_question_can_be_put_to_any_instance_and_has_a_right_answer(family):
    rng, met = random.Random(0), set()
    docs = [seeded(family, seed, one_radius=seed == 0) for seed in range(6)]
    docs += [with_kept(docs[1], rng), STRANDING]
    for seed, doc in enumerate(docs):
        if judge.lp_value(doc) is None:
            continue
        run = pmatmed.solve(pmatmed.Instance.from_dict(doc), "radius" if seed else "tight")
        step = next(step for step in narrate(run) if step.kind == "balls-unit")
        marks = Marks(place_points(run.instance, Projection.of(run.instance)))
        asked = {name: q for name in QUESTION_NAMES if (q := question_named(name, run, step))}
        met |= asked.keys()
        for question in asked.values():
            assert right_answers(question)
            json.dumps(exhibits.question(question, marks, run.instance), allow_nan=False)
        ids = np.array(judge.ids(doc))
        if "only-site" in asked:
            reach = judge.distances(doc) <= judge.radii(doc)[:, None] * (1 + 1e-9)
            reach &= np.isfinite(judge.distances(doc))
            assert right_answers(asked["only-site"]) == {*ids[reach[reach.sum(1) == 1].any(0)]}
        for option in asked["room-left"].options if "room-left" in asked else ():
            assert option.correct == judge.independent(doc, ids[option.opening > 0])
    assert len(met) >= 3

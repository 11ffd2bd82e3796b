"""A lesson's example, or a change to it, solved and ready for the browser."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, TypedDict

from pmatmed.analysis.pipeline import run_diagnosed
from pmatmed.errors import InputError
from pmatmed.explain.scene.build import run_scene
from pmatmed.explain.steps.narrative import narrate
from pmatmed.geo.projection import Projection
from pmatmed.lessons.file_format import Choice, Lesson
from pmatmed.lessons.route import Stop, route_through
from pmatmed.lessons.scene import route_parts
from pmatmed.lessons.site.plan_rules import PlanRules, Test, deferred_tests, plan_rules
from pmatmed.model.edits import change_points, with_capacity
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.player import contract
from pmatmed.rounding.record import Run
from pmatmed.solver.progress import Progress


class StopTests(TypedDict):
    goal: list[Test]
    needs: list[Test]
    otherwise: contract.Stop | None
    """What the stop shows while one of `needs` fails."""


class OwnPlan(TypedDict):
    """How the scene depends on the sites that the reader opens."""

    rules: PlanRules
    stops: list[StopTests]
    claims: list[list[Test]]


class Example(TypedDict):
    scene: contract.Scene
    ownPlan: OwnPlan | None


class Solved(NamedTuple):
    example: Example
    stops: Sequence[Stop]
    unclickable: str
    """Why the reader cannot open sites by clicking, if the lesson asks for that."""


def solve_example(lesson: Lesson, choice: Choice | None = None) -> Solved:
    instance = _changed(lesson.instance, choice) if choice else lesson.instance
    run = run_diagnosed(instance, (choice and choice.variant) or lesson.variant, Progress())
    projection, steps = Projection.of(lesson.instance), narrate(run)
    route = route_through(lesson, run, steps)
    parts, unclickable = route_parts(run, projection, route), ""
    own_plan: OwnPlan | None = None
    if any(part.plan == "yours" for part in lesson.parts):
        try:
            rules = plan_rules(run)
        except InputError as error:
            unclickable = str(error)
            for stop in parts["route"]:
                if "plan" in stop:
                    stop["plan"]["byHand"] = False
        else:
            route = route_through(lesson, run, steps, None)
            own_plan = {
                "rules": rules,
                "stops": [*map(partial(_tests, run), route.stops, parts["route"])],
                "claims": [deferred_tests([claim.test], run) for claim in lesson.claims],
            }
            parts = route_parts(run, projection, route)
    scene = run_scene(run, projection)
    scene["route"], scene["claims"] = parts["route"], parts["claims"]
    return Solved({"scene": scene, "ownPlan": own_plan}, route.stops, unclickable)


def _tests(run: Run, stop: Stop, otherwise: contract.Stop) -> StopTests:
    needs = deferred_tests(stop.part.needs, run)
    goal = deferred_tests(stop.part.goal.test if stop.part.goal else (), run)
    return {"goal": goal, "needs": needs, "otherwise": otherwise if needs else None}


def _changed(instance: Instance, choice: Choice) -> Instance:
    for kind, changes in (("clients", choice.clients), ("facilities", choice.facilities)):
        if changes:
            instance = change_points(instance, kind, changes)
    for name, size in choice.capacities.items():
        instance = with_capacity(instance, "total" if name == TOTAL else "group", name, size)
    return instance

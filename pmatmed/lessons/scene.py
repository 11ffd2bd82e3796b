"""A run's scene with a lesson's route through it."""

from collections.abc import Collection
from typing import TypedDict, cast

from pmatmed.explain.scene import exhibits
from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.steps.narrative import narrate, symbols_in
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from pmatmed.lessons.file_format import PLACEHOLDER, Lesson
from pmatmed.lessons.plans import labelled_figures
from pmatmed.lessons.route import LessonRoute, Stop, route_through
from pmatmed.player import contract
from pmatmed.player.inside import InsideView
from pmatmed.rounding.record import Run


class LessonParts(TypedDict):
    """What a lesson adds to the scene of a run."""

    route: list[contract.Stop]
    claims: list[contract.ClaimResult]


def lesson_parts(
    run: Run, projection: Projection, lesson: Lesson, picked: Collection[str] = ()
) -> LessonParts:
    """`picked` has the ids of the sites that the reader opened."""
    return route_parts(run, projection, route_through(lesson, run, narrate(run), picked))


def route_parts(run: Run, projection: Projection, laid_out: LessonRoute) -> LessonParts:
    stops, claims = laid_out
    marks = Marks(place_points(run.instance, projection))
    route = [_stop(stop, run, marks) for stop in stops]
    if not any(stop.part.claims for stop in stops):
        route[-1]["claims"] = True
    return {"route": route, "claims": [{"words": w, "holds": holds} for w, holds in claims]}


def _stop(stop: Stop, run: Run, marks: Marks) -> contract.Stop:
    part, instance = stop.part, run.instance
    cells = (cell for row in part.table for cell in row)
    shown: contract.Stop = {
        "step": stop.step,
        "part": part.id,
        "title": part.title,
        "lesson": part.text,
        "after": part.after,
        "table": [*part.table],
        "ask": part.ask,
        "symbols": symbols_in(PLACEHOLDER.sub("", " ".join([part.text, part.after, *cells]))),
        "introduces": [*part.symbols],
        "spotlight": part.spotlight,
        "claims": part.claims,
    }
    if part.overlays is not None:
        shown["overlays"] = dict(part.overlays)
    if part.controls is not None:
        shown["controls"] = [*part.controls]
    if part.follow in (clients := [client.id for client in instance.clients]):
        shown["follow"] = clients.index(part.follow)
    if part.inside:
        shown["inside"] = cast(InsideView, part.inside)
    if stop.question:
        shown["question"] = exhibits.question(stop.question, marks, instance)
    if part.plan:
        radii = part.overlays is None or "beyond" in part.overlays
        shown["plan"] = {
            "picture": exhibits.plan(stop.plan, marks, instance, radii),
            "tally": labelled_figures(instance, stop.plan, radii) if stop.plan else [],
            "byHand": part.plan == "yours",
        }
    if goal := part.goal:
        shown["goal"] = {
            "task": goal.task,
            "done": goal.done,
            "hint": goal.hint,
            "reached": stop.reached,
            "corner": goal.corner,
        }
    return shown

"""A run's scene with a lesson's route through it."""

from collections.abc import Collection
from typing import cast

from pmatmed.figures import exhibits
from pmatmed.figures.frame import Frame
from pmatmed.figures.layout import lay_out
from pmatmed.figures.marks import Marks
from pmatmed.player import contract
from pmatmed.player.contract import Scene
from pmatmed.player.inside import InsideView
from pmatmed.rounding.record import Run
from pmatmed.story.lesson_plans import tally
from pmatmed.story.lessons import Lesson, Stop, teach
from pmatmed.story.script import symbols_in, tell_story


def with_lesson(
    scene: Scene, run: Run, lesson: Lesson, frame: Frame, picked: Collection[str] = ()
) -> Scene:
    """`scene` is that of `run` in `frame`. `picked` are the sites that the reader has opened."""
    stops, claims = teach(lesson, run, tell_story(run), picked)
    marks = Marks(lay_out(run.instance, frame))
    route = [_stop(stop, run, marks) for stop in stops]
    if not any(stop.part.claims for stop in stops):
        route[-1]["claims"] = True
    return scene | {"route": route, "claims": [{"words": w, "holds": holds} for w, holds in claims]}


def _stop(stop: Stop, run: Run, marks: Marks) -> contract.Stop:
    part, instance = stop.part, run.instance
    cells = (cell for row in part.table for cell in row)
    shown: contract.Stop = {
        "step": stop.step,
        "part": stop.number,
        "title": part.title,
        "lesson": part.text,
        "after": part.after,
        "table": [*part.table],
        "ask": part.ask,
        "symbols": symbols_in(" ".join([part.text, part.after, *cells])),
        "introduces": [*part.symbols],
        "spotlight": part.spotlight,
        "claims": part.claims,
    }
    if part.overlays is not None:
        shown["overlays"] = dict(part.overlays)
    if part.inside:
        shown["inside"] = cast(InsideView, part.inside)
    if stop.question:
        shown["question"] = exhibits.question(stop.question, marks, instance)
    if part.plan:
        radii = part.overlays is None or "beyond" in part.overlays
        shown["plan"] = {
            "picture": exhibits.plan(stop.plan, marks, instance, radii),
            "tally": tally(instance, stop.plan, radii) if stop.plan else [],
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

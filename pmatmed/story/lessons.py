"""The course, and a lesson laid over the steps of a run."""

import operator
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pmatmed.formats.files import open_file
from pmatmed.model.wording import figure, promised
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution
from pmatmed.story.lesson_format import (
    PLACEHOLDER,
    Comparison,
    Goal,
    Lesson,
    Part,
    copy_with_instance,
    read_lesson,
)
from pmatmed.story.lesson_plans import by_hand, plan_called
from pmatmed.story.measures import NAMES, measurer
from pmatmed.story.questions import Question
from pmatmed.story.script import KINDS, puzzle_at, stages_of, telling_of
from pmatmed.story.step import Step

__all__ = [
    "Lesson",
    "Stop",
    "built_in_lessons",
    "copy_with_instance",
    "read_lesson",
    "tasks_of",
    "teach",
]

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
_GONE = "As the example is now, what this stop is about does not happen."
_NO_PLAN = "This stop shows an optimal plan. Here there is none, or none was proven in time."


class Stop(NamedTuple):
    step: int
    number: int
    """Of its part in the lesson, from 1."""
    part: Part
    """With the run's values in its words."""
    question: Question | None = None
    plan: Solution | None = None
    reached: bool = False
    """Whether its goal is, as far as the run can tell."""


class Taught(NamedTuple):
    stops: list[Stop]
    claims: list[tuple[str, bool]]


@cache
def built_in_lessons() -> dict[str, Lesson]:
    files = (Path(__file__).parent / "lesson_files").glob("*.toml")
    paths = sorted(files, key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem: read_lesson(open_file(path)) for path in paths}


def tasks_of(lesson: Lesson) -> list[str]:
    """What there is to do in it, by part: "3 question", "5 goal"."""
    return [
        f"{number} {kind}"
        for number, part in enumerate(lesson.parts, 1)
        for kind, present in (("question", part.ask or part.question), ("goal", part.goal))
        if present
    ]


def teach(lesson: Lesson, run: Run, steps: Sequence[Step], picked: Collection[str] = ()) -> Taught:
    """`picked` are the ids of the sites that the reader has opened by hand."""
    own = by_hand(run.instance, picked)
    measure, stages = measurer(run, own), stages_of(run.variant)
    opened = {run.instance.facilities[i].id for i in run.rounded.open}

    def quoted(name: str) -> str:
        if (value := measure(name)) is None:
            return "(none here)"
        is_promise = lesson.version > 1 and name.endswith("_guarantee")
        return promised(value) if is_promise else figure(value, 4)

    def filled(text: str) -> str:
        return PLACEHOLDER.sub(lambda name: quoted(name[1]), text)

    def holds(test: Comparison) -> bool:
        left, right = (
            measure(side) if side in NAMES else float(side) for side in (test.left, test.right)
        )
        if left is None or right is None:
            return False
        return bool(_RELATIONS[test.relation](*(float(f"{side:.7g}") for side in (left, right))))

    def worded(goal: Goal) -> Goal:
        return goal._replace(task=filled(goal.task), done=filled(goal.done), hint=filled(goal.hint))

    def stop(step: int, number: int, part: Part) -> Stop:
        plan = plan_called(part.plan, run, own) if part.plan else None
        absent = _GONE * (not all(map(holds, part.needs)))
        if part.plan not in ("", "yours") and not plan:
            absent = _NO_PLAN
        if KINDS[part.at]["stage"] not in stages:
            absent = (
                f"This stop is about a stage that the variant {run.variant.name} does not have. "
                f"Choose {lesson.variant.name} again to see it."
            )
        if absent:
            bare = Part(part.at, part.only, part.skip, part.steps, part.ask, absent)
            if part.title:
                bare = bare._replace(ask=False, title=filled(part.title), claims=part.claims)
            return Stop(step, number, bare)
        goal = part.goal
        return Stop(
            step,
            number,
            part._replace(
                text=filled(part.text),
                title=filled(part.title),
                after=filled(part.after),
                table=tuple((filled(left), filled(right)) for left, right in part.table),
                goal=goal and worded(goal),
            ),
            puzzle_at(part.question, run, steps[step]) if part.question else None,
            plan,
            goal is not None and all(map(holds, goal.test)) and opened.issuperset(goal.opens),
        )

    stops = [
        stop(step, number, part)
        for number, part in enumerate(lesson.parts, 1)
        for step in _steps_of(part, run, steps)
    ]
    return Taught(stops, [(filled(claim.words), holds(claim.test)) for claim in lesson.claims])


def _steps_of(part: Part, run: Run, steps: Sequence[Step]) -> list[int]:
    """An edited instance may lack the step that a part is about; the nearest one stands in."""
    fits = telling_of(run).only.get(part.only)
    of_kind = [at for at, step in enumerate(steps) if step.kind == part.at]
    fitting = [
        at
        for at in of_kind
        if not (fits and steps[at].centres) or any(fits(run, c) for c in steps[at].centres)
    ]
    stage = [
        at for at, step in enumerate(steps) if KINDS[step.kind]["stage"] == KINDS[part.at]["stage"]
    ]
    return (
        fitting[part.skip :][: part.steps] or (fitting or of_kind or stage or [len(steps) - 1])[-1:]
    )

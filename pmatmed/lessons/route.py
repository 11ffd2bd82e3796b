"""A lesson laid over the steps of a run."""

from collections.abc import Collection, Sequence
from operator import eq, ge, gt, le, lt
from typing import NamedTuple

from pmatmed.explain.steps.narrative import KINDS, stages_of
from pmatmed.explain.steps.questions import Question
from pmatmed.explain.steps.step import Step
from pmatmed.lessons.file_format import PLACEHOLDER, Comparison, Goal, Lesson, Part
from pmatmed.lessons.plans import named_plan, plan_from_ids
from pmatmed.lessons.questions.registry import question_named
from pmatmed.lessons.values.paper import CENTRE_KINDS
from pmatmed.lessons.values.registry import NAMES, OF_OWN_PLAN, value_lookup
from pmatmed.model.wording import figure, promised
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution

_RELATIONS = {"<": lt, "<=": le, "=": eq, ">=": ge, ">": gt}
_GONE = "As the example is now, what this stop is about does not happen."
_NO_PLAN = "This stop shows an optimal plan. Here there is none, or none was proven in time."


class Stop(NamedTuple):
    step: int
    number: int
    """The number of its part in the lesson, from 1."""
    part: Part
    """The part, with the run's values filled into its text."""
    question: Question | None = None
    plan: Solution | None = None
    reached: bool = False
    """Whether the part's goal is met. The player checks a `corner` goal itself."""


class LessonRoute(NamedTuple):
    stops: list[Stop]
    claims: list[tuple[str, bool]]


def tasks_of(lesson: Lesson) -> list[str]:
    """List the questions and goals by the id of their part, such as "3 question" and "5 goal"."""
    return [
        f"{part.id} {kind}"
        for part in lesson.parts
        for kind, present in (("question", part.ask or part.question), ("goal", part.goal))
        if present
    ]


def route_through(
    lesson: Lesson, run: Run, steps: Sequence[Step], picked: Collection[str] | None = ()
) -> LessonRoute:
    """Place each part at its steps. `picked` has the ids of the sites that the reader opened.

    If it is None, the reader's plan is left for the browser to judge: its values stay as
    placeholders in the text, and the tests that need them count as passed.
    """
    own = plan_from_ids(run.instance, picked or ())
    measure, stages = value_lookup(run, own), stages_of(run.variant)
    opened = {run.instance.facilities[i].id for i in run.rounded.open}
    deferred = OF_OWN_PLAN if picked is None else set()

    def quoted(name: str) -> str:
        if name in deferred:
            return f"{{{{{name}}}}}"
        if (value := measure(name)) is None:
            return "(none here)"
        is_promise = lesson.version > 1 and name.endswith("_guarantee")
        return promised(value) if is_promise else figure(value, 4)

    def filled(text: str) -> str:
        return PLACEHOLDER.sub(lambda name: quoted(name[1].rstrip()), text)

    def holds(test: Comparison) -> bool:
        if deferred & {test.left, test.right}:
            return True
        left, right = (
            measure(side) if side in NAMES else float(side) for side in (test.left, test.right)
        )
        if left is None or right is None:
            return False
        return bool(_RELATIONS[test.relation](*(float(f"{side:.7g}") for side in (left, right))))

    def worded(goal: Goal) -> Goal:
        task, done, hint, choose = map(filled, (goal.task, goal.done, goal.hint, goal.choose))
        return goal._replace(task=task, done=done, hint=hint, choose=choose)

    def stop(step: int, number: int, part: Part) -> Stop:
        plan = named_plan(part.plan, run, own) if part.plan else None
        absent = "" if all(map(holds, part.needs)) else _GONE
        if absent and lesson.version > 2 and run.variant != lesson.variant:
            absent = f"This stop was written for the variant {lesson.variant.name}."
        if part.plan not in ("", "yours") and not plan:
            absent = _NO_PLAN
        if KINDS[part.at]["stage"] not in stages:
            absent = (
                f"This stop is about a stage that the variant {run.variant.name} does not have. "
                f"Choose {lesson.variant.name} again to see it."
            )
        if absent:
            bare = Part(part.at, part.only, part.skip, part.steps, part.ask, absent, id=part.id)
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
            question_named(part.question, run, steps[step]) if part.question else None,
            plan,
            goal is not None and all(map(holds, goal.test)) and opened.issuperset(goal.opens),
        )

    stops = [
        stop(step, number, part)
        for number, part in enumerate(lesson.parts, 1)
        for step in _steps_of(part, run, steps)
    ]
    return LessonRoute(stops, [(filled(claim.words), holds(claim.test)) for claim in lesson.claims])


def _steps_of(part: Part, run: Run, steps: Sequence[Step]) -> list[int]:
    """The steps that `part` is about or, if an edited instance lacks them, the nearest step."""
    of_kind = [at for at, step in enumerate(steps) if step.kind == part.at]
    fitting = of_kind
    if isinstance(run, PaperRun) and (fits := CENTRE_KINDS.get(part.only)):
        fitting = [
            at
            for at in of_kind
            if not steps[at].centres or any(fits(run, c) for c in steps[at].centres)
        ]
    stage = [
        at for at, step in enumerate(steps) if KINDS[step.kind]["stage"] == KINDS[part.at]["stage"]
    ]
    return (
        fitting[part.skip :][: part.steps] or (fitting or of_kind or stage or [len(steps) - 1])[-1:]
    )

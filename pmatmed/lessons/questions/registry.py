"""Every question that a lesson may ask, by name. docs/lessons.md describes each.

A module's `QUESTIONS` maps names to functions, which return None if the run lacks their subject.
"""

from pmatmed.explain.steps.questions import Question, if_askable
from pmatmed.explain.steps.step import Step, StepWriter
from pmatmed.lessons.questions import (
    corners,
    cost_bound,
    fairness,
    filtering,
    lp,
    plans,
    radius_bound,
    repairs,
)
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.record import Run

_ABOUT_ANY_RUN = plans.QUESTIONS | lp.QUESTIONS | fairness.QUESTIONS
_ABOUT_THE_PAPER = (
    filtering.QUESTIONS
    | corners.QUESTIONS
    | radius_bound.QUESTIONS
    | cost_bound.QUESTIONS
    | repairs.QUESTIONS
)
QUESTION_NAMES = [*_ABOUT_ANY_RUN, *_ABOUT_THE_PAPER]


def question_named(name: str, run: Run, step: Step) -> Question | None:
    """The question to ask at `step`, if this run has what it asks about."""
    if name in _ABOUT_ANY_RUN:
        return if_askable(_ABOUT_ANY_RUN[name](StepWriter(run)))
    return if_askable(_ABOUT_THE_PAPER[name](run, step)) if isinstance(run, PaperRun) else None

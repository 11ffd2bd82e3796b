"""The paper's part of the story, put together."""

from collections.abc import Iterable, Iterator

from pmatmed.model.wording import counted
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.story.paper import (
    bound_puzzles,
    corner_puzzles,
    facts,
    filter_puzzles,
    measures,
    repair_puzzles,
)
from pmatmed.story.paper.ball_steps import ball_steps
from pmatmed.story.paper.filter_steps import filter_steps
from pmatmed.story.paper.half_steps import half_steps
from pmatmed.story.paper.integral_steps import integral_steps
from pmatmed.story.paper.questions import question_before
from pmatmed.story.paper.teller import PaperTeller
from pmatmed.story.questions import Question
from pmatmed.story.step import Step
from pmatmed.story.telling import Telling, read_beside


def _steps(run: PaperRun) -> Iterator[Step]:
    tell = PaperTeller(run)
    for stage in (filter_steps, ball_steps, half_steps, integral_steps):
        yield from stage(tell)


def _questions(run: PaperRun, steps: Iterable[Step]) -> list[Question | None]:
    tell = PaperTeller(run)
    return [question_before(tell, step) for step in steps]


def _summary(run: PaperRun) -> list[tuple[str, str]]:
    return [
        ("Filter", counted(len(run.filtering.centres), "centre")),
        ("Half-open", counted(int((run.half.y == 0.5).sum()), "facility")),
    ]


TELLING = Telling(
    whose="the paper's",
    attended="centres",
    credit="Bajpai and Chekuri's rounding",
    script=read_beside(__file__, "steps.toml"),
    steps=_steps,
    questions=_questions,
    puzzles={
        **filter_puzzles.PUZZLES,
        **corner_puzzles.PUZZLES,
        **bound_puzzles.PUZZLES,
        **repair_puzzles.PUZZLES,
    },
    client_facts=facts.client_facts,
    facility_facts=facts.facility_facts,
    summary=_summary,
    measures=measures.MEASURES,
    only=measures.ONLY,
)

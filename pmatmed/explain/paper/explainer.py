"""The paper's entry in explain/registry.py."""

from collections.abc import Iterable, Iterator

from pmatmed.explain.explainer import Explainer, Phenomena
from pmatmed.explain.paper import SCRIPT, facts
from pmatmed.explain.paper.citations import cite
from pmatmed.explain.paper.inside.views import inside_views
from pmatmed.explain.paper.overlays import draw_stages, follow_clients
from pmatmed.explain.paper.phenomena import PHENOMENA, count_phenomena
from pmatmed.explain.paper.questions import question_before
from pmatmed.explain.paper.steps.balls import ball_steps
from pmatmed.explain.paper.steps.filtering import filter_steps
from pmatmed.explain.paper.steps.half_integral import half_steps
from pmatmed.explain.paper.steps.integral import integral_steps
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.questions import Question
from pmatmed.explain.steps.step import Step
from pmatmed.model.wording import counted
from pmatmed.rounding.paper.record import PaperRun


def _steps(run: PaperRun) -> Iterator[Step]:
    writer = PaperStepWriter(run)
    for stage in (filter_steps, ball_steps, half_steps, integral_steps):
        yield from stage(writer)


def _questions(run: PaperRun, steps: Iterable[Step]) -> list[Question | None]:
    writer = PaperStepWriter(run)
    return [question_before(writer, step) for step in steps]


def _summary(run: PaperRun) -> list[tuple[str, str]]:
    return [
        ("Filter", counted(len(run.filtering.centres), "centre")),
        ("Half-open", counted(int((run.half.y == 0.5).sum()), "facility")),
    ]


_SEARCHABLE = ("half_open", "own_pair", "mutual", "borrows", "lends", "shared")

EXPLAINER = Explainer(
    owner="the paper's",
    credit="Bajpai and Chekuri's rounding",
    centre_noun="centre",
    chart_style=("orange", "square", "dash"),
    script=SCRIPT,
    steps=_steps,
    draw=draw_stages,
    follow=follow_clients,
    summary=_summary,
    questions=_questions,
    client_facts=facts.client_facts,
    facility_facts=facts.facility_facts,
    inside=inside_views,
    cite=cite,
    phenomena=Phenomena({key: PHENOMENA[key] for key in _SEARCHABLE}, count_phenomena),
)

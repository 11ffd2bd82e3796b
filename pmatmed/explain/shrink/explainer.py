"""The shrinking circles' entry in explain/registry.py."""

from collections.abc import Iterator
from itertools import chain

from pmatmed.explain.explainer import Explainer, Phenomena, read_beside
from pmatmed.explain.shrink.circle_steps import anchor_steps, circle_steps
from pmatmed.explain.shrink.facts import client_facts, facility_facts
from pmatmed.explain.shrink.overlays import draw_stages, follow_clients
from pmatmed.explain.shrink.phenomena import PHENOMENA, count_phenomena
from pmatmed.explain.shrink.questions import questions
from pmatmed.explain.shrink.round_steps import round_steps
from pmatmed.explain.shrink.writer import ShrinkStepWriter
from pmatmed.explain.steps.step import Step
from pmatmed.model.wording import counted
from pmatmed.rounding.shrink.record import ShrinkRun


def _steps(run: ShrinkRun) -> Iterator[Step]:
    writer = ShrinkStepWriter(run)
    return chain(circle_steps(writer), anchor_steps(writer), round_steps(writer))


def _summary(run: ShrinkRun) -> list[tuple[str, str]]:
    displaced = counted(count_phenomena(run)["displacements"], "displacement")
    first, last = len(run.rounds[0].anchors), len(run.rounds[-1].anchors)
    return [
        ("Method", "shrinking circles: this project's own, not the paper's, and not peer-reviewed"),
        ("Rounds", f"{len(run.rounds) - 1}, with {displaced}"),
        ("Anchors", f"{first:,} at first, {last:,} in the end"),
    ]


EXPLAINER = Explainer(
    owner="our own",
    credit="Our own rounding by shrinking circles (not the paper's, and not peer-reviewed)",
    centre_noun="anchor",
    chart_style=("blue", "circle", "solid"),
    script=read_beside(__file__, "steps.toml"),
    steps=_steps,
    draw=draw_stages,
    follow=follow_clients,
    summary=_summary,
    questions=questions,
    client_facts=client_facts,
    facility_facts=facility_facts,
    phenomena=Phenomena(PHENOMENA, count_phenomena, need_fractional_lp=True),
)

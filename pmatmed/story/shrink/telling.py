"""The shrinking circles' part of the story, put together."""

from collections.abc import Callable, Iterator
from itertools import chain

from pmatmed.analysis.shrink.chains import anchor_chain, chain_lengths
from pmatmed.analysis.shrink.phenomena import PHENOMENA, count_phenomena
from pmatmed.model.wording import counted, promised
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.record import ShrinkRun
from pmatmed.story.facts import Fact, lengths, used
from pmatmed.story.shrink.circle_steps import anchor_steps, circle_steps
from pmatmed.story.shrink.questions import questions
from pmatmed.story.shrink.round_steps import round_steps
from pmatmed.story.shrink.teller import ShrinkTeller
from pmatmed.story.step import Step
from pmatmed.story.telling import Telling, read_beside


def _steps(run: ShrinkRun) -> Iterator[Step]:
    tell = ShrinkTeller(run)
    return chain(circle_steps(tell), anchor_steps(tell), round_steps(tell))


def _client_facts(run: ShrinkRun) -> Iterator[Fact]:
    client = [point.id for point in run.instance.clients]
    facility = [point.id for point in run.instance.facilities]
    first, radii = run.first_offers, run.rounds[0].circles.radii
    yield Fact("first circle (ρ)", "circles-start", lengths(run.instance, radii))
    offers = [*zip(run.representatives.tolist(), first.link.tolist(), strict=True)]
    words = [
        f"blocked by {client[j]}, at {facility[i]}" if i != NONE else "anchor" for j, i in offers
    ]
    yield Fact("at first", "anchors-pick", words, first.tenure)
    yield Fact("last circle", "rounds-chain", lengths(run.instance, run.rounds[-1].circles.radii))

    chains = [anchor_chain(run, tenure) for tenure in range(len(run.tenures))]
    onward = [
        " → ".join(f"{client[j]} → {facility[i]}" for j, i in zip(*c, strict=True)) for c in chains
    ]
    starts = [f"{client[k]} → {facility[i]} → " * (i != NONE) for k, (_, i) in enumerate(offers)]
    yield Fact(
        "its chain",
        "rounds-chain",
        [s + onward[t] for s, t in zip(starts, first.tenure, strict=True)],
    )
    factor, totals = run.variant.guarantee.radius, lengths(run.instance, chain_lengths(run))
    bounds = zip(totals, lengths(run.instance, factor * radii), strict=True)
    times = promised(factor)
    yield Fact("the chain's length", "rounds-chain", [f"{d} ≤ {times}·ρ = {b}" for d, b in bounds])


def _facility_facts(run: ShrinkRun) -> Iterator[Fact]:
    yield Fact("in the end", "rounds-chain", used(run.instance, run.rounds[-1].y))


def _summary(run: ShrinkRun) -> list[tuple[str, str]]:
    displaced = counted(count_phenomena(run)["displacements"], "displacement")
    return [
        ("Method", "shrinking circles: this project's own, not the paper's, and not peer-reviewed"),
        ("Rounds", f"{len(run.rounds) - 1}, with {displaced}"),
        (
            "Anchors",
            f"{len(run.rounds[0].anchors):,} at first, {len(run.rounds[-1].anchors):,} in the end",
        ),
    ]


def _count(name: str) -> Callable[[ShrinkRun], float]:
    return lambda run: count_phenomena(run)[name]


TELLING = Telling(
    whose="our own",
    attended="anchors",
    credit="Our own rounding by shrinking circles (not the paper's, and not peer-reviewed)",
    script=read_beside(__file__, "steps.toml"),
    steps=_steps,
    questions=questions,
    puzzles={},
    client_facts=_client_facts,
    facility_facts=_facility_facts,
    summary=_summary,
    measures={
        "rounds": lambda run: len(run.rounds) - 1,
        "anchors": lambda run: len(run.rounds[0].anchors),
        "first_charge": lambda run: run.rounds[0].value,
        "last_charge": lambda run: run.rounds[-1].value,
        **{name: _count(name) for name in PHENOMENA},
    },
    only={},
)

"""The rows that the shrinking circles add to each point's hover."""

from collections.abc import Iterator

from pmatmed.explain.shrink.chains import anchor_chain, chain_lengths
from pmatmed.explain.steps.facts import Fact, lengths, used
from pmatmed.model.wording import promised
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.record import ShrinkRun


def client_facts(run: ShrinkRun) -> Iterator[Fact]:
    client = [point.id for point in run.instance.clients]
    facility = [point.id for point in run.instance.facilities]
    first, radii = run.first_offers, run.rounds[0].circles.radii
    yield Fact("first circle (ρ)", "circles-start", lengths(run.instance, radii))
    offers = zip(run.representatives.tolist(), first.link.tolist(), strict=True)
    words = [
        f"blocked by {client[j]}, at {facility[i]}" if i != NONE else "anchor" for j, i in offers
    ]
    yield Fact("at first", "anchors-pick", words, first.tenure)
    yield Fact("last circle", "rounds-chain", lengths(run.instance, run.rounds[-1].circles.radii))

    chains = [anchor_chain(run, tenure) for tenure in range(len(run.tenures))]
    onward = [
        " → ".join(f"{client[j]} → {facility[i]}" for j, i in zip(*c, strict=True)) for c in chains
    ]
    words = [
        onward[tenure] if i == NONE else f"{name} → {facility[i]} → {onward[tenure]}"
        for name, i, tenure in zip(client, first.link, first.tenure, strict=True)
    ]
    yield Fact("its chain", "rounds-chain", words)
    factor, totals = run.variant.guarantee.radius, lengths(run.instance, chain_lengths(run))
    bounds = zip(totals, lengths(run.instance, factor * radii), strict=True)
    times = promised(factor)
    yield Fact("the chain's length", "rounds-chain", [f"{d} ≤ {times}·ρ = {b}" for d, b in bounds])


def facility_facts(run: ShrinkRun) -> Iterator[Fact]:
    yield Fact("in the end", "rounds-chain", used(run.instance, run.rounds[-1].y))

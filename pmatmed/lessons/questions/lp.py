"""A lesson's questions about the LP."""

import numpy as np

from pmatmed.explain.steps.questions import Option, Question
from pmatmed.explain.steps.signs import MOST_SIGNS, on_client, on_site, trip
from pmatmed.explain.steps.step import StepWriter
from pmatmed.model.wording import amount, figure


def _shared_sliver(writer: StepWriter) -> Question | None:
    """Ask about the partly open facility whose whole opening is used by the most clients."""
    x, y = writer.run.lp.x, writer.run.lp.y
    whole_sliver = np.isclose(x.amount, y[x.facility]) & (x.amount < 1)
    takers = np.bincount(x.facility[whole_sliver], minlength=len(y))
    site = int(takers.argmax())
    if (count := int(takers[site])) < 2:
        return None
    clients, name = (
        x.client[whole_sliver & (x.facility == site)][:MOST_SIGNS],
        writer.facility(site),
    )
    first, sliver, part = int(clients[0]), amount(y[site]), amount(y[site] / count)
    rule = f"Each may take all {sliver}: what is open is not used up."
    short = f"{amount(1 - y[site])} + {part} is less than 1"
    return Question(
        f"{name} is {sliver} open, and {count} clients want some of it. How much can each take?",
        None,
        [
            Option(
                f"{part}: they share it out",
                False,
                f"Then {writer.client(first)} would be short of its one unit. {rule}",
                signs=[trip(first, site, part), on_client(first, short)],
            ),
            Option(f"{sliver} each", True, rule, signs=[trip(j, site, sliver) for j in clients]),
            Option(
                "1 each: open is open",
                False,
                f"Nobody can take more than is open. {rule}",
                signs=[trip(first, site, "takes 1"), on_site(site, f"only {sliver} is open")],
            ),
        ],
        [on_site(site, f"{sliver} open"), *(trip(j, site) for j in clients)],
    )


def _average_trip(writer: StepWriter) -> Question | None:
    lp = writer.run.lp
    split = np.flatnonzero(np.bincount(lp.x.client) == 2)
    if not split.size:
        return None
    client = int(split[lp.lp_distance[split].argmax()])
    own = lp.x.of(client)
    sites, shares, lengths = lp.x.facility[own], lp.x.amount[own], lp.x.distance[own]
    values = [figure(value) for value in (lengths[0], lp.lp_distance[client], lengths.mean())]
    if len({*values}) < 3:
        return None
    terms = [f"{amount(s)} × {figure(d)}" for s, d in zip(shares, lengths, strict=True)]
    worked = f"Each trip counts by its share: {' + '.join(terms)} = {values[1]}."
    signs = [*map(trip, [client] * 2, sites, terms), on_client(client, f"together {values[1]}")]
    faults = ["That leaves out the longer trip. ", "", "That counts both trips alike. "]
    given = [f"{amount(s)} at {figure(d)}" for s, d in zip(shares, lengths, strict=True)]
    return Question(
        f"{writer.client(client)} takes {given[0]} from {writer.facility(sites[0])}, and "
        f"{given[1]} from {writer.facility(sites[1])}. What distance does the LP count for it?",
        None,
        [
            Option(value, not fault, fault + worked, signs=signs)
            for value, fault in zip(values, faults, strict=True)
        ],
        [*map(trip, [client] * 2, sites, given)],
    )


def _below_the_lp(writer: StepWriter) -> Question | None:
    run, rounded = writer.run, writer.run.rounded
    late = np.flatnonzero(rounded.beyond)
    if not (late.size and run.lp.certified and rounded.cost < run.lp.value):
        return None
    worst = int(rounded.dilation.argmax())
    radius, far = writer.instance.radii[worst], rounded.distance[worst]
    broken = [
        on_client(worst, f"radius {figure(radius)}", radius),
        trip(worst, rounded.facility[worst], f"trip {figure(far)}"),
    ]
    reason = (
        f"{writer.client(worst)} goes {writer.length(far)} with a radius of "
        f"{writer.length(radius)}."
    )
    counts = [on_site(i, f"no. {k}") for k, i in enumerate(rounded.open[:MOST_SIGNS], 1)]
    return Question(
        f"This plan costs {writer.cost(rounded.cost, 4)}, and the LP "
        f"{writer.cost(run.lp.value, 4)}. How can it be below a lower bound?",
        None,
        [
            Option(
                "The LP was not solved to the end",
                False,
                f"The LP's value is optimal, but it had to keep every radius. Here {reason}",
                signs=broken,
            ),
            Option(
                "It opens too many facilities",
                False,
                f"It opens {len(rounded.open)}, within the limits. But {reason}",
                signs=counts + broken,
            ),
            Option("It breaks a radius", True, reason, signs=broken),
        ],
    )


QUESTIONS = {
    "shared-sliver": _shared_sliver,
    "average-trip": _average_trip,
    "below-the-lp": _below_the_lp,
}

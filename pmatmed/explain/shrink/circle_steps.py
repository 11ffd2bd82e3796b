"""The steps before the first round: circles, their price, and the first anchors."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.shrink.writer import ShrinkStepWriter
from pmatmed.explain.steps.step import Step, batches, verb
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import amount, counted, exponent, figure, listed
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.rules import Levels


def circle_steps(writer: ShrinkStepWriter) -> Iterator[Step]:
    run, start = writer.run, writer.run.rounds[0]
    circles, y = start.circles, start.y
    inside = np.bincount(circles.client, circles.inside, len(circles.radii))
    # The example has demand and one to three facilities inside; of those, the largest circle.
    idle = writer.instance.demands == 0
    example = int(np.lexsort((-circles.radii, inside > 3, inside == 0, idle))[0])
    members, radius = circles.members(example), circles.radii[example]
    holds = listed(
        f"{'all' if y[i] == 1 else amount(y[i])} of {writer.facility(i)}" for i in members
    )
    whole = (
        "The LP's solution is whole already, so nothing will move; the steps show why the "
        "guarantee holds."
    )
    yield writer.step(
        "circles-start",
        "Each client draws a circle around one unit",
        "From here on this is **our own rounding**, not the paper's, and not peer-reviewed.",
        whole if len(run.rounds) == 1 else "",
        "\n\nA client's circle (R_j) is the least that holds a whole facility's worth of the LP.",
        f"That of {writer.client(example)} has radius {writer.length(radius)}, and holds {holds}.",
        "Facilities that the LP leaves closed play no further part.",
        check=writer.check("lp-cover", [example]),
        clients=[example],
        facilities=members,
    )
    price = "Here the price of a length is the length itself."
    if isinstance(run.rule, Levels):
        own = np.array([radius])
        price = (
            "The price depends on the next level (U) above a length; each level is e ≈ 2.72 times "
            "the last. It is below the length just under a level, above it just over one, and "
            f"right on average. For {writer.client(example)}, {writer.length(radius)} rounds up to "
            f"{writer.length(run.rule.rounded_up(own)[0])}, and has the price "
            f"{figure(run.rule.priced_as(own)[0])}."
        )
    powered = ""
    if (power := writer.instance.power) != 1:
        powered = (
            f"\n\nUnder the power {power:g} the charge is p{exponent(power)}, so a circle with "
            f"twice the price costs {figure(2**power)} times as much. Only charges change: circles "
            "keep their true lengths, which is why the radius factor does not grow. V is given as "
            "an equivalent trip."
        )
    yield writer.step(
        "circles-price",
        "A client is charged for its whole circle",
        "It pays the price (p) of its radius, less a discount for what is open strictly inside.",
        price,
        f"With the opening costs, all charges make V = **{writer.cost(start.value)}**.",
        powered,
        check=writer.check("v-start"),
        clients=[example],
        facilities=members,
    )


def anchor_steps(writer: ShrinkStepWriter) -> Iterator[Step]:
    run, start, first = writer.run, writer.run.rounds[0], writer.run.first_offers
    for tenures in batches(range(len(start.anchors))):
        anchors = [run.tenures[tenure].client for tenure in tenures]
        blocked = np.flatnonzero(np.isin(first.tenure, tenures) & (first.link != NONE))
        title = f"{len(anchors)} more clients become anchors"
        text = f"They are {writer.clients(anchors)}. They block {counted(len(blocked), 'client')}."
        if len(anchors) == 1:
            title = f"{writer.client(anchors[0])} becomes an anchor"
            text = _pick(writer, tenures[0], blocked)
        yield writer.step(
            "anchors-pick",
            title,
            text,
            check=writer.check("apart"),
            centres=tenures,
            clients=[*anchors, *blocked],
            facilities=np.concatenate([start.circles.members(anchor) for anchor in anchors]),
        )
    count = len(start.anchors)
    quotas = "limits and minimums" if writer.instance.oracle.minimums else "limits"
    yield writer.step(
        "anchors-done",
        "Each anchor will get a facility",
        f"{counted(count, 'anchor')} {verb(count, 'has a circle', 'have circles')} of "
        f"{verb(count, 'its', 'their')} own.",
        f"From now on y must stay in the polytope P: within the {quotas}, with a whole unit in "
        "each anchor's circle, and at most one unit strictly inside any client's.",
        "A blocked client gets no facility of its own, but is a short way from an anchor.",
        check=writer.check("in-p"),
        clients=start.anchors,
    )


def _pick(writer: ShrinkStepWriter, tenure: int, blocked: Indices) -> str:
    run = writer.run
    radius = writer.length(run.rounds[0].circles.radii[run.tenures[tenure].client])
    among = "that shares no facility with an anchor's" if tenure else "of all"
    smallest = f"Its circle, of radius {radius}, is the smallest {among}."
    if not blocked.size:
        return f"{smallest} No circle that is left meets it at a facility, so it blocks nobody."
    links = run.first_offers.link
    shares = listed(f"{writer.client(j)} (at {writer.facility(links[j])})" for j in blocked)
    whose = verb(len(blocked), "client whose circle meets", "clients whose circles meet")
    return f"{smallest} It blocks the {whose} its own at a facility: {shares}."

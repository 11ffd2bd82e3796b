"""The steps of each round, and of how the rounds end."""

from collections.abc import Iterator

import numpy as np

from pmatmed.analysis.shrink.chains import chain_lengths, chain_of
from pmatmed.model.arrays import Indices
from pmatmed.model.tolerances import AMOUNT
from pmatmed.model.wording import amount, counted, figure, listed, promised
from pmatmed.rounding.check import compare
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.story.shrink.teller import ShrinkTeller, radius_at_offer, told_offers
from pmatmed.story.step import Step, verb


def round_steps(tell: ShrinkTeller) -> Iterator[Step]:
    for number in range(1, len(tell.run.rounds)):
        yield _corner(tell, number)
        yield _shrinking(tell, number)
        for places in told_offers(tell.run, number):
            yield (
                _offer(tell, number, int(places[0]))
                if len(places) == 1
                else _offers(tell, number, places)
            )
    yield _chain(tell)
    yield _done(tell)


def _corner(tell: ShrinkTeller, number: int) -> Step:
    before, now = tell.run.rounds[number - 1 : number + 1]
    moved = np.flatnonzero(np.abs(now.y - before.y) > AMOUNT)
    moves = listed(
        f"{tell.facility(i)} {amount(before.y[i])} → {amount(now.y[i])}" for i in moved.tolist()
    )
    left, falls = int(np.count_nonzero(now.y % 1)), tell.check("v-falls")
    return tell.step(
        "round-corner",
        f"Round {number}: take the cheapest corner of P",
        f"The opening moves: {moves}." if moved.size else "The opening is such a corner already.",
        f"V goes from {figure(before.value, 5)} to **{figure(now.value, 5)}**.",
        f"{counted(left, 'facility')} {verb(left, 'is', 'are')} still partly open. "
        "At a corner that can happen only if some circle has a whole unit strictly inside."
        if left
        else "Every facility is now open or closed.",
        opening=now.y,
        check=falls
        and next(compare(falls.claim, falls.lefts[number - 1], falls.rights[number - 1])),
        facilities=moved if moved.size else None,
    )


def _shrinking(tell: ShrinkTeller, number: int) -> Step:
    before, now = tell.run.rounds[number - 1 : number + 1]
    shrunk, count = now.offers.client, len(now.offers.client)
    radii = zip(before.circles.radii[shrunk], now.circles.radii[shrunk], strict=True)
    changes = listed(
        f"{tell.client(j)} from {figure(old)} to {tell.length(new)}"
        for j, (old, new) in zip(shrunk, radii, strict=True)
    )
    title = f"Round {number}: {counted(count, 'circle')} {verb(count, 'shrinks', 'shrink')}"
    return tell.step(
        "round-shrink",
        title if count else f"Round {number}: no circle shrinks",
        "A circle with a whole unit strictly inside no longer needs its rim. It shrinks to the "
        "least radius that holds that unit, which leaves V as it is.",
        f"Here: {changes}." if count else "Here no circle has one.",
        check=tell.check("progress") if (now.y % 1).any() else tell.check("in-p"),
        clients=shrunk if count else None,
    )


def _offer(tell: ShrinkTeller, number: int, place: int) -> Step:
    run, offers = tell.run, tell.run.rounds[number].offers
    client, tenure, link = (
        int(column[place]) for column in (offers.client, offers.tenure, offers.link)
    )
    name, radius = tell.client(client), float(run.rounds[number].circles.radii[client])

    def against(anchor: int, shared: int) -> str:
        theirs = radius_at_offer(run, number, place, anchor)
        return (
            f"It meets the anchor {tell.client(anchor)} at {tell.facility(shared)}. "
            f"{tell.comparison(radius, theirs)}"
        )

    offered = (
        f"{name} has shrunk, so it tries again to be an anchor. {tell.turn(number, place)}".strip()
    )
    if link != NONE:
        anchor = run.tenures[tenure].client
        text = against(anchor, link), "So the anchor stays."
        title = f"{name} is blocked by {tell.client(anchor)}"
        return tell.step(
            "round-offer", title, offered, *text, clients=[client, anchor], facilities=[link]
        )
    if not (displaced := run.displaced_by(tenure)):
        return tell.step(
            "round-offer",
            f"{name} becomes an anchor",
            offered,
            "Its smaller circle meets no anchor's, so it gets a promise of its own.",
            check=tell.check("apart"),
            centres=[tenure],
            clients=[client],
            facilities=run.rounds[number].circles.members(client),
        )
    losers = [old.client for old in displaced]
    return tell.step(
        "round-displace",
        f"{name} displaces {tell.clients(losers)}",
        offered,
        *(against(old.client, old.link) for old in displaced[:2]),
        f"So {name} takes over the promise. Being so much smaller, its circle is only a short way "
        "farther for the old anchor.",
        check=tell.check("promise", losers),
        centres=[tenure],
        clients=[client, *losers],
        facilities=[old.link for old in displaced],
    )


def _offers(tell: ShrinkTeller, number: int, places: Indices) -> Step:
    offers = tell.run.rounds[number].offers
    tenures = offers.tenure[places][offers.link[places] == NONE]
    losers = [old.client for old in tell.run.tenures if old.successor in tenures]
    return tell.step(
        "round-offer",
        f"{len(places):,} more clients try again",
        f"{counted(len(tenures), 'new anchor')} {verb(len(tenures), 'displaces', 'displace')} "
        f"{counted(len(losers), 'old one')}; the other {len(places) - len(tenures):,} are blocked.",
        check=tell.check("promise", losers) or tell.check("apart"),
        centres=tenures,
        clients=[*offers.client[places], *losers],
    )


def _chain(tell: ShrinkTeller) -> Step:
    run, lengths = tell.run, chain_lengths(tell.run)
    first, factor = run.lp.unit_radius, run.variant.guarantee.radius
    client = int(np.argmax(np.divide(lengths, first, out=np.zeros(len(first)), where=first > 0)))
    chain = chain_of(run, client)
    stops = [
        name
        for j, i in zip(*chain, strict=True)
        for name in ("anchor " * (j != client) + tell.client(j), f"site {tell.facility(i)}")
    ]
    hops = " + ".join(map(figure, chain.hops(run)))
    total = f"{hops} = " * (len(stops) > 2) + tell.length(lengths[client])
    return tell.step(
        "rounds-chain",
        "Every client has a short chain to an open facility",
        "It leads over a shared facility to the client's first anchor, on to each anchor that "
        "displaced the last, and to the facility open in the final circle. Displacing circles "
        "shrink so fast that the hops have a small sum."
        if len(run.tenures) > len(run.rounds[-1].anchors)
        else "It leads over a shared facility to the client's anchor, and on to the facility open "
        "in that anchor's circle, which is no larger than its own.",
        "\n\nMeasured in its own first circle (ρ), this is the longest:",
        f"{' → '.join(stops)}, of length {total}.",
        f"The bound is {promised(factor)}·ρ = {tell.length(factor * first[client])}.",
        "Select any client to see its own.",
        check=tell.check("first-circle", [client]),
        clients=chain.clients,
        facilities=chain.facilities,
    )


def _done(tell: ShrinkTeller) -> Step:
    run, rounds = tell.run, len(tell.run.rounds) - 1
    how = f"It took {counted(rounds, 'round')}."
    return tell.step(
        "rounds-done",
        "Every anchor has an open facility",
        how if rounds else "The LP's solution was whole already, so it is returned as it is.",
        f"Open: {tell.facilities(run.rounded.open)}.",
        "Nothing is open strictly inside any circle, so each client pays the full price of its "
        "last circle, and V has never risen above the LP value.",
        check=tell.check("v-end"),
        clients=run.rounds[-1].anchors,
        facilities=run.rounded.open,
    )

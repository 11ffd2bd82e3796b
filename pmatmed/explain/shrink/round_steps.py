"""The steps of each round, and of how the rounds end."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.shrink.chains import chain_lengths, chain_of
from pmatmed.explain.shrink.writer import ShrinkStepWriter, offer_batches, radius_at_offer
from pmatmed.explain.steps.step import Step, verb
from pmatmed.model.arrays import Indices
from pmatmed.model.tolerances import AMOUNT
from pmatmed.model.wording import amount, counted, figure, listed, promised
from pmatmed.rounding.check import compare
from pmatmed.rounding.shrink.anchors import NONE


def round_steps(writer: ShrinkStepWriter) -> Iterator[Step]:
    for number in range(1, len(writer.run.rounds)):
        yield _corner(writer, number)
        yield _shrinking(writer, number)
        for places in offer_batches(writer.run, number):
            if len(places) == 1:
                yield _offer(writer, number, int(places[0]))
            else:
                yield _offers(writer, number, places)
    yield _chain(writer)
    yield _done(writer)


def _corner(writer: ShrinkStepWriter, number: int) -> Step:
    before, now = writer.run.rounds[number - 1 : number + 1]
    moved = np.flatnonzero(np.abs(now.y - before.y) > AMOUNT)
    moves = listed(
        f"{writer.facility(i)} {amount(before.y[i])} → {amount(now.y[i])}" for i in moved.tolist()
    )
    left, falls = int(np.count_nonzero(now.y % 1)), writer.check("v-falls")
    return writer.step(
        "round-corner",
        f"Round {number}: take the cheapest corner of P",
        f"The opening moves: {moves}." if moved.size else "The opening is such a corner already.",
        f"V goes from {writer.cost(before.value)} to **{writer.cost(now.value)}**.",
        f"{counted(left, 'facility')} {verb(left, 'is', 'are')} still partly open. "
        "At a corner that can happen only if some circle has a whole unit strictly inside."
        if left
        else "Every facility is now open or closed.",
        opening=now.y,
        check=falls
        and next(compare(falls.claim, falls.lefts[number - 1], falls.rights[number - 1])),
        facilities=moved if moved.size else None,
    )


def _shrinking(writer: ShrinkStepWriter, number: int) -> Step:
    before, now = writer.run.rounds[number - 1 : number + 1]
    shrunk, count = now.offers.client, len(now.offers.client)
    radii = zip(before.circles.radii[shrunk], now.circles.radii[shrunk], strict=True)
    changes = listed(
        f"{writer.client(j)} from {figure(old)} to {writer.length(new)}"
        for j, (old, new) in zip(shrunk, radii, strict=True)
    )
    title = f"Round {number}: {counted(count, 'circle')} {verb(count, 'shrinks', 'shrink')}"
    return writer.step(
        "round-shrink",
        title if count else f"Round {number}: no circle shrinks",
        "A circle with a whole unit strictly inside no longer needs its rim. It shrinks to the "
        "least radius that holds that unit, which leaves V as it is.",
        f"Here: {changes}." if count else "Here no circle has one.",
        check=writer.check("progress") if (now.y % 1).any() else writer.check("in-p"),
        clients=shrunk if count else None,
    )


def _offer(writer: ShrinkStepWriter, number: int, place: int) -> Step:
    run, offers = writer.run, writer.run.rounds[number].offers
    client, tenure, link = (int(a[place]) for a in (offers.client, offers.tenure, offers.link))
    name, radius = writer.client(client), float(run.rounds[number].circles.radii[client])

    def against(anchor: int, shared: int) -> str:
        theirs = radius_at_offer(run, number, place, anchor)
        return (
            f"It meets the anchor {writer.client(anchor)} at {writer.facility(shared)}. "
            f"{writer.comparison(radius, theirs)}"
        )

    turn = writer.turn(number, place)
    offered = f"{name} has shrunk, so it tries again to be an anchor. {turn}".strip()
    if link != NONE:
        anchor = run.tenures[tenure].client
        text = against(anchor, link), "So the anchor stays."
        title = f"{name} is blocked by {writer.client(anchor)}"
        return writer.step(
            "round-offer", title, offered, *text, clients=[client, anchor], facilities=[link]
        )
    if not (displaced := run.displaced_by(tenure)):
        return writer.step(
            "round-offer",
            f"{name} becomes an anchor",
            offered,
            "Its smaller circle meets no anchor's, so it will get a facility of its own.",
            check=writer.check("apart"),
            centres=[tenure],
            clients=[client],
            facilities=run.rounds[number].circles.members(client),
        )
    losers = [old.client for old in displaced]
    return writer.step(
        "round-displace",
        f"{name} displaces {writer.clients(losers)}",
        offered,
        *(against(old.client, old.link) for old in displaced[:2]),
        f"So {name} takes over as anchor. Being so much smaller, its circle is only a short way "
        "farther for the old anchor.",
        check=writer.check("promise", losers),
        centres=[tenure],
        clients=[client, *losers],
        facilities=[old.link for old in displaced],
    )


def _offers(writer: ShrinkStepWriter, number: int, places: Indices) -> Step:
    offers = writer.run.rounds[number].offers
    tenures = offers.tenure[places][offers.link[places] == NONE]
    losers = [old.client for old in writer.run.tenures if old.successor in tenures]
    return writer.step(
        "round-offer",
        f"{len(places):,} more clients try again",
        f"{counted(len(tenures), 'new anchor')} {verb(len(tenures), 'displaces', 'displace')} "
        f"{counted(len(losers), 'old one')}; the other {len(places) - len(tenures):,} are blocked.",
        check=writer.check("promise", losers) or writer.check("apart"),
        centres=tenures,
        clients=[*offers.client[places], *losers],
    )


def _chain(writer: ShrinkStepWriter) -> Step:
    run, lengths = writer.run, chain_lengths(writer.run)
    first, factor = run.lp.unit_radius, run.variant.guarantee.radius
    client = int(np.argmax(np.divide(lengths, first, out=np.zeros(len(first)), where=first > 0)))
    chain = chain_of(run, client)
    stops = []
    for j, i in zip(*chain, strict=True):
        name = writer.client(j)
        stops += [name if j == client else f"anchor {name}", f"site {writer.facility(i)}"]
    total = writer.length(lengths[client])
    if len(stops) > 2:
        total = f"{' + '.join(map(figure, chain.hops(run)))} = {total}"
    return writer.step(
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
        f"The bound is {promised(factor)}·ρ = {writer.length(factor * first[client])}.",
        "Select any client to see its own.",
        check=writer.check("first-circle", [client]),
        clients=chain.clients,
        facilities=chain.facilities,
    )


def _done(writer: ShrinkStepWriter) -> Step:
    run, rounds = writer.run, len(writer.run.rounds) - 1
    how = f"It took {counted(rounds, 'round')}."
    return writer.step(
        "rounds-done",
        "Every anchor has an open facility",
        how if rounds else "The LP's solution was whole already, so it is returned as it is.",
        f"Open: {writer.facilities(run.rounded.open)}.",
        "Nothing is open strictly inside any circle, so each client pays the full price of its "
        "last circle, and V has never risen above the LP value.",
        check=writer.check("v-end"),
        clients=run.rounds[-1].anchors,
        facilities=run.rounded.open,
    )

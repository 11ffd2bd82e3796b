"""What is drawn over the points while circles shrink."""

from itertools import pairwise

import numpy as np

from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.explain.scene.overlays import ClientRoutes, Hop, Timeline
from pmatmed.explain.shrink.chains import anchor_chain, chain_of
from pmatmed.explain.shrink.writer import offer_batches, waiting_anchors
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import length
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.record import ShrinkRun
from pmatmed.rounding.shrink.rules import Levels

_MOST_PLAIN_CIRCLES = 30
"""With more clients, a circle is drawn only for an anchor, or while a step is about it."""
_MOST_NAMED = 6


def draw_stages(marks: Marks, run: ShrinkRun, timeline: Timeline) -> None:
    for part in (_circles, _members, _levels, _offers, _chain):
        part(marks, run, timeline)


def _tenures(run: ShrinkRun, timeline: Timeline) -> list[tuple[int, int, int]]:
    """Each tenure as (client, first step as an anchor, first step no longer as one)."""
    begun, end = timeline.each(len(run.tenures), "").tolist(), timeline.first("rounded")
    return [
        (tenure.client, start, end if tenure.successor == NONE else begun[tenure.successor])
        for tenure, start in zip(run.tenures, begun, strict=True)
    ]


def _circles(marks: Marks, run: ShrinkRun, timeline: Timeline) -> None:
    """Add a circle for each run of steps in which a client's radius and role stay the same."""
    steps, tenures = timeline.steps, _tenures(run, timeline)
    start, end = timeline.first("circles-start"), timeline.first("rounded")
    shrinkings, corners = timeline.every("round-shrink"), timeline.every("round-corner")
    few, about = len(run.instance.clients) <= _MOST_PLAIN_CIRCLES, dict[int, list[int]]()
    for at in range(start, end):
        clients = steps[at].clients
        if few and clients is None:
            clients = range(len(run.instance.clients))
        for client in (clients or ()) if few else (clients or ())[:_MOST_NAMED]:
            about.setdefault(client, []).append(at)
    anchors = thinned(np.unique([client for client, _, _ in tenures]), 4 * MOST_CIRCLES).tolist()

    for client in range(len(run.instance.clients)) if few else sorted({*about, *anchors}):
        own = [(first, last) for anchor, first, last in tenures if anchor == client]
        radii = [round_.circles.radii[client] for round_ in run.rounds]
        shrinks = {
            at: was for at, (was, now) in zip(shrinkings, pairwise(radii), strict=True) if now < was
        }
        changes = {start, end, *shrinks, *(at for span in own for at in span)}
        bright = about.get(client, [])
        for born, until in pairwise(sorted(changes)):
            shapes = marks.balls([client], [radii[np.searchsorted(shrinkings, born, "right")]])
            was = marks.balls([client], [shrinks[born]]) if born in shrinks else []
            anchored = any(first <= born < last for first, last in own)
            spans = [(at, at + 1) for at in bright if born <= at < until]
            for first, last in [(born, until)] if few or anchored else spans:
                marks.add(
                    "anchor" if anchored else "circle",
                    shapes,
                    first,
                    bright=bright + corners if anchored else bright,
                    until=last,
                    lingers=True,
                    was=was if first == born else (),
                )
            if born in bright:
                marks.add("former", was, born, until=born + 1)


def _members(marks: Marks, run: ShrinkRun, timeline: Timeline) -> None:
    """Join clients to the facilities in their circles, which decide whether two circles meet."""
    start = run.rounds[0]
    for kind in ("circles-start", "circles-price", "anchors-done"):
        at = timeline.first(kind)
        for client in thinned(np.array(timeline.steps[at].clients), 4 * MOST_CIRCLES):
            spokes = marks.trips(client, thinned(start.circles.members(client)))
            marks.add("member", spokes, at, until=at + 1)


def _levels(marks: Marks, run: ShrinkRun, timeline: Timeline) -> None:
    at = timeline.first("circles-price")
    (client,) = timeline.steps[at].clients or ()
    radius = run.rounds[0].circles.radii[[client]]
    if isinstance(run.rule, Levels) and radius[0]:
        rings = marks.balls([client] * 3, run.rule.rounded_up(radius) / np.e ** np.arange(3))
        marks.add("level", rings, at, until=at + 1)


def _offers(marks: Marks, run: ShrinkRun, timeline: Timeline) -> None:
    """A blocked client is joined to its anchor by way of the facility that they share."""
    anchor_of = np.array([tenure.client for tenure in run.tenures])

    def join(layer: str, at: int, clients: Indices, links: Indices, anchors: Indices) -> None:
        shown = thinned(np.flatnonzero(links != NONE), 5 * MOST_CIRCLES)
        shared = links[shown]
        lines = marks.trips(clients[shown], shared) + marks.trips(anchors[shown], shared)
        marks.add(layer, [*dict.fromkeys(lines)], at, until=at + 1)

    first = run.first_offers
    for at in timeline.every("anchors-pick"):
        own = np.flatnonzero(np.isin(first.tenure, timeline.steps[at].centres))
        join("blocked", at, own, first.link[own], anchor_of[first.tenure[own]])
    for number, shrinking in enumerate(timeline.every("round-shrink"), 1):
        offers = run.rounds[number].offers
        for at, places in enumerate(offer_batches(run, number), shrinking + 1):
            anchors = anchor_of[offers.tenure[places]]
            join("blocked", at, offers.client[places], offers.link[places], anchors)
            waiting = waiting_anchors(run, number, places[0]) if len(places) == 1 else []
            old_circles = marks.balls(waiting, run.rounds[number - 1].circles.radii[waiting])
            marks.add("former", old_circles, shrinking, bright=[at], until=at + 1)
            olds = [old for old in run.tenures if old.successor in timeline.steps[at].centres]
            columns = [(old.client, old.link, anchor_of[old.successor]) for old in olds]
            join("displaces", at, *np.array(columns, dtype=np.intp).reshape(-1, 3).T)


def _chain(marks: Marks, run: ShrinkRun, timeline: Timeline) -> None:
    at = timeline.first("rounds-chain")
    chain = chain_of(run, next(iter(timeline.steps[at].clients or ())))
    clients, facilities = chain.ends()
    texts = [length(hop, run.instance.length_unit) for hop in chain.hops(run)]
    labels = marks.trip_labels(clients, facilities, texts)
    marks.add("chain", marks.trips(clients, facilities) + labels, at, until=at + 1)


def follow_clients(run: ShrinkRun, timeline: Timeline) -> ClientRoutes:
    first, begun = run.first_offers, timeline.each(len(run.tenures), "")
    decided, blocked = begun[first.tenure], first.link != NONE
    way = [
        Hop("facilities", first.link, decided),
        Hop("clients", np.where(blocked, run.representatives, NONE), decided),
    ]
    # Follow all clients one displacement at a time. The extra last entry maps NONE (-1) to NONE.
    successor = np.array([*(tenure.successor for tenure in run.tenures), NONE])
    link = np.array([*(tenure.link for tenure in run.tenures), NONE])
    anchor = np.array([*(tenure.client for tenure in run.tenures), NONE])
    current = first.tenure
    while (successor[current] != NONE).any():
        heir = successor[current]
        way.append(Hop("facilities", link[current], begun[heir]))
        way.append(Hop("clients", anchor[heir], begun[heir]))
        current = heir
    ends = np.array([anchor_chain(run, t).facilities[-1] for t in range(len(run.tenures))])
    last_step = np.full(len(decided), timeline.first("rounds-chain"))
    way.append(Hop("facilities", ends[first.tenure], last_step))
    return ClientRoutes(decided, _tenures(run, timeline), way)

"""The overlays of the steps that all roundings share, and the `Timeline` that overlays use.

A new overlay, or layer, needs three things:
1. A style: under [layers] in the rounding's steps.toml or, if shared, in palette.py.
2. Its name in the `layers` or `spotlight` of each kind of step that shows it, in steps.toml.
3. Shapes: a call of `marks.add(name, shapes, born)`, in explain/NAME/overlays.py or here.
   `Marks` makes the shapes, and `Timeline` finds `born`, the first step that may show them.
The player, its legend and `Run.figure` then draw it with no further change.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pmatmed.explain.scene.circles import draw_circles
from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.explain.scene.trips import MOST_LINES, draw_solution
from pmatmed.explain.steps.step import Step
from pmatmed.model.arrays import Indices
from pmatmed.model.instance import Instance
from pmatmed.model.wording import amount, brief
from pmatmed.player.contract import PointKind
from pmatmed.rounding.certificate import bid_radii, payments, profits
from pmatmed.rounding.record import Run


class Hop(NamedTuple):
    """One leg of every client's way in the proof. Each array has an entry a client."""

    kind: PointKind
    to: Indices
    """-1 where the client's way has no such leg."""
    since: Indices
    """The step from which it is drawn."""


class Following(NamedTuple):
    """What the player needs to know of each client's part in a rounding."""

    decided: Indices
    """The step at which it gets its centre or anchor."""
    rings: list[tuple[int, int, int]]
    """A centre or an anchor, the step from which it is one, and that from which it is not."""
    way: list[Hop]


class Timeline:
    """When each thing happens in the story."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = steps
        self._about: dict[int, list[int]] = {}
        for index, step in enumerate(steps):
            for position in step.centres:
                self._about.setdefault(position, []).append(index)

    def first(self, kind: str) -> int:
        return next(index for index, step in enumerate(self.steps) if step.kind == kind)

    def every(self, kind: str) -> list[int]:
        return [index for index, step in enumerate(self.steps) if step.kind == kind]

    def about(self, position: int, prefix: str) -> list[int]:
        """The steps about one centre whose kind starts with `prefix`."""
        return [
            at for at in self._about.get(position, ()) if self.steps[at].kind.startswith(prefix)
        ]

    def each(self, count: int, prefix: str) -> Indices:
        """For each of `count` centres, the first such step about it."""
        return np.array([self.about(position, prefix)[0] for position in range(count)], np.intp)


def draw_radii(marks: Marks, instance: Instance) -> None:
    draw_circles(marks, "radius", instance.radii, instance.length_unit)


def draw_run(
    marks: Marks,
    run: Run,
    timeline: Timeline,
    draw_rounding: Callable[[Marks, Any, Timeline], None],
) -> None:
    """Draw the LP, then the algorithm's own stages, then each solution."""
    for stage in (_lp, _prices, draw_rounding):
        stage(marks, run, timeline)
    for name, solution in run.solutions.items():
        born = timeline.first(name)
        draw_solution(marks, solution, born, born + 1)


def _lp(marks: Marks, run: Run, timeline: Timeline) -> None:
    x, born = run.lp.x, timeline.first("lp-serve")
    example = [*(timeline.steps[born].clients or ())]
    drawn = np.isin(x.client, thinned(np.arange(len(run.instance.clients)), MOST_LINES))
    widths, own = np.ceil(x.amount * 4 - 1e-6) / 4, np.isin(x.client, example)
    later = range(born + 1, len(timeline.steps))
    for width in np.unique(widths).tolist():
        for part, bright in ((drawn & ~own, later), (own, None)):
            chosen = part & (widths == width)
            shapes = marks.trips(x.client[chosen], x.facility[chosen])
            marks.add("shares", shapes, born, bright=bright, weight=width)
    middles = (
        marks.placement.clients[x.client[own]] + marks.placement.facilities[x.facility[own]]
    ) / 2
    labels = [
        marks.label(place, amount(share))
        for place, share in zip(middles, x.amount[own], strict=True)
    ]
    marks.add("shares", labels[:6], born, until=born + 1)
    marks.add("radius", marks.balls(example, run.instance.radii[example]), born, until=born + 1)


def _prices(marks: Marks, run: Run, timeline: Timeline) -> None:
    instance, found, placement = run.instance, run.lp.certificate, marks.placement
    bids, bound = timeline.first("lp-bids"), timeline.first("lp-bound")
    example = np.array(timeline.steps[bids].clients or (), dtype=np.intp)
    reach = bid_radii(instance, found.prices, instance.demands)
    marks.add("bid", marks.balls(example, reach[example]), bids, until=bound)
    bidders = np.arange(len(reach)) if len(reach) <= MOST_CIRCLES else example
    values = [marks.label(placement.clients[j], brief(found.prices[j]), "value") for j in bidders]
    marks.add("price", values, bids)

    client, facility, offer = payments(instance, found.prices, example)
    largest = np.argsort(-offer, kind="stable")[:6]
    labels = [
        marks.label(placement.facilities[facility[at]], brief(offer[at]), "value") for at in largest
    ]
    marks.add("offer", marks.trips(client[largest], facility[largest]) + labels, bids, until=bound)

    best = np.array(timeline.steps[bound].facilities, dtype=np.intp)
    client, facility, _ = payments(instance, found.prices, thinned(np.arange(len(reach)), 300))
    paid = np.isin(facility, best)
    marks.add("offer", marks.trips(client[paid], facility[paid]), bound, weight=0.7)
    profit = profits(instance, found)
    labelled = np.arange(len(profit)) if len(profit) <= MOST_CIRCLES else thinned(best)
    words = [brief(profit[i]) for i in labelled]
    places = zip(placement.facilities[labelled], words, strict=True)
    marks.add("profit", [marks.label(place, word, "value") for place, word in places], bound)

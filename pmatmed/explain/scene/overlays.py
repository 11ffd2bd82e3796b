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

from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.explain.scene.trips import MOST_LINES, draw_solution
from pmatmed.explain.steps.step import Step
from pmatmed.model.arrays import Indices
from pmatmed.model.shown_costs import part_text
from pmatmed.model.wording import amount, brief
from pmatmed.player.contract import PointKind
from pmatmed.rounding.certificate import bid_radii, payments, profits
from pmatmed.rounding.record import Run


class Hop(NamedTuple):
    """One hop of the proof's route, for all clients at once: each array has an entry per client."""

    kind: PointKind
    to: Indices
    """-1 where the client's route has no such hop."""
    since: Indices
    """The step from which it is drawn."""


class ClientRoutes(NamedTuple):
    """What the player needs to know of each client's part in a rounding."""

    decided: Indices
    """For each client, the step at which it gets its centre or anchor."""
    rings: list[tuple[int, int, int]]
    """Each centre or anchor as (client, first step as one, first step no longer as one)."""
    way: list[Hop]


class Timeline:
    """Finds steps, as indices, by their kind or by the centre that they are about."""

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

    def onward(self, start: int) -> range:
        return range(start, len(self.steps))

    def about(self, position: int, prefix: str) -> list[int]:
        """The steps about one centre whose kind starts with `prefix`."""
        steps = self._about.get(position, ())
        return [at for at in steps if self.steps[at].kind.startswith(prefix)]

    def each(self, count: int, prefix: str) -> Indices:
        """For each of `count` centres, the first step about it whose kind starts with `prefix`."""
        return np.array([self.about(position, prefix)[0] for position in range(count)], np.intp)


def draw_run(
    marks: Marks,
    run: Run,
    timeline: Timeline,
    draw_rounding: Callable[[Marks, Any, Timeline], None],
) -> None:
    """Draw the LP, then the algorithm's own stages, then each solution."""
    _lp(marks, run, timeline)
    if marks.wants("bid", "price", "offer", "profit"):
        _prices(marks, run, timeline)
    draw_rounding(marks, run, timeline)
    for name, solution in run.solutions.items():
        born = timeline.first(name)
        draw_solution(marks, solution, born, born + 1)


def _lp(marks: Marks, run: Run, timeline: Timeline) -> None:
    x, born = run.lp.x, timeline.first("lp-serve")
    example = [*(timeline.steps[born].clients or ())]
    drawn = np.isin(x.client, thinned(np.arange(len(run.instance.clients)), MOST_LINES))
    widths, own = np.ceil(x.amount * 4 - 1e-6) / 4, np.isin(x.client, example)
    for width in np.unique(widths).tolist():
        for part, bright in ((drawn & ~own, timeline.onward(born + 1)), (own, None)):
            chosen = part & (widths == width)
            shapes = marks.trips(x.client[chosen], x.facility[chosen])
            marks.add("shares", shapes, born, bright=bright, weight=width)
    labels = marks.trip_labels(x.client[own], x.facility[own], map(amount, x.amount[own]))
    marks.add("shares", labels[:6], born, until=born + 1)
    marks.add("radius", marks.balls(example, run.instance.radii[example]), born, until=born + 1)


def _prices(marks: Marks, run: Run, timeline: Timeline) -> None:
    instance, found, placement = run.instance, run.lp.certificate, marks.placement
    bids, bound = timeline.first("lp-bids"), timeline.first("lp-bound")
    example = np.array(timeline.steps[bids].clients or (), dtype=np.intp)

    def money(value: float) -> str:
        if instance.power == 1:
            return brief(value)
        return part_text(instance, round(value / (run.lp.value or 1), 4), 1, 2).replace("-", "−")

    reach = bid_radii(instance, found.prices, instance.demands)
    marks.add("bid", marks.balls(example, reach[example]), bids, until=bound)
    bidders = np.arange(len(reach)) if len(reach) <= MOST_CIRCLES else example
    values = marks.values(placement.clients[bidders], map(money, found.prices[bidders]))
    marks.add("price", values, bids)

    client, facility, offer = payments(instance, found.prices, example)
    largest = np.argsort(-offer, kind="stable")[:6]
    labels = marks.values(placement.facilities[facility[largest]], map(money, offer[largest]))
    marks.add("offer", marks.trips(client[largest], facility[largest]) + labels, bids, until=bound)

    best = np.array(timeline.steps[bound].facilities, dtype=np.intp)
    client, facility, _ = payments(instance, found.prices, thinned(np.arange(len(reach)), 300))
    paid = np.isin(facility, best)
    marks.add("offer", marks.trips(client[paid], facility[paid]), bound, weight=0.7)
    profit = profits(instance, found)
    labelled = np.arange(len(profit)) if len(profit) <= MOST_CIRCLES else thinned(best)
    values = marks.values(placement.facilities[labelled], map(money, profit[labelled]))
    marks.add("profit", values, bound)

"""What is drawn over the points at each step of a run."""

from collections.abc import Sequence

import numpy as np

from pmatmed.figures.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.figures.regions import ball, outlines, voronoi_cells
from pmatmed.model.arrays import Indices
from pmatmed.model.instance import Instance
from pmatmed.model.wording import amount, figure
from pmatmed.player.contract import Shape
from pmatmed.rounding.certificate import bid_radii, payments, profits
from pmatmed.rounding.integral import pair
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution
from pmatmed.story.step import Step

MOST_LINES = 3000
_MOST_CELLS = 400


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

    def about(self, position: int, prefix: str) -> list[int]:
        """The steps about one centre whose kind starts with `prefix`."""
        return [
            at for at in self._about.get(position, ()) if self.steps[at].kind.startswith(prefix)
        ]


def draw_radii(marks: Marks, instance: Instance) -> None:
    clients = thinned(np.arange(len(instance.clients)))
    marks.add("radius", marks.balls(clients, instance.radii[clients]), bright=[], weight=1)


def draw_run(marks: Marks, run: Run, timeline: Timeline) -> None:
    for stage in (_lp, _prices, _filter, _balls, _halves, _pairs):
        stage(marks, run, timeline)
    for name, solution in run.solutions.items():
        born = timeline.first(name)
        draw_solution(marks, solution, born, born + 1)


def draw_solution(marks: Marks, solution: Solution, born: int, until: int | None) -> None:
    served = thinned(np.flatnonzero(~solution.beyond), MOST_LINES)
    marks.add("assignment", marks.trips(served, solution.facility[served]), born, until=until)
    late = np.flatnonzero(solution.beyond & ~solution.stranded)
    shapes = marks.trips(late, solution.facility[late]) + marks.shapes(
        "ring", marks.layout.clients[late]
    )
    marks.add("beyond", shapes, born, until=until)
    lost = marks.layout.clients[solution.stranded]
    marks.add("stranded", marks.shapes("cross", lost), born, until=until)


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
    middles = (marks.layout.clients[x.client[own]] + marks.layout.facilities[x.facility[own]]) / 2
    labels = [
        marks.label(place, amount(share))
        for place, share in zip(middles, x.amount[own], strict=True)
    ]
    marks.add("shares", labels[:6], born, until=born + 1)
    marks.add("radius", marks.balls(example, run.instance.radii[example]), born, until=born + 1)


def _prices(marks: Marks, run: Run, timeline: Timeline) -> None:
    instance, found, layout = run.instance, run.lp.certificate, marks.layout
    bids, bound = timeline.first("lp-bids"), timeline.first("lp-bound")
    example = np.array(timeline.steps[bids].clients or (), dtype=np.intp)
    reach = bid_radii(instance, found.prices, instance.demands)
    marks.add("bid", marks.balls(example, reach[example]), bids, until=bound)
    bidders = np.arange(len(reach)) if len(reach) <= MOST_CIRCLES else example
    values = [marks.label(layout.clients[j], figure(found.prices[j]), "value") for j in bidders]
    marks.add("price", values, bids)

    client, facility, offer = payments(instance, found.prices, example)
    largest = np.argsort(-offer, kind="stable")[:6]
    labels = [
        marks.label(layout.facilities[facility[at]], figure(offer[at]), "value") for at in largest
    ]
    marks.add("offer", marks.trips(client[largest], facility[largest]) + labels, bids, until=bound)

    best = np.array(timeline.steps[bound].facilities, dtype=np.intp)
    client, facility, _ = payments(instance, found.prices, thinned(np.arange(len(reach)), 300))
    paid = np.isin(facility, best)
    marks.add("offer", marks.trips(client[paid], facility[paid]), bound, weight=0.7)
    profit = profits(instance, found)
    labelled = np.arange(len(profit)) if len(profit) <= MOST_CIRCLES else thinned(best)
    words = [figure(profit[i]).replace("-", "−") for i in labelled]
    places = zip(layout.facilities[labelled], words, strict=True)
    marks.add("profit", [marks.label(place, word, "value") for place, word in places], bound)


def _filter(marks: Marks, run: Run, timeline: Timeline) -> None:
    filtering, places = run.filtering, marks.layout.clients
    start, done = timeline.first("filter-radii"), timeline.first("filter-done")
    everyone, cover = np.arange(len(places)), filtering.cover_radius
    marks.add("cover", marks.balls(thinned(everyone), cover[thinned(everyone)]), start, bright=[])
    for position, (centre, members) in enumerate(
        zip(filtering.centres, filtering.clusters, strict=True)
    ):
        born = timeline.about(position, "filter-pick")[0]
        others = members[members != centre]
        spokes = marks.hops(others[:: 1 + len(places) // MOST_LINES], centre)
        marks.add("cluster", spokes, born, bright=[born, *range(done, len(timeline.steps))])
        marks.add(
            "ball",
            marks.balls([centre], [cover[centre]]),
            born,
            bright=[born, *range(done, len(timeline.steps))],
        )
        if len(places) <= MOST_CIRCLES:
            values = [
                marks.label(places[k], figure(filtering.priority[k]), "value") for k in members
            ]
            marks.add("order", values, start, until=born + 1)
        # The covered client that was nearest to not being covered.
        check = timeline.steps[born].check
        if check and check.claim.key == "covered" and check.client in others:
            shown = [int(check.client or 0)]
            marks.add("double", marks.balls(shown, 2 * cover[shown]), born, until=born + 1)


def _balls(marks: Marks, run: Run, timeline: Timeline) -> None:
    layout, filtering = marks.layout, run.filtering
    with_cell = [sets.centre for sets in run.balls if not filtering.large[sets.centre]]
    cells = {}
    if layout.to_scale and 0 < len(with_cell) <= _MOST_CELLS:
        cells = dict(zip(with_cell, voronoi_cells(layout, layout.clients[with_cell]), strict=True))
    summary = timeline.first("half-vertex")

    def region(centre: int, members: Indices, radius: float, *, cut: bool = True) -> list[Shape]:
        """The shape of a set or, where the metric has none, a spoke to each member."""
        if not layout.to_scale:
            return marks.trips(centre, thinned(members))
        if not cut or centre not in cells:
            return marks.balls([centre], [radius])
        shape = cells[centre]
        if np.isfinite(radius):
            shape = shape.intersection(ball(layout, layout.clients[centre], radius))
        return marks.polygons(outlines(shape))

    for position, sets in enumerate(run.balls):
        centre, steps = sets.centre, timeline.about(position, "balls")
        cell, core, guarded, unit = steps if len(steps) == 4 else steps * 4
        cover = filtering.cover_radius[centre]
        after = range(summary + 1, len(timeline.steps))
        if centre in with_cell:
            marks.add("cell", region(centre, sets.cell, np.inf), cell, bright=[cell, core])
        shapes = region(centre, sets.core, min(cover, sets.reach), cut=False)
        marks.add("core", shapes, core, bright=[*steps, summary, *after])
        bright = [*steps, summary, *timeline.about(position, "half")]
        marks.add("guarded", region(centre, sets.guarded, sets.reach), guarded, bright=bright)
        shapes = region(centre, sets.unit_ball, sets.unit_radius, cut=False)
        marks.add("unit", shapes, unit, bright=[unit, summary, *after])

        alone = len(timeline.steps[unit].centres) == 1
        last = run.lp.x.facility[run.lp.x.of(centre)][-1]
        for layer, symbol, facility, length, born in (
            ("gamma", "γ", sets.foreign, sets.foreign_distance, guarded),
            ("rho", "ρ", last, sets.unit_radius, unit),
        ):
            if facility is not None:
                middle = (layout.clients[centre] + layout.facilities[facility]) / 2
                label = [marks.label(middle, f"{symbol} = {figure(length)}")] * alone
                marks.add(
                    layer,
                    marks.trips(centre, facility) + label,
                    born,
                    bright=[born, summary, *after],
                )


def _halves(marks: Marks, run: Run, timeline: Timeline) -> None:
    half, centres = run.half, run.filtering.centres
    start, done = timeline.first("half-vertex"), timeline.first("half-done")
    for position, centre in enumerate(centres):
        steps = timeline.about(position, "half")
        bright = [start, *steps, *range(done, len(timeline.steps))]
        marks.add("halves", marks.trips(centre, pair(half, position)), start, bright=bright)
        if (lender := half.lender[position]) != position:
            marks.add(
                "sigma", marks.hops(centre, centres[lender], "arrow"), steps[0], bright=bright
            )


def _pairs(marks: Marks, run: Run, timeline: Timeline) -> None:
    half, integral, centres, layout = run.half, run.integral, run.filtering.centres, marks.layout
    start, done = timeline.first("integral-pairs"), timeline.first("integral-done")
    opened_at = {
        facility: index
        for index, step in enumerate(timeline.steps)
        if step.kind == "integral-open"
        for facility in step.facilities or ()
    }
    for position, centre in enumerate(centres):
        leader = int(integral.leader_of[position])
        picked, *opened = timeline.about(leader, "integral")
        ends = layout.facilities[[half.primary[position], half.secondary[position]]]
        capsule, leads = marks.shapes("capsule", *ends), leader == position
        if leads:
            marks.add(
                "pair",
                capsule,
                start,
                bright=[start, picked, *opened, *range(done, len(timeline.steps))],
            )
        else:
            marks.add("pair", capsule, start, bright=[start], until=picked + 1)
            marks.add(
                "leader", marks.hops(centre, centres[leader], "arrow"), picked, bright=[picked]
            )
        if len(centres) <= MOST_CIRCLES:
            value = marks.label(
                layout.clients[centre], figure(integral.half_distance[position]), "value"
            )
            marks.add("estimate", [value], start, until=picked + 1)
        born = opened_at[int(integral.served_by[position])]
        route = marks.trips(centre, integral.served_by[position])
        marks.add("route", route, born, bright=[born, *range(done, len(timeline.steps))])

"""What is drawn over the points in the paper's stages."""

import numpy as np

from pmatmed.explain.paper.voronoi import ball, outlines, voronoi_cells
from pmatmed.explain.scene.circles import draw_circles
from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.explain.scene.overlays import Following, Hop, Timeline
from pmatmed.explain.scene.trips import MOST_LINES
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import figure, length
from pmatmed.player.contract import Shape
from pmatmed.rounding.paper.integral import pair
from pmatmed.rounding.paper.record import PaperRun

_MOST_CELLS = 400


def draw_stages(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    for stage in (_filter, _balls, _halves, _pairs):
        stage(marks, run, timeline)


def follow_clients(run: PaperRun, timeline: Timeline) -> Following:
    """A client goes to its centre once that is picked, and on to a facility once that is open."""
    filtering, served = run.filtering, run.integral.served_by
    picked = timeline.each(len(run.balls), "filter-pick")
    first, opened = timeline.first("integral-pairs"), _opened_at(timeline)
    whole = np.maximum(run.half.y, run.instance.kept) == 1
    reached = np.array([first if whole[i] else opened[i] for i in served.tolist()])
    own, end = filtering.cluster_of, timeline.first("rounded") + 1
    return Following(
        decided=picked[own],
        rings=[
            (j, at, end) for j, at in zip(filtering.centres.tolist(), picked.tolist(), strict=True)
        ],
        way=[
            Hop("clients", filtering.centre_of, picked[own]),
            Hop("facilities", served[own], reached[own]),
        ],
    )


def _opened_at(timeline: Timeline) -> dict[int, int]:
    return {
        facility: index
        for index, step in enumerate(timeline.steps)
        if step.kind == "integral-open"
        for facility in step.facilities or ()
    }


def _filter(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    filtering, places = run.filtering, marks.placement.clients
    start, done = timeline.first("filter-radii"), timeline.first("filter-done")
    cover = filtering.cover_radius
    draw_circles(marks, "cover", cover, run.instance.length_unit, start)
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


def _balls(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    placement, filtering = marks.placement, run.filtering
    with_cell = [sets.centre for sets in run.balls if not filtering.large[sets.centre]]
    cells = {}
    if placement.to_scale and 0 < len(with_cell) <= _MOST_CELLS:
        cells = dict(
            zip(with_cell, voronoi_cells(placement, placement.clients[with_cell]), strict=True)
        )
    summary = timeline.first("half-vertex")

    def region(centre: int, members: Indices, radius: float, *, cut: bool = True) -> list[Shape]:
        """The shape of a set or, where the metric has none, a spoke to each member."""
        if not placement.to_scale:
            return marks.trips(centre, thinned(members))
        if not cut or centre not in cells:
            return marks.balls([centre], [radius])
        shape = cells[centre]
        if np.isfinite(radius):
            shape = shape.intersection(ball(placement, placement.clients[centre], radius))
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
        for layer, symbol, facility, reach, born in (
            ("gamma", "γ", sets.foreign, sets.foreign_distance, guarded),
            ("rho", "ρ", last, sets.unit_radius, unit),
        ):
            if facility is not None:
                middle = (placement.clients[centre] + placement.facilities[facility]) / 2
                words = f"{symbol} = {length(reach, run.instance.length_unit)}"
                label = [marks.label(middle, words)] * alone
                marks.add(
                    layer,
                    marks.trips(centre, facility) + label,
                    born,
                    bright=[born, summary, *after],
                )


def _halves(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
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


def _pairs(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    half, integral, centres, placement = (
        run.half,
        run.integral,
        run.filtering.centres,
        marks.placement,
    )
    start, done = timeline.first("integral-pairs"), timeline.first("integral-done")
    opened_at = _opened_at(timeline)
    for position, centre in enumerate(centres):
        leader = int(integral.leader_of[position])
        picked, *opened = timeline.about(leader, "integral")
        ends = placement.facilities[[half.primary[position], half.secondary[position]]]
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
                placement.clients[centre], figure(integral.half_distance[position]), "value"
            )
            marks.add("estimate", [value], start, until=picked + 1)
        born = opened_at[int(integral.served_by[position])]
        route = marks.trips(centre, integral.served_by[position])
        marks.add("route", route, born, bright=[born, *range(done, len(timeline.steps))])

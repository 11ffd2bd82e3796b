"""What is drawn over the points in the paper's stages."""

import numpy as np

from pmatmed.explain.scene.circles import draw_circles
from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.explain.scene.overlays import ClientRoutes, Hop, Timeline
from pmatmed.explain.scene.trips import MOST_LINES
from pmatmed.explain.scene.voronoi import ball, outlines, voronoi_cells
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import figure, length
from pmatmed.player.contract import Shape
from pmatmed.rounding.paper.integral import pair
from pmatmed.rounding.paper.record import PaperRun

_MOST_CELLS = 400


def draw_stages(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    for stage, layers in (
        (_filter, ("cover", "cluster", "ball", "order", "double")),
        (_balls, ("cell", "core", "guarded", "unit", "gamma", "rho")),
        (_halves, ("halves", "sigma")),
        (_pairs, ("pair", "leader", "estimate", "route")),
    ):
        if marks.wants(*layers):
            stage(marks, run, timeline)


def follow_clients(run: PaperRun, timeline: Timeline) -> ClientRoutes:
    """A client's route reaches its centre when that is picked, and a facility when that opens."""
    filtering, served = run.filtering, run.integral.served_by
    picked = timeline.each(len(run.balls), "filter-pick")
    first, opened = timeline.first("integral-pairs"), _opened_at(timeline)
    whole = np.maximum(run.half.y, run.instance.kept) == 1
    reached = np.array([first if whole[i] else opened[i] for i in served.tolist()])
    own, end = filtering.cluster_of, timeline.first("rounded") + 1
    rings = [(int(j), int(at), end) for j, at in zip(filtering.centres, picked, strict=True)]
    to_centre = Hop("clients", filtering.centre_of, picked[own])
    to_facility = Hop("facilities", served[own], reached[own])
    return ClientRoutes(picked[own], rings, [to_centre, to_facility])


def _opened_at(timeline: Timeline) -> dict[int, int]:
    steps = timeline.every("integral-open")
    return {i: at for at in steps for i in timeline.steps[at].facilities or ()}


def _filter(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    filtering, places = run.filtering, marks.placement.clients
    start, done = timeline.first("filter-radii"), timeline.first("filter-done")
    cover = filtering.cover_radius
    draw_circles(marks, "cover", cover, run.instance.length_unit, start)
    for position, centre in enumerate(filtering.centres):
        born, members = timeline.about(position, "filter-pick")[0], filtering.clusters[position]
        others, bright = members[members != centre], [born, *timeline.onward(done)]
        spokes = marks.hops(others[:: 1 + len(places) // MOST_LINES], centre)
        marks.add("cluster", spokes, born, bright=bright)
        marks.add("ball", marks.balls([centre], [cover[centre]]), born, bright=bright)
        if len(places) <= MOST_CIRCLES:
            values = marks.values(places[members], map(figure, filtering.priority[members]))
            marks.add("order", values, start, until=born + 1)
        # The 2λ ball is drawn for the client whose covering inequality is tightest.
        check = timeline.steps[born].check
        if check and check.claim.key == "covered" and check.client in others:
            shown = [int(check.client or 0)]
            marks.add("double", marks.balls(shown, 2 * cover[shown]), born, until=born + 1)


def _balls(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    placement, filtering = marks.placement, run.filtering
    with_cell = [sets.centre for sets in run.balls if not filtering.large[sets.centre]]
    cells = {}
    if placement.to_scale and 0 < len(with_cell) <= _MOST_CELLS:
        sites = placement.clients[with_cell]
        cells = dict(zip(with_cell, voronoi_cells(placement, sites), strict=True))
    summary = timeline.first("half-vertex")
    after = timeline.onward(summary)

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
        if centre in with_cell:
            marks.add("cell", region(centre, sets.cell, np.inf), cell, bright=[cell, core])
        shapes = region(centre, sets.core, min(cover, sets.reach), cut=False)
        marks.add("core", shapes, core, bright=[*steps, *after])
        bright = [*steps, summary, *timeline.about(position, "half")]
        marks.add("guarded", region(centre, sets.guarded, sets.reach), guarded, bright=bright)
        shapes = region(centre, sets.unit_ball, sets.unit_radius, cut=False)
        marks.add("unit", shapes, unit, bright=[unit, *after])

        alone = len(timeline.steps[unit].centres) == 1
        last = run.lp.x.facility[run.lp.x.of(centre)][-1]
        for layer, symbol, facility, reach, born in (
            ("gamma", "γ", sets.foreign, sets.foreign_distance, guarded),
            ("rho", "ρ", last, sets.unit_radius, unit),
        ):
            if facility is not None:
                words = f"{symbol} = {length(reach, run.instance.length_unit)}"
                label = marks.trip_labels(centre, facility, [words]) if alone else []
                marks.add(layer, marks.trips(centre, facility) + label, born, bright=[born, *after])


def _halves(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    half, centres = run.half, run.filtering.centres
    start, done = timeline.first("half-vertex"), timeline.first("half-done")
    for position, centre in enumerate(centres):
        steps = timeline.about(position, "half")
        bright = [start, *steps, *timeline.onward(done)]
        marks.add("halves", marks.trips(centre, pair(half, position)), start, bright=bright)
        if (lender := half.lender[position]) != position:
            arrow = marks.hops(centre, centres[lender], "arrow")
            marks.add("sigma", arrow, steps[0], bright=bright)


def _pairs(marks: Marks, run: PaperRun, timeline: Timeline) -> None:
    half, integral, centres = run.half, run.integral, run.filtering.centres
    start, done = timeline.first("integral-pairs"), timeline.first("integral-done")
    opened_at, placement = _opened_at(timeline), marks.placement
    for position, centre in enumerate(centres):
        leader = int(integral.leader_of[position])
        picked, *opened = timeline.about(leader, "integral")
        ends = placement.facilities[[half.primary[position], half.secondary[position]]]
        capsule = marks.shapes("capsule", *ends)
        if leader == position:
            bright = [start, picked, *opened, *timeline.onward(done)]
            marks.add("pair", capsule, start, bright=bright)
        else:
            marks.add("pair", capsule, start, bright=[start], until=picked + 1)
            arrow = marks.hops(centre, centres[leader], "arrow")
            marks.add("leader", arrow, picked, bright=[picked])
        if len(centres) <= MOST_CIRCLES:
            words = figure(integral.half_distance[position])
            value = marks.values(placement.clients[[centre]], [words])
            marks.add("estimate", value, start, until=picked + 1)
        born = opened_at[int(integral.served_by[position])]
        route = marks.trips(centre, integral.served_by[position])
        marks.add("route", route, born, bright=[born, *timeline.onward(done)])

"""A walk downhill to a corner of Q or R, which shows why corners are half-integral or integral.

Make each partly open facility an edge, from the smallest tight set of the centres that holds it to
the smallest tight limit of the matroid. An end with neither is loose. Along a cycle, or a path
between two loose ends, add and take away opening in turn: every tight set keeps its load, in both
directions, so the point is no corner. Go the way in which the cost does not rise, until something
new is tight. That can happen only once for each facility, and with no cycle or path left, the tight
sets fix the point.

Every tight set holds a multiple of the region's grain, so it never has just one facility that is
not such a multiple. Those facilities therefore always make a cycle or a path: a corner has none.

The algorithm itself does not walk. It solves for the cheapest corner.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from pmatmed.explain.paper.inside.polytopes import RULES, CentreSet, Region, snap
from pmatmed.explain.paper.inside.walk.tight_limits import NestedLimits, is_full
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.matroids.oracle import Limit
from pmatmed.model.tolerances import AMOUNT, ROUNDING

MOST_PARTLY_OPEN = 80
MOST_OPEN_WITHOUT_QUOTAS = 60
"""The limit for a matroid that is not laminar: each push makes several slow separation calls."""

_MOST_COMPARED = 8

Side = Literal["centres", "matroid"]
Obstacle = Literal["size", "matroid", "no route", "precision"]
_Node = tuple[Side, int] | None
"""A node of the graph: a tight set, by its family and index. None stands for all loose ends."""


class End(NamedTuple):
    """How far a push can go in one direction, and the constraints that become tight there."""

    distance: float
    closed: list[int]
    opened: list[int]
    sets: list[CentreSet]
    limits: list[Limit]


@dataclass(frozen=True, eq=False)
class Push:
    start: Floats
    facilities: list[int]
    """In order along the cycle or path."""
    sides: list[Side | None]
    """The family in which each facility meets the next. A path's last is None."""
    direction: Floats
    """+1 or -1 for each of `facilities`, so that the cost does not rise."""
    slope: float
    downhill: End
    uphill: End


@dataclass(frozen=True, eq=False)
class Walk:
    pushes: Sequence[Push]
    end: Floats
    limits: Sequence[Limit]
    """A nested family of the matroid's limits, including those that are tight at `end`."""
    obstacle: Obstacle | None = None
    """Why there is no walk. Then `end` is the start."""


def walk_to_corner(region: Region) -> Walk:
    point, family = region.start, NestedLimits(region.oracle, region.start)
    partly_open = int(((point > 0) & (point < 1)).sum())
    if not family.listed and partly_open and np.count_nonzero(point) > MOST_OPEN_WITHOUT_QUOTAS:
        return Walk([], point, [], "matroid")
    if partly_open > MOST_PARTLY_OPEN:
        return Walk([], point, family.limits, "size")
    family.find(point)
    if not np.isfinite(region.start_value):
        return Walk([], point, family.limits, "no route")

    sets = [s._replace(members=s.members[point[s.members] > 0]) for s in region.sets if partly_open]
    sets = [s for s in sets if (point[s.members] % 1).any()]
    pushes: list[Push] = []
    # Each iteration makes a new constraint tight, or finds a limit that was tight already.
    for _ in range(3 * partly_open):
        if not (push := _next_push(region, sets, family, point)):
            break
        if min(push.downhill.distance, push.uphill.distance) > 0:
            pushes.append(push)
            point = snap(point + push.downhill.distance * push.direction)
        for limit in (*push.downhill.limits, *push.uphill.limits):
            family.add(limit, point)
    if (point % region.grain).any() or (partly_open and _next_push(region, sets, family, point)):
        return Walk([], region.start, family.limits, "precision")
    return Walk(pushes, point, family.limits)


def _next_push(
    region: Region, sets: Sequence[CentreSet], family: NestedLimits, point: Floats
) -> Push | None:
    """Push along the longest of a few cycles or paths. Facilities off the grain are moved first."""
    movable = np.flatnonzero(point % region.grain if (point % region.grain).any() else point % 1)
    tight = _smallest("centres", [s.members for s in sets if _is_tight(s, point)], movable)
    full = [np.array(limit.members) for limit in family.near if is_full(limit, point)]
    nodes = zip(tight, _smallest("matroid", full, movable), strict=True)
    ends = dict(zip(movable.tolist(), nodes, strict=True))
    cycles = filter(None, (_cycle_through(facility, ends) for facility in ends))

    def interest(cycle: list[tuple[int, _Node]]) -> tuple[int, bool, float]:
        costs = region.cost[[facility for facility, _ in cycle]]
        return len(cycle), all(node for _, node in cycle), abs(costs[::2].sum() - costs[1::2].sum())

    cycle = max(islice(cycles, _MOST_COMPARED), key=interest, default=[])
    if not cycle:
        return None
    facilities = [facility for facility, _ in cycle]
    direction = np.zeros(len(point))
    direction[facilities[::2]], direction[facilities[1::2]] = 1, -1
    slope = float(region.cost @ direction)
    if abs(slope) <= ROUNDING * np.abs(region.cost[facilities]).sum():
        slope = 0.0
    direction = -direction if slope > 0 else direction
    downhill, uphill = (_end(sets, family, point, way) for way in (direction, -direction))
    sides = [node and node[0] for _, node in cycle]
    return Push(point, facilities, sides, direction, -abs(slope), downhill, uphill)


def _is_tight(of_centre: CentreSet, point: Floats) -> bool:
    return bool(abs(point[of_centre.members].sum() - of_centre.bound) <= AMOUNT)


def _smallest(side: Side, family: Sequence[Indices], facilities: Indices) -> list[_Node]:
    """For each of `facilities`, the smallest set of `family` that holds it."""
    holder: dict[int, _Node] = {}
    for place, members in sorted(enumerate(family), key=lambda entry: -len(entry[1])):
        holder |= dict.fromkeys(members.tolist(), (side, place))
    return [holder.get(facility) for facility in facilities.tolist()]


def _cycle_through(first: int, ends: Mapping[int, tuple[_Node, _Node]]) -> list[tuple[int, _Node]]:
    """A shortest cycle with the facility `first`: each facility, and the node that follows it.

    A cycle through the node None is a path between loose ends, and is rotated to finish there.
    """
    goal, origin = ends[first]
    ways, waiting = {origin: [(first, origin)]}, deque([origin])
    while waiting and goal not in ways:
        here = waiting.popleft()
        for facility, (one, other) in ends.items():
            there = other if here == one else one
            if facility != first and here in (one, other) and there not in ways:
                ways[there] = [*ways[here], (facility, there)]
                waiting.append(there)
    cycle = ways.get(goal, [])
    turn = next((place + 1 for place, (_, node) in enumerate(cycle) if node is None), 0)
    return cycle[turn:] + cycle[:turn]


def _end(sets: Sequence[CentreSet], family: NestedLimits, point: Floats, way: Floats) -> End:
    most = float(np.where(way > 0, 1 - point, point)[way != 0].min())
    nearing = []
    for of_centre in sets:
        rate, relation = way[of_centre.members].sum(), RULES[of_centre.kind][0]
        if rate and (rate > 0) == (relation == "≤"):
            nearing.append(of_centre)
            most = min(most, float((of_centre.bound - point[of_centre.members].sum()) / rate))
    distance, stop = family.reach(point, way, most)
    there = snap(point + distance * way)
    limits = dict.fromkeys([*family.near, *filter(None, [stop])])
    rising = [limit for limit in limits if way[[*limit.members]].sum() > 0]
    return End(
        distance if distance > AMOUNT / 2 else 0.0,
        closed=np.flatnonzero((way < 0) & (there == 0)).tolist(),
        opened=np.flatnonzero((way > 0) & (there == 1)).tolist(),
        sets=[of_centre for of_centre in nearing if _is_tight(of_centre, there)],
        limits=[limit for limit in rising if is_full(limit, there)],
    )

"""Draws a solution's trips: as lines or, if there are too many, as each site's catchment."""

import numpy as np
import shapely

from pmatmed.explain.scene.marks import Marks
from pmatmed.model.arrays import Floats, Indices
from pmatmed.rounding.solution import Solution

MOST_LINES = 3000
_MOST_SPOKES = 100
_MOST_PER_SITE = 20
_MOST_BEYOND = 40


def are_many(solution: Solution) -> bool:
    """Whether there are too many trips to draw as lines. More open sites allow more lines."""
    clients = len(solution.facility)
    return clients > min(max(_MOST_SPOKES, _MOST_PER_SITE * len(solution.open)), MOST_LINES)


def draw_trips(marks: Marks, solution: Solution, born: int = 0, until: int | None = None) -> None:
    _draw(marks, solution, np.flatnonzero(~solution.stranded), born, until)


def draw_solution(marks: Marks, solution: Solution, born: int, until: int | None) -> None:
    """Draw the trips, and mark the clients that are beyond their radius or have no route."""
    places, beyond = marks.placement.clients, np.flatnonzero(solution.beyond & ~solution.stranded)
    shown = ~solution.stranded if are_many(solution) else ~solution.beyond
    _draw(marks, solution, np.flatnonzero(shown), born, until)
    lined = beyond[np.argsort(-solution.dilation[beyond], kind="stable")]
    lined = np.sort(lined[:5] if are_many(solution) and len(beyond) > _MOST_BEYOND else lined)
    shapes = marks.trips(lined, solution.facility[lined]) + marks.shapes("ring", places[beyond])
    marks.add("beyond", shapes, born, until=until)
    marks.add("stranded", marks.shapes("cross", places[solution.stranded]), born, until=until)


def _draw(marks: Marks, solution: Solution, clients: Indices, born: int, until: int | None) -> None:
    if are_many(solution):
        clients = clients[~marks.placement.idle[clients]]  # often tracts of open water
        outlines = _catchments(marks, clients, solution.facility[clients])
        marks.add("catchment", marks.polygons(outlines), born, until=until)
    else:
        lines = marks.trips(clients, solution.facility[clients])
        marks.add("assignment", lines, born, until=until)


def _catchments(marks: Marks, clients: Indices, sites: Indices) -> list[Floats]:
    """The convex hull of each site and its clients."""
    if not len(clients):
        return []
    used, group = np.unique(sites, return_inverse=True)
    points = np.vstack([marks.placement.clients[clients], marks.placement.facilities[used]])
    owner = np.concatenate([group, np.arange(len(used))])
    order = np.argsort(owner, kind="stable")
    hulls = shapely.convex_hull(shapely.linestrings(points[order], indices=owner[order]))
    return [shapely.get_coordinates(hull) for hull in hulls if hull.length]

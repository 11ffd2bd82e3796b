"""Turns a GIS layer of lines into a graph, with each point attached to its nearest spot on one."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pmatmed.formats import systems
from pmatmed.formats.networks.graph import Graph
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.metrics import PointSpace, unit_vectors

_SAME_CORNER = 1e-9
"""Corners join if they differ by less than about this share of the network's extent."""


class Segments(NamedTuple):
    """The straight pieces of all lines."""

    corners: Floats
    ends: Indices
    """For each segment, its two rows of `corners`."""
    feature: Indices
    """For each segment, the index of its feature."""


class Attachment(NamedTuple):
    """For each point, its nearest spot on a line."""

    segment: Indices
    share: Floats
    """How far along that segment the spot is, from 0 to 1."""
    spots: Floats


def split_lines(parts: Any, features: Indices, reproject: Callable[[Floats], Floats]) -> Segments:
    """`parts` are shapely LineStrings, and `features` says which feature each belongs to."""
    import shapely

    given, part = shapely.get_coordinates(parts, return_index=True)
    cell = _SAME_CORNER * (np.ptp(given, axis=0).max() or 1)
    snapped = np.round((given - given[0]) / cell) @ [1, 1j]
    _, first, corner = np.unique(snapped, return_index=True, return_inverse=True)
    starts = np.flatnonzero(part[:-1] == part[1:])
    ends = np.column_stack([corner[starts], corner[starts + 1]])
    return Segments(reproject(given[first]), ends, features[part[starts]])


def lengths_between(starts: Floats, ends: Floats, metric: str, units_per_km: float) -> Floats:
    each = np.arange(len(starts))
    return PointSpace(metric, starts, ends, units_per_km=units_per_km).pairs(each, each)


def attach(points: Floats, segments: Segments, *, globe: bool) -> Attachment:
    import shapely

    flat, corners = points, segments.corners
    if globe:
        # A stereographic map keeps angles, so the spot that is nearest on it is so on the ground.
        x, y, z = unit_vectors(points).mean(axis=0)
        lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        sphere, plane = "+proj=longlat +R=1e6", f"+proj=stere +lon_0={lon} +lat_0={lat} +R=1e6"
        flat, corners = (systems.transformed(each, sphere, plane) for each in (points, corners))
    tree = shapely.STRtree(shapely.linestrings(corners[segments.ends]))
    segment = tree.query_nearest(shapely.points(flat), all_matches=False)[1]
    start, end = corners[segments.ends[segment]].transpose(1, 0, 2)
    squared = ((end - start) ** 2).sum(axis=1)
    share = np.clip(
        ((flat - start) * (end - start)).sum(axis=1) / np.where(squared, squared, 1), 0, 1
    )
    spots = start + share[:, None] * (end - start)
    return Attachment(segment, share, systems.transformed(spots, plane, sphere) if globe else spots)


def attached_graph(
    segments: Segments, lengths: Floats, attachment: Attachment, ways: Floats
) -> tuple[Graph, Indices]:
    """The graph, and each point's node. `ways` are the lengths from the points to their spots.

    Each spot becomes a node that splits its segment, and each point a leaf on its spot.
    """
    segment, share, _ = attachment
    corners, count = len(segments.corners), len(segment)
    spots, leaves = corners + np.arange(count), corners + count + np.arange(count)
    every = np.arange(len(lengths))
    # All nodes on each segment, from its start to its end. Each is linked to the next.
    on = np.concatenate([every, segment, every])
    at = np.concatenate([np.zeros(len(every)), share, np.ones(len(every))])
    node = np.concatenate([segments.ends[:, 0], spots, segments.ends[:, 1]])
    order = np.lexsort((at, on))
    on, at, node = on[order], at[order], node[order]
    steps = np.flatnonzero(on[:-1] == on[1:])
    ends = np.vstack(
        [np.column_stack([node[steps], node[steps + 1]]), np.column_stack([spots, leaves])]
    )
    along = (at[steps + 1] - at[steps]) * lengths[on[steps]]
    return Graph(corners + 2 * count, ends, np.concatenate([along, ways])), leaves

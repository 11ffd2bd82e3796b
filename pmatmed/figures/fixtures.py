"""What stays in the picture through every step: the points' areas, and pins on the kept sites."""

import numpy as np
import shapely

from pmatmed.figures.layout import Layout
from pmatmed.figures.marks import Marks
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.points import Client, Facility

_MOST_CORNERS = 40_000
_MOST_RINGS = _MOST_CORNERS // 8


def draw_fixtures(marks: Marks, instance: Instance) -> list[str]:
    """Returns the layers that it drew on."""
    layout, before = marks.layout, len(marks.items)
    if not areas_left_out(instance, layout):
        marks.add("area", marks.polygons(_simplified(_rings(instance), layout)), bright=[])
    marks.add("kept", marks.shapes("pin", layout.facilities[instance.kept]))
    return [mark["layer"] for mark in marks.items[before:]]


def areas_left_out(instance: Instance, layout: Layout) -> bool:
    """Whether there are shapes, but too many to draw or no true places to draw them at."""
    return len(_rings(instance)) > (0 if layout.approximate else _MOST_RINGS)


def _rings(instance: Instance) -> list[Floats]:
    points: list[Client | Facility] = [*instance.clients, *instance.facilities]
    shapes = [point.shape for point in points if point.shape]
    return [ring[:, :2] for shape in shapes for rings in shape.polygons for ring in rings]


def _simplified(rings: list[Floats], layout: Layout) -> list[Floats]:
    """The outlines in the picture, with no more corners than the canvas can redraw in a drag."""
    if not rings:
        return []
    corners = layout.frame.project(np.vstack(rings))
    owner = np.repeat(np.arange(len(rings)), [*map(len, rings)])
    lines = shapely.linestrings(corners, indices=owner)
    tolerance = np.ptp(corners, axis=0).max() / 1e5 or 1.0
    while shapely.get_num_coordinates(lines).sum() > _MOST_CORNERS:
        lines, tolerance = (
            shapely.simplify(lines, tolerance, preserve_topology=False),
            2 * tolerance,
        )
    return [shapely.get_coordinates(line) for line in np.asarray(lines)]

"""What stays in the picture through every step: the points' areas, and pins on the kept sites."""

from collections.abc import Iterator

import numpy as np
import shapely

from pmatmed.explain.scene.marks import Marks
from pmatmed.geo.placement import Placement
from pmatmed.geo.simplification import as_lines, simplified
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.points import Client, Facility

_MOST_CORNERS = 40_000
_MOST_RINGS = _MOST_CORNERS // 8


def draw_static(marks: Marks, instance: Instance) -> list[str]:
    """Draw the areas and the pins, and return the names of the layers used."""
    placement, before = marks.placement, len(marks.items)
    if not areas_left_out(instance, placement):
        marks.add("area", marks.polygons(_outlines(instance, placement)), bright=[])
    marks.add("kept", marks.shapes("pin", placement.facilities[instance.kept]))
    return [mark["layer"] for mark in marks.items[before:]]


def areas_left_out(instance: Instance, placement: Placement) -> bool:
    """Whether points have areas that are not drawn: too many, or without true coordinates."""
    return sum(map(_count, _points(instance))) > (_MOST_RINGS if placement.grounded else 0)


def client_outlines(instance: Instance, placement: Placement) -> list[int] | None:
    """How many shapes of the layer `area` are each client's; None if no client's is drawn."""
    counts = [*map(_count, instance.clients)]
    return counts if any(counts) and not areas_left_out(instance, placement) else None


def _points(instance: Instance) -> list[Client | Facility]:
    return [*instance.clients, *instance.facilities]


def _count(point: Client | Facility) -> int:
    return sum(map(len, point.shape.polygons)) if point.shape else 0


def _rings(instance: Instance) -> Iterator[tuple[Floats, bool]]:
    """Each ring, and whether it is an outer one."""
    for point in _points(instance):
        for rings in point.shape.polygons if point.shape else ():
            yield from ((ring, not place) for place, ring in enumerate(rings))


def _outlines(instance: Instance, placement: Placement) -> list[Floats]:
    """The simplified rings. Outer rings run anticlockwise and holes clockwise, as a fill needs."""
    if not (rings := [*_rings(instance)]):
        return []
    lines = shapely.transform(as_lines([ring for ring, _ in rings]), placement.projection.project)
    backward = shapely.is_ccw(lines) != np.array([outer for _, outer in rings])
    lines[backward] = shapely.reverse(lines[backward])
    tolerance = np.ptp(shapely.get_coordinates(lines), axis=0).max() / 1e5 or 1.0
    return simplified(lines, tolerance, _MOST_CORNERS, keep_all=True)

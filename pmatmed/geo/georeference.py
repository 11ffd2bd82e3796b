"""Locates an instance's coordinates on the globe."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from pmatmed.errors import InputError
from pmatmed.formats.systems import WGS84, find_system, is_geographic, transformed
from pmatmed.geo.atlas import store
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.points import Client, Facility


def system_of(instance: Instance) -> str | None:
    """The coordinate system of x and y; None for a bare plane or an unknown `crs`."""
    return WGS84 if instance.geographic else _projected_system(instance.crs)


@lru_cache(maxsize=32)
def _projected_system(crs: str) -> str | None:
    if not re.search(r"[:\[=]|^\d+$", crs):  # PROJ would take seconds to guess at a name
        return None
    try:
        transformed(np.zeros((2, 2)), system := find_system(crs), WGS84)
    except InputError:  # no such system, or one of another planet
        return None
    return None if is_geographic(system) else system


def degrees_of(instance: Instance, points: Sequence[Client | Facility]) -> Floats:
    """Rows of longitude and latitude; NaN for a point that has no place on the globe."""
    return _degrees(instance, coordinates(points))


def on_land(instance: Instance, spots: Floats) -> Flags:
    """Whether each (x, y) row is on land. All are, if the instance has no place on the globe."""
    degrees = _degrees(instance, spots)
    if (ashore := np.isnan(degrees[:, 0])).all():
        return ashore
    longitude, latitude = (degrees[:, 0] + 180) % 360 - 180, degrees[:, 1]
    box = shapely.box(*(f(axis) for f in (np.nanmin, np.nanmax) for axis in (longitude, latitude)))
    land = store.layer("land")
    for island in land[shapely.intersects(shapely.envelope(land), box)]:
        ashore |= shapely.intersects_xy(
            shapely.clip_by_rect(island, *box.bounds), longitude, latitude
        )
    return ashore


def _degrees(instance: Instance, spots: Floats) -> Floats:
    system = system_of(instance)
    if system is None or not len(spots):
        return np.full_like(spots, np.nan)
    spots = transformed(spots, system, WGS84)
    return np.where((abs(spots) <= (360, 90)).all(axis=1, keepdims=True), spots, np.nan)

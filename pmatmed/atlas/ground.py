"""Where on the globe an instance's coordinates are."""

from collections.abc import Sequence

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.systems import WGS84, find_system, is_geographic, transformed
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.points import Client, Facility


def system_of(instance: Instance) -> str | None:
    """The system of x and y. None is a plane that is nowhere, as with a `crs` that is not known."""
    if instance.geographic:
        return WGS84
    try:
        system = find_system(instance.crs) if instance.crs else None
        if system:
            transformed(np.zeros((2, 2)), system, WGS84)
    except InputError:  # no such system, or one of another planet
        return None
    return None if system is None or is_geographic(system) else system


def degrees_of(instance: Instance, points: Sequence[Client | Facility]) -> Floats:
    """Rows of longitude and latitude; NaN for a point that has no place on the globe."""
    spots, system = coordinates(points), system_of(instance)
    if system is None or not len(spots):
        return np.full_like(spots, np.nan)
    spots = transformed(spots, system, WGS84)
    return np.where((abs(spots) <= (360, 90)).all(axis=1, keepdims=True), spots, np.nan)

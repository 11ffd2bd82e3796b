"""Coordinate systems, through pyproj. A system is the text that names it, such as EPSG:27700."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.model.arrays import Floats
from pmatmed.model.crs_text import without_files
from pmatmed.model.fields import shown

WGS84 = "EPSG:4326"

_UNITS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_OPTION = in_command("--crs", "Coordinate system")
_LONGEST_TEXT = 100_000


def find_system(text: str, source: str = _OPTION) -> str:
    """The shortest name of the system that `text` gives as a code, WKT, PROJJSON or PROJ string."""
    text = f"EPSG:{text}" if (text := text.strip()).isdecimal() else text
    if text.upper() in (WGS84, "OGC:CRS84"):  # the usual case needs no pyproj
        return WGS84
    from pyproj.exceptions import CRSError

    try:
        crs = _crs(text) if len(text) <= _LONGEST_TEXT else None
    except (CRSError, ValueError):
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f"{source}: {shown(text)} is not a known geographic or projected coordinate system. "
            "An EPSG code, such as 4326 or 27700, names one."
        )
    code = crs.to_authority(min_confidence=100)
    name = ":".join(code) if code else str(crs.to_wkt())
    return WGS84 if name == "OGC:CRS84" else name


def is_geographic(system: str) -> bool:
    return system == WGS84 or bool(_crs(system).is_geographic)


def is_in_degrees(system: str) -> bool:
    """Whether its numbers are degrees from Greenwich. Some old systems count grads from Paris."""
    return system == WGS84 or (
        is_geographic(system)
        and math.isclose(_crs(system).axis_info[0].unit_conversion_factor, math.radians(1))
        and not _crs(system).prime_meridian.longitude
    )


def system_name(system: str) -> str:
    name = "WGS 84" if system == WGS84 else _crs(system).name
    return f"{name} ({system})" if len(system) < 30 else shown(name)


def system_unit(system: str) -> tuple[str, float]:
    """A projected system's unit, and its length in metres."""
    axis = _crs(system).axis_info[0]
    return _UNITS.get(axis.unit_name, axis.unit_name), axis.unit_conversion_factor


def transformed(points: Floats, source: str, target: str) -> Floats:
    """Transform (east, north) rows. A point that `target` cannot represent becomes non-finite."""
    if source == target:
        return points
    east, north = _transformer(source, target).transform(*points.T.tolist())
    return np.column_stack([east, north])


def distortion(points: Floats, system: str) -> float:
    """The system's largest relative error in length at the points, against the ellipsoid."""
    from pyproj import Geod

    points = points[:: max(1, len(points) // 2000)]
    step = 10 / system_unit(system)[1]
    here, worst = transformed(points, system, WGS84), 0.0
    for angle in np.linspace(0, np.pi, 8, endpoint=False):
        there = transformed(points + step * np.array([np.cos(angle), np.sin(angle)]), system, WGS84)
        ground = np.array(Geod(ellps="WGS84").inv(*here.T.tolist(), *there.T.tolist())[2])
        worst = max(worst, float(np.abs(10 / ground[ground > 0] - 1).max(initial=0)))
    return worst


@lru_cache(maxsize=32)
def _crs(system: str) -> Any:
    from pyproj import CRS

    crs = CRS.from_user_input(without_files(system))
    return crs.to_2d() if len(crs.axis_info) > 2 else crs


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Any:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(_crs(source), _crs(target), always_xy=True)
    except ProjError:
        raise InputError(
            f"There is no way from {system_name(source)} to {system_name(target)}."
        ) from None

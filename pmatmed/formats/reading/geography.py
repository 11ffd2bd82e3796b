"""Finds each table's coordinate system, and brings all the points into one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.formats import systems
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.doubts import MORE_OPTIONS, Doubt, one_of
from pmatmed.formats.reading.options import PLANE, Options
from pmatmed.formats.reading.points import PointRecords, Record
from pmatmed.formats.systems import WGS84
from pmatmed.model.arrays import Floats
from pmatmed.model.units import metres_in, ratio
from pmatmed.model.wording import counted, percent

_TOLERATED_DISTORTION = 0.01
_CRS = in_command(" (--crs CODE)", f" ({MORE_OPTIONS})")
_Source = tuple[PointRecords, str | None]
"""Points and their coordinate system. None is a plane with no place on the globe."""


def settle_geography(
    tables: Sequence[PointRecords], options: Options, account: Account, *, measured: bool
) -> Record:
    """Reproject the records to the first table's system. Returns the document's metric and `crs`.

    `measured` says whether lengths come from the coordinates, and not from a table.
    """
    stated = options.crs and (
        PLANE if options.crs.lower() == PLANE else systems.find_system(options.crs)
    )
    sources = [(p, _system_of(p, stated, account)) for p in tables if p.placed]
    if stated and all(system != (None if stated == PLANE else stated) for _, system in sources):
        reason = "no table has coordinates that need it"
        account.warn(
            "", f"{in_command('--crs', 'The system')} {options.crs} was not used: {reason}."
        )
    for points, system in sources:
        _check_range(points, system)
    target = _common_system(sources, account)
    for points, system in sources:
        if system and target and system != target:
            _reproject(points, system, target)
            old, new = systems.system_name(system), systems.system_name(target)
            account.read(points.table.sheet.name, f"its points were brought from {old} to {new}.")
    placed = [points for points, _ in sources]
    fields = _metric_fields(placed, target, options, account, measured=measured) if placed else {}
    for points in placed:
        _shapes_to_geojson(points, account)
    return fields if measured else {"coordinates": "plane", **fields, "metric": "matrix"}


def _system_of(points: PointRecords, stated: str | None, account: Account) -> str | None:
    table = points.table
    grid, columns = table.sheet.grid, tuple(table.chosen[name][0] for name in table.axes)
    # The file's system applies, unless `--column x=longitude` asks for its degrees as a plane.
    if grid.crs and grid.axes == columns and points.degrees == systems.is_geographic(grid.crs):
        return grid.crs
    if points.srid:
        return systems.find_system(points.srid, grid.name)
    places = _coordinates(points)
    in_range = bool((abs(places) <= (360, 90)).all())
    if stated == PLANE:
        return WGS84 if points.degrees and in_range and grid.axes != columns else None
    if stated and (not points.degrees or not in_range or systems.is_geographic(stated)):
        return stated
    if points.degrees:
        return WGS84
    # Whole numbers, as in a worked example, are unlikely to be degrees.
    if (abs(places) <= (180, 90)).all():
        fractional = (places != places.round()).any()
        if table.axes == ("geometry",) and fractional:
            account.warn(
                grid.name,
                "its positions name no system, and were taken as degrees."
                + in_command(" --crs CODE states another, and --crs plane none."),
                _degrees_or_plane(0),
            )
            return WGS84
        doubtful = "x and y were taken as a plane, but could be degrees." + in_command(
            " If they are longitude and latitude, say so (--crs 4326)."
        )
        if fractional:
            account.warn(grid.name, doubtful, _degrees_or_plane(1))
        else:
            account.read(grid.name, doubtful)
    return None


def _degrees_or_plane(assumed: int) -> Doubt:
    systems_by_label = {"Longitude and latitude": "4326", "A flat plane": PLANE}
    return one_of("What are the coordinates?", "crs", systems_by_label, assumed)


def _check_range(points: PointRecords, system: str | None) -> None:
    if not system or not systems.is_in_degrees(system):
        return
    table = points.table
    for place, axis in np.argwhere(abs(_coordinates(points)) > (360, 90))[:1]:
        value = points.records[place]["xy"[axis]]
        raise table.sheet.error(
            points.rows[place],
            table.chosen[table.axes[-axis]][0],
            f"{value:.12g} is not a {('longitude', 'latitude')[axis]}. Are the two swapped"
            f"{in_command(' (--column)')}, or in a projected system{_CRS}?",
        )


def _common_system(sources: list[_Source], account: Account) -> str | None:
    known = [(points, system) for points, system in sources if system]
    if not known:
        return None
    name, system = known[0][0].table.sheet.name, known[0][1]
    for points in (points for points, own in sources if own is None):
        if systems.is_geographic(system):
            raise InputError(
                f"Of {name} and {points.table.sheet.name}, one has longitude and latitude and the "
                f"other x and y. Say which system x and y are in{_CRS}."
            )
        account.warn(
            points.table.sheet.name,
            "it names no system, so it shares that of "
            f"{name}{in_command('; --crs CODE states another')}.",
        )
    return WGS84 if systems.is_geographic(system) and not systems.is_in_degrees(system) else system


def _metric_fields(
    tables: list[PointRecords],
    system: str | None,
    options: Options,
    account: Account,
    *,
    measured: bool,
) -> Record:
    way = "along the lines" if options.network else "straight lines"

    def tell(where: str, lengths: str) -> None:
        use = lengths if measured else "they are only drawn"
        account.read("", f"Coordinates are {where}; {use}.")

    if system is None:
        unit = _unit_of_axes(tables) if measured else ""
        tell("a plane", f"lengths are {way}, in {unit or 'the unit of x and y'}")
        return {"metric": "euclidean"} | ({"unit": unit} if unit else {})
    name = systems.system_name(system)
    if systems.is_geographic(system):
        tell(
            f"longitude and latitude in {name}",
            "lengths are km " + (way if options.network else "on the globe"),
        )
        return {"metric": "haversine"} if measured else {"coordinates": "lonlat"}
    unit, metres = systems.system_unit(system)
    places = np.concatenate([*map(_coordinates, tables)])
    if not np.isfinite(systems.transformed(places, system, WGS84)).all():
        account.warn("", f"Some points lie outside {name}, so it is taken as a plane off the map.")
        return {"metric": "euclidean"}
    if not measured or (error := systems.distortion(places, system)) <= _TOLERATED_DISTORTION:
        tell(f"in {name}", f"lengths are {way}, in {unit}")
        return {"metric": "euclidean", "crs": system} | ({"unit": unit} if measured else {})
    for points in tables:
        _reproject(points, system, WGS84)
    where = f"in {name}, which distorts lengths here by up to {percent(error)}"
    tell(where, f"lengths are measured on the ground instead, in {unit}")
    return {"metric": "haversine", "unit": unit, "units_per_km": 1000 / metres}


def _unit_of_axes(tables: Sequence[PointRecords]) -> str:
    """The length that headers such as 'x (m)' state. Coordinates in others are converted to it."""
    common = ""
    for points in tables:
        table = points.table
        for key, axis in zip("xy", table.axes, strict=False):
            if metres_in(unit := table.sheet.unit(table.chosen[axis][0])) and axis == key:
                common = common or unit
                for record in points.records if unit != common else ():
                    record[key] *= ratio(unit, common) or 1
    return common


def _coordinates(points: PointRecords) -> Floats:
    return np.array([(record["x"], record["y"]) for record in points.records], dtype=float)


def _reproject(points: PointRecords, source: str, target: str) -> None:
    moved, table = systems.transformed(_coordinates(points), source, target), points.table
    for place in np.flatnonzero(~np.isfinite(moved).all(axis=1))[:1]:
        raise table.sheet.error(
            points.rows[place],
            table.chosen[table.axes[0]][0],
            f"this point of {systems.system_name(source)} has no place in "
            f"{systems.system_name(target)}. Is the system right{_CRS}?",
        )
    for record, (x, y) in zip(points.records, moved.tolist(), strict=True):
        record["x"], record["y"] = x, y
        if "shape" in record:
            record["shape"] = _reprojected_area(record["shape"], source, target)


def _reprojected_area(area: Any, source: str, target: str) -> Any:
    import shapely

    return shapely.transform(area, lambda corners: systems.transformed(corners, source, target))


def _shapes_to_geojson(points: PointRecords, account: Account) -> None:
    shaped = [record for record in points.records if "shape" in record]
    for record in shaped:
        record["shape"] = record["shape"].__geo_interface__
    if shaped:
        account.read(
            points.table.sheet.name,
            f"each of {counted(len(shaped), 'polygon')} is measured from its centroid, or from a "
            "point inside it where the centroid is not. The outlines are kept for drawing.",
        )

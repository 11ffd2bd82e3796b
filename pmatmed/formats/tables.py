"""An instance from the user's own tables. The app and the command both come through here."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from pmatmed.errors import InputError
from pmatmed.formats.columns import Columns, fields_of, map_columns
from pmatmed.formats.distance_sheets import facility_ids, read_distances
from pmatmed.formats.files import File, open_file
from pmatmed.formats.sheets import Row, Sheet, read_sheet
from pmatmed.formats.workbooks import is_workbook, worksheet_names
from pmatmed.model.edits import with_radius_rule
from pmatmed.model.fields import shown
from pmatmed.model.instance import FORMAT, VERSION, Instance
from pmatmed.model.limits import MAX_POINTS
from pmatmed.model.wording import listed

EVERY_GROUP = "*"
_NO_LIMIT = {"", "inf", "infinity", "∞", "none", "na", "n/a", "null", "-"}
_TOTALS = re.compile(r"(grand |sub)?totals?:?|sum:?", re.IGNORECASE)
_Record = dict[str, Any]
_Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Choices:
    """What the tables do not say."""

    k: int | None = None
    capacities: Mapping[str, int] = field(default_factory=dict)
    """By group. A group that is not listed has the capacity of `EVERY_GROUP`, or no limit."""


def load_tables(
    clients: _Path,
    facilities: _Path | None = None,
    distances: _Path | None = None,
    *,
    k: int | None = None,
    capacities: Mapping[str, int] | None = None,
    radius: float | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read CSV, TSV, XLSX or GeoJSON files as `pmatmed solve` does (see docs/files.md)."""
    paths = {"clients": clients, "facilities": facilities, "distances": distances}
    files = {role: open_file(path, encoding) for role, path in paths.items() if path is not None}
    sheets = read_sheets(files, decimal)
    instance = build_instance(
        sheets, map_columns(sheets, columns or {}), Choices(k, capacities or {})
    )
    return instance if radius is None else with_radius_rule(instance, type="uniform", length=radius)


def read_sheets(files: Mapping[str, File], decimal: str | None = None) -> dict[str, Sheet]:
    """A table for each role. The clients' workbook may hold the others, under those names."""
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is '.' or ',', not {shown(decimal)}.")
    inside = worksheet_names(files["clients"]) if is_workbook(files["clients"]) else []
    roles = [r for r in ("clients", "facilities", "distances") if r in files or r in inside]
    return {role: read_sheet(files.get(role, files["clients"]), role, decimal) for role in roles}


def build_instance(sheets: Mapping[str, Sheet], columns: Columns, choices: Choices) -> Instance:
    for question in columns.doubts.values():
        raise InputError(question)
    table = sheets.get("distances")
    points = {
        role: _points(sheets, role, columns) for role in ("clients", "facilities") if role in sheets
    }
    clients = [_only(point, "radius", "demand", "community") for point in points["clients"]]
    sites = [_only(point, "cost", "group") for point in points.get("facilities", points["clients"])]
    globe = {columns.one(role, "lon") is not None for role in points if "x" in points[role][0]}
    if len(globe) > 1:
        raise InputError(
            f"Of {sheets['clients'].name} and {sheets['facilities'].name}, one has longitude and "
            "latitude and the other x and y. Give both the same kind of coordinates."
        )
    document: _Record = {"format": FORMAT, "version": VERSION}
    document["name"] = PurePath(sheets["clients"].name).stem
    if table is None:
        document["metric"] = "haversine" if True in globe else "euclidean"
    else:
        ids = [client["id"] for client in clients]
        if "facilities" not in sheets:
            known = {site["id"]: site for site in sites}
            sites = [known.get(name, {"id": name}) for name in facility_ids(table, columns, ids)]
        document["metric"], document["coordinates"] = (
            "matrix",
            "lonlat" if True in globe else "plane",
        )
        document["distances"] = read_distances(table, columns, ids, [site["id"] for site in sites])
    matroid = _matroid(sites, choices)
    return Instance.from_dict(
        document | {"clients": clients, "facilities": sites, "matroid": matroid}
    )


def describe(sheets: Mapping[str, Sheet], columns: Columns) -> list[str]:
    """How each table was read, so that no guess goes unseen."""
    lines = []
    for role, sheet in sheets.items():
        used = {
            name: places for (r, name), places in columns.chosen.items() if r == role and places
        }
        parts = [
            f"{name} from {'+'.join(map(sheet.title, used[name]))}"
            for name in fields_of(role, sheets)
            if name in used
        ]
        if role == "clients" and "demand" not in used:
            parts.append("no demand column, so each counts 1")
        lines += [*sheet.notes, f"{sheet.name}: {', '.join(parts) or 'a wide table of distances'}."]
    return lines


def _points(sheets: Mapping[str, Sheet], role: str, columns: Columns) -> list[_Record]:
    sheet = sheets[role]
    place = {
        name: c
        for name in fields_of(role, sheets)[1:]
        if (c := columns.one(role, name)) is not None
    }
    axes = next((pair for pair in (("lon", "lat"), ("x", "y")) if {*pair} <= {*place}), None)
    if axes is None and "distances" not in sheets:
        raise InputError(
            f"{sheet.name}: there are no coordinates among the columns {listed(sheet.header, 15)}. "
            "Name them (--column x=HEADER --column y=HEADER, or lon and lat), or add a table of "
            "distances."
        )
    id_columns = columns.chosen[role, "id"]
    points: list[_Record] = []
    first_row: dict[str, int] = {}
    for row in sheet.rows():
        if len(points) == MAX_POINTS:
            raise InputError(f"{sheet.name}: it has over {MAX_POINTS:,} rows, the limit.")
        name = (
            "".join(row.cells[column] for column in id_columns)
            if id_columns
            else str(len(points) + 1)
        )
        if not name:
            raise sheet.error(row, id_columns[0], "the id is empty.")
        if _TOTALS.fullmatch(row.cells[0]) or _TOTALS.fullmatch(name):
            raise sheet.error(row, 0, "this looks like a row of totals. Delete it, or rename it.")
        if first_row.setdefault(name, row.number) != row.number:
            raise sheet.error(
                row,
                id_columns[0],
                f"the id {shown(name)} is in row {first_row[name]} too. Rename one, or take ids "
                "from another column (--column id=HEADER; with no header, rows are numbered).",
            )
        position = _position(sheet, row, axes, place) if axes else {}
        points.append({"id": name, **position, **_attributes(sheet, row, place)})
    return points


def _position(sheet: Sheet, row: Row, axes: tuple[str, str], place: Mapping[str, int]) -> _Record:
    position = {}
    for key, axis in zip("xy", axes, strict=True):
        position[key] = value = sheet.number(row, place[axis], signed=True)
        if abs(value) > {"lon": 360, "lat": 90}.get(axis, abs(value)):
            word = "longitude" if axis == "lon" else "latitude"
            raise sheet.error(row, place[axis], f"{row.cells[place[axis]]} is not a {word}.")
    return position


def _attributes(sheet: Sheet, row: Row, place: Mapping[str, int]) -> _Record:
    record: _Record = {}
    for name, column in place.items():
        cell = row.cells[column]
        if name in ("community", "group"):
            record[name] = str(cell)
        elif name in ("demand", "cost") or (name == "radius" and cell.lower() not in _NO_LIMIT):
            record[name] = sheet.number(row, column)
    return record


def _only(point: _Record, *names: str) -> _Record:
    return {key: point[key] for key in ("id", "x", "y", *names) if key in point}


def _matroid(sites: list[_Record], choices: Choices) -> _Record:
    if not choices.capacities:
        return {"type": "uniform", "rank": len(sites) if choices.k is None else choices.k}
    for site in sites:
        if not site.get("group"):
            raise InputError(
                f"Capacities were given, but the facility {shown(site['id'])} has no group. Fill "
                "it in, or name the column of groups (--column group=HEADER)."
            )
    sizes = Counter(site["group"] for site in sites)
    for group in choices.capacities:
        if group not in sizes and group != EVERY_GROUP:
            raise InputError(
                f"There is no group {shown(group)}; the groups are {listed(sizes, 15)}."
            )
    given = choices.capacities
    capacities = {
        group: given.get(group, given.get(EVERY_GROUP, size)) for group, size in sizes.items()
    }
    return {"type": "partition", "capacities": capacities, "total": choices.k}

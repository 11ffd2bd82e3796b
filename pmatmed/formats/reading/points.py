"""Reads the rows of a point table as the records of an instance document."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from pmatmed.errors import InputError, in_command
from pmatmed.formats.grids.grid import AreaCell, Row
from pmatmed.formats.headers import fits, is_id_like
from pmatmed.formats.numbers import NumberParser, is_blank, is_duration, is_missing
from pmatmed.formats.reading.account import Account, named_rows
from pmatmed.formats.reading.cell_parsers import (
    is_east_first,
    read_position,
    site_status,
    yes_or_no,
)
from pmatmed.formats.reading.columns import PointTable
from pmatmed.formats.reading.doubts import MORE_OPTIONS, Answer, Doubt
from pmatmed.formats.reading.options import Options
from pmatmed.model.fields import shown
from pmatmed.model.points import FEW_VALUES, SOURCE_COLUMNS

Record = dict[str, Any]

ATTRIBUTES = ("radius", "demand", "community", "cost", "group", "keep")
_OTHER_IDS = "Mend it, or take ids from another column" + in_command(
    " (--column id=HEADER; with no header, rows are numbered).", f", {MORE_OPTIONS}."
)
_MOST_KEPT = 12
_WHEN_EMPTY = {"radius": "no limit", "keep": "no", "community": "none", "group": "none"}


@dataclass
class PointRecords:
    table: PointTable
    records: list[Record]
    """Until `settle_geography`, x and y are in the table's system and `shape` is shapely's.

    `keep` may be "competitor", until such sites are taken out.
    """
    rows: list[Row]
    degrees: bool = False
    """Whether the headers or the cells say that x and y are longitude and latitude."""
    srid: str | None = None

    @property
    def placed(self) -> bool:
        return bool(self.records) and "x" in self.records[0]


def read_points(table: PointTable, options: Options, account: Account) -> PointRecords:
    sheet, id_columns = table.sheet, table.chosen["id"]
    points = PointRecords(table, [], [], degrees="lon" in table.axes)
    relevant = table.used | {c for c, header in enumerate(sheet.header) if is_id_like(header)}
    seen: dict[str, int] = {}
    skipped = []
    for row in sheet.rows():
        if table.used and not any(row.cells[column] for column in relevant):
            skipped.append(row.number)
            continue
        name = "".join(sheet.text(row, c) for c in id_columns) if id_columns else str(len(seen) + 1)
        if not name:
            raise sheet.error(row, id_columns[0], f"the id is empty. {_OTHER_IDS}")
        if any(
            word[-1:].isalpha() and fits(word, "total") for word in (row.cells[0].rstrip(":"), name)
        ):
            raise sheet.error(row, 0, "this looks like a row of totals. Delete it, or rename it.")
        if name in seen:
            problem = f"the id {shown(name)} is in row {seen[name]} too. {_OTHER_IDS}"
            raise sheet.error(row, id_columns[0], problem)
        seen[name] = row.number
        points.records.append({"id": name})
        points.rows.append(row)
    if not points.records:
        raise InputError(f"{sheet.name}: no row has anything in the columns used.")
    if skipped:
        account.note(sheet.name, f"passed over {named_rows(skipped)}, empty in the columns used.")
    if table.axes == ("geometry",):
        _read_geometries(points, account)
    elif table.axes:
        _read_coordinates(points)
    for name in ATTRIBUTES:
        if (column := table.one(name)) is not None:
            _read_attribute(points, name, column, options, account)
    if options.site_columns:
        _keep_few_valued(points)
    return points


def _keep_few_valued(points: PointRecords) -> None:
    """Keep the columns that sort the points into a few classes, and are not quantities."""
    table, sheet = points.table, points.table.sheet
    taken = {
        c for name, own in table.chosen.items() if name not in ("id", "community") for c in own
    }
    most = min(FEW_VALUES, len(points.records) - 1)
    columns = [
        column
        for column, stats in enumerate(sheet.columns)
        if column not in taken and sheet.header[column] and 1 < len(stats.values) <= most
    ]
    for record, row in zip(points.records, points.rows, strict=True) if columns else ():
        record[SOURCE_COLUMNS] = {sheet.titles[c]: str(row.cells[c]) for c in columns[:_MOST_KEPT]}


def fill_value(name: str, options: Options) -> Any:
    text, option = options.fill[name].strip(), in_command(f"--fill {name}", f"An empty {name}")
    if name in ("community", "group"):
        return text
    if name == "keep":
        if (answer := yes_or_no(text)) is None:
            raise InputError(f"{option}: {shown(text)} is not yes or no.")
        return answer
    try:
        value = NumberParser((), options.decimal or ".", "").read(text, 0)
    except ValueError:
        value = -1
    if value < 0:
        raise InputError(f"{option}: expected a number of at least 0, found {shown(text)}.")
    return value


def _read_coordinates(points: PointRecords) -> None:
    table = points.table
    for record, row in zip(points.records, points.rows, strict=True):
        for key, axis in zip("xy", table.axes, strict=True):
            record[key] = table.sheet.number(row, table.chosen[axis][0], signed=True)
        if isinstance(cell := row.cells[table.chosen[table.axes[0]][0]], AreaCell):
            record["shape"] = cell.area


def _read_geometries(points: PointRecords, account: Account) -> None:
    sheet, (column,) = points.table.sheet, points.table.chosen["geometry"]
    header, numbers = sheet.header[column], NumberParser((), ".", "")
    east_first, pairs = is_east_first(header), False
    for record, row in zip(points.records, points.rows, strict=True):
        cell = sheet.text(row, column)
        try:
            position = read_position(cell, header, east_first=east_first)
            record["x"], record["y"] = numbers.read(position.x, 0), numbers.read(position.y, 0)
        except ValueError as error:
            raise sheet.error(row, column, str(error)) from None
        if isinstance(position.x, AreaCell):
            record["shape"] = position.x.area
        if position.srid and points.srid not in (None, position.srid):
            raise sheet.error(row, column, f"its SRID is not that of the others, {points.srid}.")
        points.degrees |= position.degrees
        points.srid = position.srid or points.srid
        pairs |= position.is_pair
    if not pairs:
        return
    if not east_first and not points.degrees and any(abs(r["y"]) > 90 for r in points.records):
        east_first = True  # the first number cannot be a latitude
        for record in points.records:
            record["x"], record["y"] = record["y"], record["x"]
    order = "east, north" if east_first else "latitude, longitude"
    advice = "" if east_first or points.degrees else " A header such as 'lon, lat' turns it."
    account.read(sheet.name, f"the pairs in {shown(header)} are {order}.{advice}")


def _what_is_empty(name: str) -> Doubt:
    answers = [Answer(value, {"fill": {name: value}}) for value in "01"]
    return Doubt(f"What should an empty {name} count as?", answers)


def _read_attribute(
    points: PointRecords, name: str, column: int, options: Options, account: Account
) -> None:
    sheet = points.table.sheet
    is_label = name in ("community", "group")
    filler = fill_value(name, options) if name in options.fill else None
    gaps: defaultdict[str, list[int]] = defaultdict(list)
    for record, row in zip(points.records, points.rows, strict=True):
        cell = sheet.text(row, column)
        empty = not cell if is_label else is_missing(cell)
        if empty and filler is not None:
            record[name] = filler
            gaps[options.fill[name]].append(row.number)
        elif empty and name in _WHEN_EMPTY:
            gaps[_WHEN_EMPTY[name]].append(row.number)
        elif is_label:
            record[name] = str(cell)
        elif name == "keep":
            if (status := site_status(cell, sheet.header[column])) is None:
                raise sheet.error(row, column, f"{shown(cell)} is not yes or no.")
            record[name] = status
        elif name != "radius" or not is_blank(cell):
            advice = in_command(f" To fill such cells, give a value (--fill {name}=0).")
            remedy: Record = {"advice": advice, "doubt": _what_is_empty(name)} if empty else {}
            record[name] = sheet.number(row, column, **remedy)
    title = shown(sheet.titles[column])
    for meaning, numbers in gaps.items():
        rows = named_rows(numbers)
        account.note(sheet.name, f"{title} has no value in {rows}: taken as {meaning}.")
    if not is_label and any(is_duration(row.cells[column]) for row in points.rows):
        account.read(sheet.name, f"times in {title}, such as 1:05, are hours and minutes: 65 min.")

"""Extracts the points embedded in a distance table: its labels, and fields such as 'Demand'."""

from collections.abc import Iterator

from pmatmed.formats.grids.grid import Grid, Row
from pmatmed.formats.headers import folded
from pmatmed.formats.reading.columns import PointTable, map_columns
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import FIELDS, Options
from pmatmed.formats.reading.sheets import Sheet

_OF_CLIENTS = ("demand", "radius")


def embedded_table(layout: TableLayout, role: str, options: Options) -> PointTable:
    """A point table with a row for each label of `role`, and the fields that go with it."""
    side = layout.sides[role]
    in_column = layout.long or side is layout.down
    rows = [*(_from_columns(layout, side) if in_column else _from_rows(layout))]
    sheet = layout.sheet
    column_of = {title: column for column, title in enumerate(sheet.titles)} if in_column else {}
    units = [sheet.unit(column_of[title]) if title in column_of else "" for title in rows[0].cells]
    grid = Grid(sheet.name, lambda: iter(rows), True, sheet.grid.separator, column_units=units)
    embedded = Sheet(grid, sheet.numbers.mark)
    names = FIELDS[role][1:]
    if layout.long:  # a cost or a position here could be the client's, the site's or the trip's
        names = tuple(name for name in names if name in _OF_CLIENTS or options.headers(role, name))
    table = map_columns(embedded, role, names, options, guess_position=not layout.long)
    table.chosen["id"] = (0,)
    return table


def spare_columns(layout: TableLayout) -> list[int]:
    """The non-empty columns that hold neither labels nor distances."""
    used = layout.used
    return [c for c, stats in enumerate(layout.sheet.columns) if c not in used and stats.filled]


def _from_columns(layout: TableLayout, side: Side) -> Iterator[Row]:
    """A row for each label, with the spare columns that have a single value for each label."""
    sheet, spare = layout.sheet, spare_columns(layout)
    if layout.long:
        spare = [c for c in spare if 0 < len(sheet.columns[c].values) <= len(side.labels)]
    blanks = [""] * len(spare)
    found = {label: Row(k, [label, *blanks]) for k, label in enumerate(side.labels.all, 1)}
    seen: set[str] = set()
    varying: set[int] = set()
    for place, row in enumerate(sheet.rows() if spare else (), 1):
        label = str(place) if side.column is None else row.cells[side.column]
        if label in found:
            cells = [label, *(row.cells[column] for column in spare)]
            if label not in seen:
                seen.add(label)
                found[label] = Row(row.number, cells)
            elif layout.long and cells != found[label].cells:
                varying |= {k for k, cell in enumerate(cells) if cell != found[label].cells[k]}
    kept = [k for k in range(len(spare) + 1) if k not in varying]
    ids = "labels" if side.column is None else f"labels under {sheet.titles[side.column]}"
    header = [ids, *(sheet.titles[column] for column in spare)]
    yield Row(0, [header[k] for k in kept])
    spelled: dict[str, Row] = {}
    for label, row in found.items():
        spelled.setdefault(folded(label) if layout.long else label, row)
    yield from (Row(row.number, [row.cells[k] for k in kept]) for row in spelled.values())


def _from_rows(layout: TableLayout) -> Iterator[Row]:
    """A row for each column label of a wide table, with its cells of the metadata rows."""
    sheet, down = layout.sheet, layout.down
    rows = sheet.rows() if down.metadata else ()
    metadata = [row.cells for row in rows if row.cells[down.column or 0] in down.metadata]
    yield Row(0, ["labels", *(cells[down.column or 0] for cells in metadata)])
    columns = dict(zip(layout.column_labels, layout.lengths, strict=True))
    for number, (label, column) in enumerate(columns.items(), 1):
        yield Row(number, [label, *(cells[column] for cells in metadata)])

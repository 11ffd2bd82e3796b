"""The points as a table of distances itself gives them: its labels, and what its margins say."""

from collections.abc import Iterator

from pmatmed.formats.grids.grid import Grid, Row
from pmatmed.formats.headers import folded
from pmatmed.formats.reading.columns import Table, map_columns
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import FIELDS, Options
from pmatmed.formats.reading.sheets import Sheet


def carried_table(layout: TableLayout, role: str, options: Options) -> Table:
    """A row for each label of `role`. Its other columns keep the titles that they have there."""
    side = layout.clients if role == "clients" else layout.facilities
    read = _from_columns if layout.long or side is layout.down else _from_rows
    rows = [*read(layout, side)]
    sheet = layout.sheet
    grid = Grid(sheet.name, lambda: iter(rows), True, sheet.grid.separator)
    carried = Sheet(grid, sheet.numbers.mark)
    names = FIELDS[role][1:]
    if layout.long:  # a cost or a position in such a row may be of either end, or of the trip
        unasked = [n for n in names if n != "demand" and not options.headers(role, n)]
        names = tuple(name for name in names if name not in unasked)
    table = map_columns(carried, role, names, options, guess_place=not layout.long)
    table.chosen["id"] = (0,)
    return table


def spare_columns(layout: TableLayout) -> list[int]:
    """Those with something in them that are neither labels nor lengths."""
    used = {layout.clients.column, layout.facilities.column, *layout.lengths}
    return [c for c, tally in enumerate(layout.sheet.columns) if c not in used and tally.filled]


def _from_columns(layout: TableLayout, side: Side) -> Iterator[Row]:
    """Only a column that has one value for each label can be about those points."""
    sheet, spare = layout.sheet, spare_columns(layout)
    if layout.long:
        spare = [c for c in spare if 0 < len(sheet.columns[c].values) <= len(side.labels)]
    found = {
        label: Row(k, [label, *[""] * len(spare)]) for k, label in enumerate(side.labels.all, 1)
    }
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


def _from_rows(layout: TableLayout, side: Side) -> Iterator[Row]:
    """The margin rows of a wide table, turned into columns."""
    sheet, down = layout.sheet, layout.down
    rows = sheet.rows() if down.margin else ()
    margin = [row.cells for row in rows if row.cells[down.column or 0] in down.margin]
    yield Row(0, ["labels", *(cells[down.column or 0] for cells in margin)])
    labels = side.labels.all if side.invented else [sheet.header[c] for c in layout.lengths]
    columns = dict(zip(labels, layout.lengths, strict=True))
    for number, (label, column) in enumerate(columns.items(), 1):
        yield Row(number, [label, *(cells[column] for cells in margin)])

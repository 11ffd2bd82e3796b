"""Refuses a table that is past a limit while its rows are still being read."""

from collections.abc import Iterator, Sequence

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import Grid, Row
from pmatmed.formats.grids.worksheets import MAX_SHEET_ROWS
from pmatmed.model.limits import MAX_POINTS, MAX_TABLE_PAIRS

_EXTRA = 1000
"""Room for the rows and columns of a table that are not points: titles, notes, totals."""
_REPEATS = 10
"""How often, on average, a long table may list one pair before it is taken for something else."""


def filled_rows(grid: Grid) -> Iterator[Row]:
    """The grid's rows that are not empty. A spreadsheet may export a whole sheet of empty ones."""
    empty_rows = empty_cells = filled = 0
    for row in grid.rows():
        if any(row.cells):
            filled += 1
            yield row
            continue
        empty_rows, empty_cells = empty_rows + 1, empty_cells + len(row.cells)
        if empty_rows > MAX_SHEET_ROWS + filled or empty_cells > MAX_TABLE_PAIRS:
            raise InputError(
                f"{grid.name}: its empty rows are past the limit of {MAX_SHEET_ROWS:,} rows or "
                f"{MAX_TABLE_PAIRS:,} cells."
            )


def check_set_aside(name: str, rows: int) -> None:
    if rows > MAX_POINTS:
        raise InputError(f"{name}: over {MAX_POINTS:,} rows are headers or notes, the limit.")


def check_padding(name: str, cells: int) -> None:
    if cells > MAX_TABLE_PAIRS:
        raise InputError(f"{name}: its short rows lack over {MAX_TABLE_PAIRS:,} cells, the limit.")


def check_width(name: str, width: int) -> None:
    if width > MAX_POINTS + _EXTRA:
        raise InputError(f"{name}: it has over {MAX_POINTS:,} columns, the limit.")


def check_height(name: str, height: int, distinct: Sequence[int], may_be_long: bool) -> None:
    """Only a long table of distances, with a row for each pair, has more rows than points.

    `distinct` has the number of different values in each column.
    """
    if height <= MAX_POINTS + _EXTRA:
        return
    *_, second, first = sorted([0, 0, *distinct])
    if not may_be_long or len(distinct) < 3 or height > _REPEATS * first * second:
        raise InputError(f"{name}: it has over {MAX_POINTS:,} rows, the limit.")
    if height > MAX_TABLE_PAIRS or height * len(distinct) > 8 * MAX_TABLE_PAIRS:
        raise InputError(
            f"{name}: it is past the limit of {MAX_TABLE_PAIRS:,} rows or "
            f"{8 * MAX_TABLE_PAIRS:,} cells."
        )

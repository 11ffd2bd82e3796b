"""Applies a worksheet's merged cells, formulas and hidden rows, for every workbook format."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import UNCOMPUTED, Grid, Row
from pmatmed.model.limits import MAX_TABLE_PAIRS
from pmatmed.model.wording import counted, listed

MAX_SHEET_ROWS, MAX_SHEET_COLUMNS = 1_048_576, 16_384
_MOST_CHARACTERS = 400_000_000
"""In all the cells of a worksheet. A shared or merged text counts once for each of its cells."""


class CellRange(NamedTuple):
    """A block of cells, with both ends included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{_letters(self.left)}{self.top}:{_letters(self.right)}{self.bottom}"


@dataclass
class WorksheetMetadata:
    merged: list[CellRange] = field(default_factory=list)
    uncomputed: dict[int, list[int]] = field(default_factory=dict)
    """By row, the columns of formulas that have no stored value."""
    hidden_rows: int = 0
    hidden_columns: int = 0


def worksheet_grid(
    name: str, values: Callable[[], Iterable[list[str]]], metadata: WorksheetMetadata
) -> Grid:
    """Build a worksheet's grid. `values` must start at cell A1 and leave out no row."""
    area = sum((r.bottom - r.top + 1) * (r.right - r.left + 1) for r in metadata.merged)
    if area > MAX_TABLE_PAIRS or any(r.right >= MAX_SHEET_COLUMNS for r in metadata.merged):
        raise InputError(f"{name}: its merged ranges cover over {MAX_TABLE_PAIRS:,} cells.")
    notes = []
    if metadata.merged:
        ranges = listed(map(str, sorted(metadata.merged)), 8)
        notes.append(f"merged cells were filled from their first: {ranges}.")
    for count, kind in ((metadata.hidden_rows, "row"), (metadata.hidden_columns, "column")):
        if count > 0:
            notes.append(f"read like the others: {counted(count, f'hidden {kind}')}.")
    return Grid(name, lambda: _rows(name, values(), metadata), notes=tuple(notes))


def _rows(name: str, values: Iterable[list[str]], metadata: WorksheetMetadata) -> Iterator[Row]:
    pending = sorted(metadata.merged, reverse=True)
    active: list[tuple[CellRange, str]] = []
    characters = 0
    for number, cells in enumerate(values, 1):
        if number > MAX_SHEET_ROWS:
            raise InputError(f"{name}: a worksheet has over {MAX_SHEET_ROWS:,} rows, the limit.")
        for column in metadata.uncomputed.get(number, ()):
            _put(cells, column, column, UNCOMPUTED)
        while pending and pending[-1].top <= number:
            merged = pending.pop()
            active.append((merged, cells[merged.left] if merged.left < len(cells) else ""))
        active = [(merged, value) for merged, value in active if number <= merged.bottom]
        for merged, value in active:
            _put(cells, merged.left, merged.right, value)
        while cells and not cells[-1]:
            cells.pop()
        if (characters := characters + sum(map(len, cells))) > _MOST_CHARACTERS:
            raise InputError(f"{name}: it holds over {_MOST_CHARACTERS:,} characters, the limit.")
        yield Row(number, cells)


def _put(cells: list[str], left: int, right: int, value: str) -> None:
    cells += [""] * (right + 1 - len(cells))
    cells[left : right + 1] = [value] * (right + 1 - left)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)

"""What all workbooks have beside their values: merged cells, formulas, hidden rows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import UNCOMPUTED, Grid, Row
from pmatmed.model.limits import MAX_TABLE_PAIRS
from pmatmed.model.wording import counted, listed

MOST_ROWS, MOST_SHEET_COLUMNS = 1_048_576, 16_384


class Range(NamedTuple):
    """Rows count from 1 and columns from 0, and both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{_letters(self.left)}{self.top}:{_letters(self.right)}{self.bottom}"


@dataclass
class Markup:
    merged: list[Range] = field(default_factory=list)
    uncomputed: dict[int, list[int]] = field(default_factory=dict)
    """By row, the columns of formulas that have no stored value."""
    hidden_rows: int = 0
    hidden_columns: int = 0


def worksheet_grid(name: str, values: Callable[[], Iterable[list[str]]], markup: Markup) -> Grid:
    """`values` gives every row from the first, each from its first column."""
    area = sum((r.bottom - r.top + 1) * (r.right - r.left + 1) for r in markup.merged)
    if area > MAX_TABLE_PAIRS or any(r.right >= MOST_SHEET_COLUMNS for r in markup.merged):
        raise InputError(f"{name}: its merged ranges cover over {MAX_TABLE_PAIRS:,} cells.")
    notes = []
    if markup.merged:
        ranges = listed(map(str, sorted(markup.merged)), 8)
        notes.append(f"merged cells were filled from their first: {ranges}.")
    for count, kind in ((markup.hidden_rows, "row"), (markup.hidden_columns, "column")):
        notes += [f"read like the others: {counted(count, f'hidden {kind}')}."] * (count > 0)
    return Grid(name, lambda: _rows(name, values(), markup), notes=tuple(notes))


def _rows(name: str, values: Iterable[list[str]], markup: Markup) -> Iterator[Row]:
    waiting = sorted(markup.merged, reverse=True)
    spreading: list[tuple[Range, str]] = []
    for number, cells in enumerate(values, 1):
        if number > MOST_ROWS:
            raise InputError(f"{name}: a worksheet has over {MOST_ROWS:,} rows.")
        for column in markup.uncomputed.get(number, ()):
            _put(cells, column, column, UNCOMPUTED)
        while waiting and waiting[-1].top <= number:
            merged = waiting.pop()
            spreading.append((merged, cells[merged.left] if merged.left < len(cells) else ""))
        spreading = [(merged, value) for merged, value in spreading if number <= merged.bottom]
        for merged, value in spreading:
            _put(cells, merged.left, merged.right, value)
        while cells and not cells[-1]:
            cells.pop()
        yield Row(number, cells)


def _put(cells: list[str], left: int, right: int, value: str) -> None:
    cells += [""] * (right + 1 - len(cells))
    cells[left : right + 1] = [value] * (right + 1 - left)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)

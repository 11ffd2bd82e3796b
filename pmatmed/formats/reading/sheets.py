"""Reads a grid as a table: finds its header and body, and counts what each column holds."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import Grid, Row, UncomputedFormula
from pmatmed.formats.headers import fits, is_id_like, is_known_header, stated_unit
from pmatmed.formats.numbers import AmbiguousNumber, NumberParser, is_blank, is_number
from pmatmed.formats.reading import size_limits
from pmatmed.formats.reading.account import named_rows
from pmatmed.formats.reading.doubts import Doubt, Unsettled, one_of
from pmatmed.formats.reading.special_rows import find_subheads, is_row_of_totals
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_POINTS

_TOP_ROWS = 200
"""How many rows are searched for the header."""
_CHUNK_CELLS = 200_000
_HELD_CELLS = 1_000_000
"""A table with up to this many cells is kept in memory."""
_PLAIN = str.maketrans("", "", "0123456789.")
_MARKS = {"The point": ".", "The comma": ","}
_FOOTNOTE = re.compile(r"(sources?|notes?|n\.?b\.?)\s*:|[*#†©]|```", re.IGNORECASE)


@dataclass
class ColumnStats:
    """Counts of the kinds of cell in one column."""

    numbers: int = 0
    words: int = 0
    blanks: int = 0
    """The cells that say NA or the like. Empty cells are not counted."""
    values: dict[str, None] = field(default_factory=dict)
    """The distinct values, in order."""
    has_values: bool = True
    """False once `values` has been dropped to save memory, as the column cannot hold ids."""

    @property
    def filled(self) -> int:
        return self.numbers + self.words + self.blanks

    @property
    def numeric(self) -> bool:
        """Whether the column is numeric. One repeated word may be a marker, as for no route."""
        if self.numbers >= self.words:
            return self.filled > 0
        words = (value for value in self.values if not is_number(value) and not is_blank(value))
        return self.numbers > 0 and self.has_values and len([*islice(words, 2)]) == 1

    def add(self, cells: tuple[str, ...]) -> None:
        if self.has_values:
            self.values |= dict.fromkeys(cells)
            self.values.pop("", None)
        if not "".join(cells).translate(_PLAIN):
            self.numbers += len(cells) - cells.count("")
            return
        for cell, count in Counter(cells).items():
            if not cell.translate(_PLAIN) or is_number(cell) or isinstance(cell, UncomputedFormula):
                self.numbers += count if cell else 0
            elif is_blank(cell):
                self.blanks += count
            else:
                self.words += count


class Sheet:
    def __init__(
        self,
        grid: Grid,
        decimal: str | None,
        *,
        headless: bool = False,
        of_points: bool = False,
        skip_totals: bool = False,
    ) -> None:
        """`of_points` says that the sheet is given as a table of points, and not of distances."""
        decimal = grid.decimal or decimal
        self.grid, self.name, self.decimal = grid, grid.name, decimal
        self.headless = headless or grid.headed is False
        top = [*islice(size_limits.filled_rows(grid), _TOP_ROWS)]
        if not top:
            raise InputError(f"{self.name}: the file is empty.")
        start = 0 if grid.headed is not None else _header_position([row.cells for row in top])
        self._first = top[start]
        self.header = self._header([row.cells for row in top[start + 1 :]])
        size_limits.check_width(self.name, len(self.header))
        self._may_be_long = not (of_points and any(fits(name, "x", "lon") for name in self.header))
        self.height = 0
        self.columns = [ColumnStats() for _ in self.header]
        self._held: list[Row] | None = None
        self._skipped = {"above the table": [row.number for row in top[:start]]}
        below = [] if self.headless or grid.headed else top[start + 1 :]
        subheads = find_subheads(self.header, below)
        self._skipped |= subheads.skipped
        self._header_end = max([self._first.number, *chain(*subheads.skipped.values())])
        self._units, self._skip_totals = grid.column_units or subheads.units, skip_totals
        sample = self._count_cells()
        self.numbers = NumberParser([row.cells for row in sample], decimal, grid.separator)
        self.sample = sample[:20]

    def rows(self) -> Iterator[Row]:
        """The rows of the body. A large table is read afresh each time."""
        return self._body({}) if self._held is None else iter(self._held)

    @cached_property
    def without_header(self) -> "Sheet":
        """The same cells, with the first row as data."""
        return Sheet(self.grid, self.decimal, headless=True)

    @cached_property
    def without_totals(self) -> "Sheet":
        """The same table without its rows of totals. In a long table they look like points."""
        texts = (column.values for column in self.columns if column.words)
        if not any(is_row_of_totals([value, ""]) for values in texts for value in values):
            return self
        rest = Sheet(self.grid, self.decimal, headless=self.headless, skip_totals=True)
        return rest if 2 * rest.height > self.height else self

    def unit(self, column: int) -> str:
        """The length or time that the column's header, or a row under it, states; or else ""."""
        return "".join(self._units[column : column + 1]) or stated_unit(self.header[column])

    @property
    def notes(self) -> list[str]:
        notes = (f"passed over {named_rows(n)}, {why}." for why, n in self._skipped.items() if n)
        return [*self.grid.notes, *notes]

    @cached_property
    def titles(self) -> list[str]:
        """For each column, a name that no other has."""
        uses = Counter(self.header)
        levels = self.grid.levels

        def place(column: int) -> str:
            if column >= levels:
                return f"column {column - levels + 1}"
            return "index" if levels == 1 else f"index {column + 1}"

        return [
            name if name and uses[name] == 1 else f"{name} ({place(column)})".strip()
            for column, name in enumerate(self.header)
        ]

    def is_unique(self, column: int) -> bool:
        """Whether every row has a value of its own there."""
        return len(self.columns[column].values) == self.height

    def require_rows(self) -> None:
        if not self.height:
            raise InputError(
                f"{self.name}: there are no rows below the header in row {self._first.number}."
            )

    def error(self, row: Row, column: int, problem: str, doubt: Doubt | None = None) -> InputError:
        title = shown(self.titles[column])
        return Unsettled(f"{self.name}, row {row.number}, column {title}: {problem}", doubt)

    def text(self, row: Row, column: int) -> str:
        if isinstance(row.cells[column], UncomputedFormula):
            raise self.error(
                row,
                column,
                "this formula has no stored value. Open the workbook in a spreadsheet program, "
                "let it calculate, and save it.",
            )
        return row.cells[column]

    def number(
        self,
        row: Row,
        column: int,
        *,
        signed: bool = False,
        advice: str = "",
        doubt: Doubt | None = None,
    ) -> float:
        """`advice` and `doubt` go with the error, if the cell is not a number that is allowed."""
        cell = self.text(row, column)
        try:
            value = self.numbers.read(cell, column)
        except AmbiguousNumber as error:
            marks = one_of("Which mark is the decimal one?", "decimal", _MARKS, None)
            raise self.error(row, column, str(error), marks) from None
        except ValueError as error:
            raise self.error(row, column, f"{error}{advice}", doubt) from None
        if value < 0 and not signed:
            raise self.error(row, column, f"cannot be negative, found {cell}.{advice}", doubt)
        return value

    def _header(self, below: list[list[str]]) -> list[str]:
        header = self._first.cells
        if self.headless:
            return [""] * max(map(len, [header, *below]))
        if any(isinstance(cell, UncomputedFormula) for cell in header):
            raise InputError(
                f"{self.name}, row {self._first.number}: a header is a formula with no stored "
                "value. Open the workbook in a spreadsheet program, and save it."
            )
        # R leaves the row names' column out of the header.
        one_short = below and all(len(cells) == len(header) + 1 and cells[-1] for cells in below)
        if one_short and (
            [cells[0] for cells in below] == [str(k + 1) for k in range(len(below))]
            or not any(map(is_known_header, header))
        ):
            return ["", *header]
        return [*header]

    def _body(self, skipped: dict[str, list[int]]) -> Iterator[Row]:
        """Yield the rows below the header, skipping empty rows, repeated headers and footnotes."""
        start, width = self._header_end - self.headless, len(self.header)
        footnotes: list[Row] = []
        previous, gaps, padding = start, 0, 0
        for row in size_limits.filled_rows(self.grid):
            number, cells = row
            if number <= start:
                continue
            if cells == self._first.cells and not self.headless:
                (repeats := skipped.setdefault("where the header is repeated", [])).append(number)
                size_limits.check_set_aside(self.name, len(repeats))
                continue
            if self._skip_totals and is_row_of_totals(cells):
                skipped.setdefault("of totals", []).append(number)
                continue
            gaps += (gap := number > previous + 1)
            previous = number
            if len(cells) != width:
                size_limits.check_padding(self.name, padding := padding + width - len(cells))
                row = self._fit_to_header(row)
                width = len(self.header)
            first = cells[0]
            if width > 1 and row.cells[1] in ("", first) and {*cells} <= {"", first}:
                set_apart = first.count(" ") > 1 and (bool(footnotes) or (gap and gaps == 1))
                if self.grid.headed is None and (set_apart or _FOOTNOTE.match(first)):
                    footnotes.append(row)
                    size_limits.check_set_aside(self.name, len(footnotes))
                    continue
            if footnotes:
                yield from footnotes
                footnotes = []
            yield row
        skipped["below the table"] = [row.number for row in footnotes]

    def _fit_to_header(self, row: Row) -> Row:
        width = len(self.header)
        if any(row.cells[width:]):
            if self.grid.separator:
                raise InputError(
                    f"{self.name}, row {row.number}: it has {len(row.cells)} cells, but the header "
                    f"has {width}. Is there a separator inside a value that has no quotes?"
                )
            self.header += [""] * (len(row.cells) - width)
            self.columns += [ColumnStats() for _ in row.cells[width:]]
            return row
        return Row(row.number, row.cells[:width] + [""] * (width - len(row.cells)))

    def _count_cells(self) -> list[Row]:
        """Count every cell. Returns the first rows, which are evidence for the decimal mark."""
        body = self._body(self._skipped)
        held: list[Row] = []
        while chunk := [*islice(body, max(20, _CHUNK_CELLS // len(self.header)))]:
            self.height += len(chunk)
            chunk = [*self._padded(chunk)]
            by_column = zip(*(row.cells for row in chunk), strict=True)
            for column, cells in zip(self.columns, by_column, strict=True):
                column.add(cells)
            distinct = [len(c.values) if c.has_values else self.height for c in self.columns]
            size_limits.check_height(self.name, self.height, distinct, self._may_be_long)
            if self.height * len(self.header) <= _HELD_CELLS or not held:
                held += chunk
            if self.height * len(self.header) > _HELD_CELLS:
                self._forget_values()
        held = [*self._padded(held)]
        self._held = held if len(held) == self.height else None
        return held[: max(40, 100_000 // len(self.header))]

    def _padded(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Pad rows to the header's width, which grows when a note is found beside the table."""
        return (
            row if len(row.cells) == len(self.header) else self._fit_to_header(row) for row in rows
        )

    def _forget_values(self) -> None:
        for place, column in enumerate(self.columns):
            if column.has_values:
                labels = place < 3 or len(self.header) <= 12 or column.words > column.numbers
                labels = labels or is_id_like(self.header[place])
                if not labels or len(column.values) > 5 * MAX_POINTS:
                    column.values, column.has_values = {}, False


def _header_position(rows: list[list[str]]) -> int:
    """Find the header: the row with the most known names, or else the first full-width row."""
    uses = Counter(place for cells in rows for place, cell in enumerate(cells) if cell)
    # Only the columns that most rows fill count, so that titles and side notes are ignored.
    most = max(uses.values())
    core = {place for place, count in uses.items() if 2 * count >= most}

    def span(cells: list[str]) -> int:
        inside = [cell for place, cell in enumerate(cells) if cell and place in core]
        merged_title = len(inside) > 1 and len({*inside}) == 1 and not is_number(inside[0])
        return 1 if merged_title else len(inside)

    spans = [*map(span, rows)]
    known = [len({*filter(is_known_header, cells)}) for cells in rows[:40]]
    if max(known) > 1 and spans[best := known.index(max(known))] > len(core) / 2:
        return best
    widest = max(spans)
    for position, cells in enumerate(rows):
        corner = min(core)
        cornerless = spans[position] == widest - 1 and (
            widest > 3 or not any(cells[: corner + 1]) or len(cells) == len(rows[-1]) - 1 > 1
        )
        bare = len(cells) > 1 and all(is_number(cell) or is_blank(cell) for cell in cells)
        if spans[position] == widest or cornerless or (bare and sum(map(is_number, cells)) > 0):
            return position
    return 0

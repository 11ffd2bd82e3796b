"""A table of text cells from a CSV, TSV, XLSX or GeoJSON file, however it was saved."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from pmatmed.errors import InputError
from pmatmed.formats.files import File, find_encoding, looks_like_json
from pmatmed.formats.geojson import feature_rows
from pmatmed.formats.headers import is_usual
from pmatmed.formats.numbers import Numbers
from pmatmed.formats.workbooks import is_workbook, worksheet_rows
from pmatmed.model.fields import shown

_Cells = Iterator[tuple[int, list[str]]]
_LOOK_AHEAD = 40
_LONGEST_LINE = 5_000_000
_SEPARATORS = "\t;|,"


class Row(NamedTuple):
    number: int
    """As the user's editor or spreadsheet counts it."""
    cells: list[str]


class Sheet:
    """A header and rows. The rows are read afresh each time, so a huge table is never held."""

    def __init__(
        self, name: str, source: Callable[[], _Cells], decimal: str | None, separator: str = ""
    ) -> None:
        self.name, self._source = name, source
        self.notes: list[str] = []
        top = [*islice(self._filled(), _LOOK_AHEAD)]
        if not top:
            raise InputError(f"{name}: the file is empty.")
        start = _header_position([row.cells for row in top])
        self._header_row, header = top[start]
        below = [row.cells for row in top[start + 1 :]]
        if not below:
            raise InputError(f"{name}: there are no rows below the header in row {top[start][0]}.")
        # R leaves the row names' column out of the header.
        if all(len(cells) == len(header) + 1 and cells[-1] for cells in below) and (
            [cells[0] for cells in below] == [str(k + 1) for k in range(len(below))]
            or not any(map(is_usual, header))
        ):
            header = ["", *header]
        self.header = header
        sample = islice(self.rows(), max(_LOOK_AHEAD, 100_000 // len(header)))
        self.sample = [*sample]
        self.numbers = Numbers([row.cells for row in self.sample], decimal, separator)

    def rows(self) -> Iterator[Row]:
        width = len(self.header)
        for row in self._filled():
            if row.number <= self._header_row or row.cells == self.header:
                continue
            if any(row.cells[width:]):
                raise InputError(
                    f"{self.name}, row {row.number}: it has {len(row.cells)} cells, but the header "
                    f"has {width}. Is there a separator inside a value that has no quotes?"
                )
            yield Row(row.number, row.cells[:width] + [""] * (width - len(row.cells)))

    def title(self, column: int) -> str:
        """A name for the column that no other has."""
        name = self.header[column]
        return (
            name
            if name and self.header.count(name) == 1
            else f"{name} (column {column + 1})".strip()
        )

    def error(self, row: Row, column: int, problem: str) -> InputError:
        return InputError(
            f"{self.name}, row {row.number}, column {shown(self.title(column))}: {problem}"
        )

    def number(self, row: Row, column: int, *, signed: bool = False) -> float:
        try:
            value = self.numbers.read(row.cells[column], column)
        except ValueError as error:
            raise self.error(row, column, str(error)) from None
        if value < 0 and not signed:
            raise self.error(row, column, f"cannot be negative, found {row.cells[column]}.")
        return value

    def _filled(self) -> Iterator[Row]:
        return (Row(number, cells) for number, cells in self._source() if any(cells))


def read_sheet(file: File, role: str, decimal: str | None = None) -> Sheet:
    """The table in `file`. In a workbook, a worksheet named for `role` comes before the first."""
    if is_workbook(file):
        return Sheet(file.name, lambda: worksheet_rows(file, role), decimal)
    if looks_like_json(file):
        features = feature_rows(file)
        return Sheet(file.name, lambda: enumerate(features), decimal)
    encoding, guessed = find_encoding(file)
    head = [*islice(_lines(file, encoding), _LOOK_AHEAD * 2)]
    declared = re.fullmatch(r'\s*"?sep=(.)"?[,;\t ]*\s*', head[0], re.IGNORECASE) if head else None
    separator = declared[1] if declared else _separator(head)

    def source() -> _Cells:
        lines = _lines(file, encoding)
        return _records(
            file, chain(["\n"], islice(lines, 1, None)) if declared else lines, separator
        )

    sheet = Sheet(file.name, source, decimal, separator)
    if guessed:
        sheet.notes.append(
            f"{file.name} is not UTF-8 and was read as {encoding}. If names look wrong, "
            "set the encoding (--encoding)."
        )
    return sheet


def _lines(file: File, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(file.data), encoding, errors="replace")
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise file.error(f"a line is longer than the limit of {_LONGEST_LINE:,} characters.")
        yield line.strip("\ufeff\x1a")


def _records(file: File, lines: Iterable[str], separator: str) -> _Cells:
    lines = (line.strip() for line in lines) if separator == " " else lines
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    try:
        for number, cells in enumerate(reader, 1):
            tidy = [*map(str.strip, cells)]
            if '="' in "".join(tidy):  # how spreadsheets are told that 007 is text
                tidy = [re.sub(r'^="(.*)"$', r"\1", cell) for cell in tidy]
            yield number, tidy
    except (csv.Error, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise file.error(
            f"row {number + 1} cannot be read; is a quotation mark left open?"
        ) from None


def _separator(head: list[str]) -> str:
    """The one that splits the most lines into the same number of cells."""

    def agreement(separator: str) -> tuple[int, int]:
        try:
            rows = [*csv.reader(head, delimiter=separator, skipinitialspace=True)]
        except csv.Error:
            return 0, 0
        usual = max((sum(map(is_usual, cells)) for cells in rows if len(cells) > 1), default=0)
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        return usual if usual > 1 else 0, max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best)[1] else " " if agreement(" ")[0] else ","


def _header_position(rows: list[list[str]]) -> int:
    """The header is the row with the most usual names, or else the first that is full."""
    usual = [sum(map(is_usual, cells)) for cells in rows]
    filled = [sum(map(bool, cells)) for cells in rows]
    widest = max(filled)
    if max(usual) > 1 and filled[best := usual.index(max(usual))] > widest / 2:
        return best
    for position, cells in enumerate(rows):
        cornerless = filled[position] == widest - 1 and (not cells[0] or widest > 3)
        if filled[position] == widest or cornerless:
            return position
    return 0

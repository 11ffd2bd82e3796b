"""The lengths in a table whose layout is settled, a row a client and a column a facility."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf, nan

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import Row
from pmatmed.formats.numbers import Numbers, is_blank, is_duration, is_missing
from pmatmed.formats.reading import account as words
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.arrays import Floats
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_MAGNITUDE
from pmatmed.model.wording import counted, listed

_Places = Mapping[str, int]
"""From a label to the place of its point."""


class Lengths:
    """Reads cells as lengths: NaN for one that gives nothing, and infinity for no route."""

    def __init__(self, sheet: Sheet, marks: Sequence[str]) -> None:
        self.sheet = sheet
        self.blanks: Counter[str] = Counter()
        """How often each way of giving no length was met."""
        self.durations = self.repeats = 0
        self._words = {mark.strip().lower() for mark in marks}
        self._values = {value for mark in marks if (value := _value(mark)) is not None}

    def one(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        if self.sheet.numbers.plain and cell.replace(".", "", 1).isdecimal() and len(cell) < 30:
            value = float(cell)
        elif (marked := cell.lower() in self._words) or is_blank(cell):
            self.blanks[cell] += 1
            return nan if is_missing(cell) and not marked else inf
        else:
            self.durations += is_duration(cell)
            value = self._checked(row, column)
        if value in self._values:
            self.blanks[f"{value:.15g}"] += 1
            return inf
        return value

    def many(self, row: Row, columns: Sequence[int]) -> Floats:
        """NumPy reads the plain numbers at once, and `one` whatever is left."""
        cells = [row.cells[column] for column in columns]
        values = np.full(len(cells), nan)
        if self.sheet.numbers.plain and "_" not in "".join(cells):
            with suppress(ValueError):
                values = np.array([float(cell) if cell[:1].isdigit() else nan for cell in cells])
        others = ~(values <= MAX_MAGNITUDE) | np.isin(values, [*self._values])
        for place in np.flatnonzero(others).tolist():
            values[place] = self.one(row, columns[place])
        return values

    def _checked(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        with suppress(ValueError):
            value = self.sheet.numbers.read(cell, column, most=inf)
            if value in self._values or 0 <= value <= MAX_MAGNITUDE:
                return value
        mark = cell if cell.isprintable() and " " not in cell and len(cell) < 30 else "VALUE"
        option = f"--no-route{'=' if mark[:1] == '-' and not mark[1:].isdigit() else ' '}{mark}"
        advice = f" If it stands for no route, say so ({option})."
        return self.sheet.number(row, column, advice=advice)


def _value(mark: str) -> float | None:
    try:
        return Numbers((), ".", "").read(mark.strip(), 0, most=inf)
    except ValueError:
        return None


def fill_table(
    layout: TableLayout,
    table: Floats,
    places: tuple[_Places, _Places],
    lengths: Lengths,
    account: Account,
) -> None:
    """`places` are the clients' and the facilities'. What the sheet does not give is untouched."""
    sheet = layout.sheet
    if layout.long:
        unnamed = _fill_long(layout, table, *places, lengths)
    elif layout.turned:
        unnamed = _fill_wide(layout, table.T, places[1], places[0], lengths)
    else:
        unnamed = _fill_wide(layout, table, *places, lengths)
    if unnamed:
        account.note(sheet.name, f"passed over {words.rows(unnamed)}, with no id.")
    if lengths.repeats:
        account.note(
            sheet.name, f"passed over {counted(lengths.repeats, 'exact repeat')} of a pair."
        )
    if lengths.durations:
        account.read(sheet.name, "times such as 1:05 or 1:05:00 are hours and minutes: 65 min.")


def spellings(blanks: Counter[str], omitted: int) -> str:
    """How the pairs with no length were written."""
    ways = [f"{count:,} {shown(cell) if cell else 'empty'}" for cell, count in blanks.most_common()]
    return listed([*ways, *([f"{omitted:,} left out"] * (omitted > 0))], 8)


def _fill_wide(
    layout: TableLayout, table: Floats, down: _Places, across: _Places, lengths: Lengths
) -> list[int]:
    sheet, side = layout.sheet, layout.down.column
    labels = layout.across.labels.all
    labels = labels if layout.across.invented else [sheet.header[c] for c in layout.lengths]
    known = {c: across[label] for c, label in zip(layout.lengths, labels, strict=True)
             if label in across}  # fmt: skip
    wanted, places = [*known], np.array([*known.values()], dtype=np.intp)
    if len(set(known.values())) < len(known):
        twice = sheet.header[wanted[int(np.argmax(np.bincount(places)[places] > 1))]]
        raise InputError(f"{sheet.name}: the column {shown(twice)} is repeated.")
    seen: dict[int, int] = {}
    unnamed = []
    for position, row in enumerate(sheet.rows(), 1):
        label = str(position) if side is None else sheet.text(row, side)
        if not label:
            if layout.down.join is None and any(row.cells[column] for column in wanted):
                raise sheet.error(row, side or 0, "the id is empty.")
            unnamed.append(row.number)
        elif (place := down.get(label)) is not None:
            if seen.setdefault(place, row.number) != row.number:
                raise sheet.error(row, side or 0, f"this id is in row {seen[place]} too.")
            table[place, places] = lengths.many(row, wanted)
    return unnamed


def _fill_long(
    layout: TableLayout, table: Floats, clients: _Places, facilities: _Places, lengths: Lengths
) -> list[int]:
    sheet, length = layout.sheet, layout.lengths[0]
    first, second = layout.clients.column or 0, layout.facilities.column or 0
    unnamed = []
    for row in sheet.rows():
        ends = sheet.text(row, first), sheet.text(row, second)
        if not all(ends):
            side = layout.facilities if ends[0] else layout.clients
            if side.join is None and row.cells[length]:
                raise sheet.error(row, side.column or 0, "the id is empty.")
            unnamed.append(row.number)
        elif None not in (pair := (clients.get(ends[0]), facilities.get(ends[1]))):
            value, before = lengths.one(row, length), table[pair]
            value = inf if value != value else value  # a row for the pair says that it was tried
            if before == before and before != value:
                earlier = "no route" if before == inf else f"{before:g}"
                raise sheet.error(
                    row,
                    length,
                    f"an earlier row gives {earlier} for the same pair. If these are the wrong "
                    "columns, name others (--column client=HEADER --column facility=HEADER).",
                )
            lengths.repeats += bool(before == before)
            table[pair] = value
    return unnamed

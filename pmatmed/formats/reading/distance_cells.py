"""Reads the cells of a distance table, once its layout is known, into a matrix."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf, nan

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.formats.grids.grid import Row
from pmatmed.formats.numbers import NumberParser, is_blank, is_duration, is_missing
from pmatmed.formats.reading.account import Account, named_rows
from pmatmed.formats.reading.doubts import MORE_OPTIONS, Doubt, flag, one_of
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.arrays import Floats
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_MAGNITUDE
from pmatmed.model.wording import counted, listed

_Places = Mapping[str, int]
"""Maps a label to the index of its point."""


class DistanceParser:
    """Parses cells as distances: NaN for a missing value, and infinity for no route."""

    def __init__(self, sheet: Sheet, marks: Sequence[str]) -> None:
        self.sheet, self._marks = sheet, marks
        self.blanks: Counter[str] = Counter()
        """How often each spelling of a missing value or of no route occurred."""
        self.durations = self.repeats = 0
        self._no_route_words = {mark.strip().lower() for mark in marks}
        self._no_route_values = {
            value for mark in marks if (value := _marker_value(mark)) is not None
        }

    def one(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        if self.sheet.numbers.plain and cell.replace(".", "", 1).isdecimal() and len(cell) < 30:
            value = float(cell)
        elif (marked := cell.lower() in self._no_route_words) or is_blank(cell):
            self.blanks[cell] += 1
            return nan if is_missing(cell) and not marked else inf
        else:
            self.durations += is_duration(cell)
            value = self._checked(row, column)
        if value in self._no_route_values:
            self.blanks[f"{value:.15g}"] += 1
            return inf
        return value

    def many(self, row: Row, columns: Sequence[int]) -> Floats:
        """Parse many cells of a row: plain numbers in bulk, and the others through `one`."""
        cells = [row.cells[column] for column in columns]
        values = np.full(len(cells), nan)
        if self.sheet.numbers.plain and "_" not in "".join(cells):
            with suppress(ValueError):
                values = np.array([float(cell) if cell[:1].isdigit() else nan for cell in cells])
        others = ~(values <= MAX_MAGNITUDE) | np.isin(values, [*self._no_route_values])
        for place in np.flatnonzero(others).tolist():
            values[place] = self.one(row, columns[place])
        return values

    def _checked(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        with suppress(ValueError):
            value = self.sheet.numbers.read(cell, column, most=inf)
            if value in self._no_route_values or 0 <= value <= MAX_MAGNITUDE:
                return value
        mark = cell if cell.isprintable() and len(cell) < 30 else "VALUE"
        advice = in_command(f" If it stands for no route, say so ({flag('no-route', mark)}).")
        doubt = is_it_no_route(cell, self._marks, None)
        return self.sheet.number(row, column, advice=advice, doubt=doubt)


def is_it_no_route(cell: str, marks: Sequence[str], assumed: int | None) -> Doubt:
    """`marks` are those that the user has given already."""
    meanings = {"Yes": (*marks, cell), "No": tuple(marks)}
    return one_of(f"Does {shown(cell)} mean that there is no route?", "no_route", meanings, assumed)


def _marker_value(mark: str) -> float | None:
    try:
        return NumberParser((), ".", "").read(mark.strip(), 0, most=inf)
    except ValueError:
        return None


def fill_table(
    layout: TableLayout,
    table: Floats,
    places: tuple[_Places, _Places],
    lengths: DistanceParser,
    account: Account,
) -> None:
    """Fill `table` in place. `places` has the clients' indices, then the facilities'."""
    sheet = layout.sheet
    if layout.long:
        unnamed = _fill_long(layout, table, *places, lengths)
    elif layout.transposed:
        unnamed = _fill_wide(layout, table.T, places[1], places[0], lengths)
    else:
        unnamed = _fill_wide(layout, table, *places, lengths)
    if unnamed:
        account.note(sheet.name, f"passed over {named_rows(unnamed)}, with no id.")
    if lengths.repeats:
        repeats = counted(lengths.repeats, "exact repeat")
        account.note(sheet.name, f"passed over {repeats} of a pair.")
    if lengths.durations:
        account.read(sheet.name, "times such as 1:05 or 1:05:00 are hours and minutes: 65 min.")


def spellings(blanks: Counter[str], omitted: int) -> str:
    """Describe how the pairs with no distance were written: "3 'NA' and 2 left out"."""
    ways = [f"{count:,} {shown(cell) if cell else 'empty'}" for cell, count in blanks.most_common()]
    return listed([*ways, f"{omitted:,} left out"] if omitted > 0 else ways, 8)


def _fill_wide(
    layout: TableLayout, table: Floats, down: _Places, across: _Places, lengths: DistanceParser
) -> list[int]:
    sheet, side = layout.sheet, layout.down.column
    columns = zip(layout.lengths, layout.column_labels, strict=True)
    known = {column: across[label] for column, label in columns if label in across}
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
    layout: TableLayout,
    table: Floats,
    clients: _Places,
    facilities: _Places,
    lengths: DistanceParser,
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
            value = inf if value != value else value  # a listed pair with no value has no route
            if before == before and before != value:
                earlier = "no route" if before == inf else f"{before:g}"
                raise sheet.error(
                    row,
                    length,
                    f"an earlier row gives {earlier} for the same pair. If these are the wrong "
                    "columns, name others"
                    + in_command(
                        " (--column client=HEADER --column facility=HEADER).", f", {MORE_OPTIONS}."
                    ),
                )
            lengths.repeats += bool(before == before)
            table[pair] = value
    return unnamed

"""Distances from a wide or a long table, joined to the points by id."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.columns import Columns
from pmatmed.formats.headers import folded
from pmatmed.formats.numbers import is_number
from pmatmed.formats.sheets import Row, Sheet
from pmatmed.model.arrays import Floats, frozen
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_MAGNITUDE, MAX_POINTS, check_size


class _Index(dict[str, int]):
    """Positions by id. Letter case is ignored where that leaves no doubt; -1 is unknown."""

    def __init__(self, ids: Sequence[str]) -> None:
        super().__init__(zip(ids, range(len(ids)), strict=True))
        loose = {folded(name): place for name, place in self.items()}
        self._folded = loose if len(loose) == len(ids) else {}

    def __missing__(self, name: str) -> int:
        return self._folded.get(folded(name), -1)


def facility_ids(sheet: Sheet, columns: Columns, clients: Sequence[str]) -> list[str]:
    """The facilities that the table of distances names."""
    long = _long_columns(sheet, columns)
    if long is None and not _transposed(sheet, clients):
        return [sheet.header[column] for column in _across(sheet)]
    found: dict[str, str] = {}
    column = long[1] if long else _side(sheet)
    for row in sheet.rows():
        if not (name := row.cells[column]):
            raise sheet.error(row, column, "the facility's id is empty.")
        found.setdefault(folded(name), name)
        if len(found) > MAX_POINTS:
            raise InputError(f"{sheet.name}: it names over {MAX_POINTS:,} facilities, the limit.")
    return [*found.values()]


def read_distances(
    sheet: Sheet, columns: Columns, clients: Sequence[str], facilities: Sequence[str]
) -> Floats:
    """A row a client and a column a facility. Ids that no point has are passed over."""
    check_size(len(clients), len(facilities), table=True)
    table = np.full((len(clients), len(facilities)), np.nan)
    if long := _long_columns(sheet, columns):
        _fill_long(sheet, long, table, _Index(clients), _Index(facilities))
    elif _transposed(sheet, clients):
        _fill_wide(sheet, table.T, _Index(facilities), _Index(clients))
    else:
        _fill_wide(sheet, table, _Index(clients), _Index(facilities))
    if np.isnan(table).any() and set(clients) == set(facilities):
        # Among the same points, one direction of a pair is enough.
        order = np.array([*map(_Index(facilities).__getitem__, clients)])
        square = table[:, order]
        square = np.where(np.isnan(square), square.T, square)
        np.fill_diagonal(square, np.nan_to_num(square.diagonal()))
        table[:, order] = square
    if (missing := np.isnan(table)).any():
        client, facility = divmod(int(missing.argmax()), len(facilities))
        raise InputError(
            f"{sheet.name}: there is no distance from the client {shown(clients[client])} to the "
            f"facility {shown(facilities[facility])} ({missing.sum():,} of {missing.size:,} pairs "
            "are missing). Do the ids match across the files?"
        )
    return frozen(table)


def _long_columns(sheet: Sheet, columns: Columns) -> tuple[int, int, int] | None:
    client, facility, distance = (
        columns.one("distances", f) for f in ("client", "facility", "distance")
    )
    if distance is None:
        return None
    if client is None or facility is None:
        raise InputError(f"{sheet.name}: a long table needs a client and a facility column.")
    return client, facility, distance


def _wordy(sheet: Sheet) -> list[int]:
    """The columns that hold words and no number."""
    top = sheet.sample[:20]
    return [
        column
        for column in range(len(sheet.header))
        if not any(is_number(row.cells[column]) for row in top)
        and any(row.cells[column] for row in top)
    ]


def _side(sheet: Sheet) -> int:
    """The column of a wide table that holds ids: the first with distinct words, or the first."""
    top = sheet.sample[:20]
    distinct = (c for c in _wordy(sheet) if len({row.cells[c] for row in top} - {""}) == len(top))
    return next(distinct, 0)


def _across(sheet: Sheet) -> list[int]:
    """The columns of a wide table that hold distances."""
    others = {_side(sheet), *_wordy(sheet)}
    return [column for column, name in enumerate(sheet.header) if name and column not in others]


def _transposed(sheet: Sheet, clients: Sequence[str]) -> bool:
    index = _Index(clients)
    side = _side(sheet)
    down = any(index[row.cells[side]] >= 0 for row in sheet.sample)
    return bool(not down and any(index[name] >= 0 for name in sheet.header[1:]))


def _fill_wide(sheet: Sheet, table: Floats, down: _Index, across: _Index) -> None:
    side = _side(sheet)
    wanted = [column for column in _across(sheet) if across[sheet.header[column]] >= 0]
    places = np.array([across[sheet.header[column]] for column in wanted], dtype=np.intp)
    if len(set(places.tolist())) < len(places):
        twice = sheet.header[wanted[int(np.argmax(np.bincount(places)[places] > 1))]]
        raise InputError(f"{sheet.name}: the column {shown(twice)} is repeated.")
    seen: dict[int, int] = {}
    for row in sheet.rows():
        if (place := down[row.cells[side]]) < 0:
            continue
        if seen.setdefault(place, row.number) != row.number:
            raise sheet.error(row, side, f"this id is in row {seen[place]} too.")
        table[place, places] = _numbers(sheet, row, wanted)


def _numbers(sheet: Sheet, row: Row, wanted: list[int]) -> Floats:
    cells = [row.cells[column] for column in wanted]
    with suppress(ValueError):
        if sheet.numbers.plain and "_" not in "".join(cells):
            values = np.array(cells, dtype=float)
            if ((values >= 0) & (values <= MAX_MAGNITUDE)).all():
                return values
    return np.array([sheet.number(row, c) if row.cells[c] else np.nan for c in wanted])


def _fill_long(
    sheet: Sheet, long: tuple[int, int, int], table: Floats, clients: _Index, facilities: _Index
) -> None:
    for row, client, facility in _known_pairs(sheet, long, clients, facilities):
        value, before = sheet.number(row, long[2]), table[client, facility]
        if before == before and before != value:
            raise sheet.error(row, long[2], f"an earlier row gives {before:g} for the same pair.")
        table[client, facility] = value


def _known_pairs(
    sheet: Sheet, long: tuple[int, int, int], clients: _Index, facilities: _Index
) -> Iterator[tuple[Row, int, int]]:
    for row in sheet.rows():
        client, facility = clients[row.cells[long[0]]], facilities[row.cells[long[1]]]
        if client >= 0 and facility >= 0:
            yield row, client, facility

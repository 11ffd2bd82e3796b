"""Distances from a wide or a long table, joined to the points by id."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.columns import Columns
from pmatmed.formats.sheets import Row, Sheet
from pmatmed.model.arrays import Floats, frozen
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_MAGNITUDE, MAX_POINTS, check_size


class _Index(dict[str, int]):
    """Positions by id. Letter case is ignored where that leaves no doubt; -1 is unknown."""

    def __init__(self, ids: Sequence[str]) -> None:
        super().__init__(zip(ids, range(len(ids)), strict=True))
        folded = {name.casefold(): place for name, place in self.items()}
        self._folded = folded if len(folded) == len(ids) else {}

    def __missing__(self, name: str) -> int:
        return self._folded.get(name.casefold(), -1)


def facility_ids(sheet: Sheet, columns: Columns, clients: Sequence[str]) -> list[str]:
    """The facilities that the table of distances names."""
    long = _long_columns(sheet, columns)
    if long is None and not _transposed(sheet, clients):
        return [name for name in sheet.header[_side(sheet) + 1 :] if name]
    found: dict[str, None] = {}
    for row in sheet.rows():
        found[row.cells[long[1] if long else _side(sheet)]] = None
        if len(found) > MAX_POINTS:
            raise InputError(f"{sheet.name}: it names over {MAX_POINTS:,} facilities, the limit.")
    return [name for name in found if name]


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


def _side(sheet: Sheet) -> int:
    """The column of a wide table that holds ids: the first, unless that only counts the rows."""
    counting = [row.cells[0] for row in sheet.sample[:3]] in (["1", "2", "3"], ["0", "1", "2"])
    wordy = len(sheet.header) > 2 and any(c.isalpha() for c in sheet.sample[0].cells[1].strip("eE"))
    return int(not sheet.header[0] and counting and wordy)


def _transposed(sheet: Sheet, clients: Sequence[str]) -> bool:
    index = _Index(clients)
    down = np.mean([index[row.cells[_side(sheet)]] >= 0 for row in sheet.sample])
    return bool(down == 0 and any(index[name] >= 0 for name in sheet.header[1:]))


def _fill_wide(sheet: Sheet, table: Floats, down: _Index, across: _Index) -> None:
    side = _side(sheet)
    wanted = [c for c, name in enumerate(sheet.header) if c > side and across[name] >= 0]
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

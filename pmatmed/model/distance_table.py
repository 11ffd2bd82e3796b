"""The `distances` and `client_distances` fields of an instance. No route is infinity."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import inf
from types import NoneType
from typing import Any

import numpy as np

from pmatmed.model import fields
from pmatmed.model.arrays import Floats, blocks, frozen
from pmatmed.model.limits import MAX_MAGNITUDE, check_size
from pmatmed.model.metrics import TableSpace
from pmatmed.model.tolerances import within


def read_table_space(
    document: Mapping[str, Any], clients: int, facilities: int, version: int
) -> TableSpace:
    given = fields.required(document, "distances", "instance with metric 'matrix'")
    distances = _table(given, "distances", (clients, facilities), "facility", version)
    if document.get("client_distances") is None:
        return TableSpace(distances, None)
    check_size(clients, clients, table=True)
    given = document["client_distances"]
    among = _table(given, "client_distances", (clients, clients), "client", version)
    if (bad := np.flatnonzero(among.diagonal())).size:
        fields.fail(f"client_distances[{bad[0]}][{bad[0]}]", "a client is 0 from itself.")
    for rows in blocks(np.arange(clients), clients):
        if (uneven := np.argwhere(~within(among[rows], among[:, rows].T))).size:
            row, column = rows[uneven[0, 0]], uneven[0, 1]
            there = "no route" if among[row, column] == inf else f"{among[row, column]:g}"
            fields.fail(
                f"client_distances[{row}][{column}]",
                f"{there} differs from the way back, {among[column, row]:g}.",
            )
    return TableSpace(distances, among)


def table_rows(table: Floats) -> list[list[float | None]]:
    """A table as JSON holds it: null where there is no route."""
    cells = np.where(np.isinf(table), np.array(None), table) if np.isinf(table).any() else table
    rows: list[list[float | None]] = cells.tolist()
    return rows


def _table(value: object, place: str, shape: tuple[int, int], column: str, version: int) -> Floats:
    height, width = shape
    if isinstance(value, np.ndarray) and value.shape == shape and value.dtype.kind in "fiu":
        # A read-only array of floats is shared, so that edits do not copy a large table.
        table = value.astype(float, copy=value.flags.writeable)
    else:
        rows = fields.sequence(value.tolist() if isinstance(value, np.ndarray) else value, place)
        if len(rows) != height:
            fields.fail(place, f"expected {height} rows, one a client, found {len(rows)}.")
        table = np.empty((height, width))
        for index, entry in enumerate(rows):
            here = f"{place}[{index}]"
            row = fields.sequence(entry.tolist() if isinstance(entry, np.ndarray) else entry, here)
            if len(row) != width:
                fields.fail(here, f"expected {width} numbers, one a {column}, found {len(row)}.")
            table[index] = _row(row, here, version)
    if table.size and not (table.min() >= 0 and table.max() <= MAX_MAGNITUDE):
        sound = (table >= 0) & ((table <= MAX_MAGNITUDE) | (np.isinf(table) & (version > 1)))
        for row_at, column_at in np.argwhere(~sound)[:1]:
            fields.number(float(table[row_at, column_at]), f"{place}[{row_at}][{column_at}]")
    return frozen(table)


def _row(cells: Sequence[Any], place: str, version: int) -> Floats:
    kinds = set(map(type, cells))
    if version > 1 and NoneType in kinds:
        cells, kinds = [inf if cell is None else cell for cell in cells], kinds - {NoneType}
    if kinds <= {float, int}:
        with suppress(OverflowError):
            return np.array(cells, dtype=float)
    return np.array([_cell(cell, f"{place}[{at}]", version) for at, cell in enumerate(cells)])


def _cell(cell: object, place: str, version: int) -> float:
    if cell is None:
        fields.fail(place, "expected a number, found null. For no route, make the version 2.")
    no_route = version > 1 and isinstance(cell, float) and cell == inf
    return inf if no_route else fields.number(cell, place)

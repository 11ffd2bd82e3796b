"""The `distances` and `client_distances` fields of an instance."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pmatmed.model import fields
from pmatmed.model.arrays import Floats, blocks, frozen
from pmatmed.model.limits import MAX_MAGNITUDE, check_size
from pmatmed.model.metrics import TableSpace
from pmatmed.model.tolerances import within


def read_table_space(document: Mapping[str, Any], clients: int, facilities: int) -> TableSpace:
    given = fields.required(document, "distances", "instance with metric 'matrix'")
    distances = _table(given, "distances", clients, facilities, "facility")
    if document.get("client_distances") is None:
        return TableSpace(distances, None)
    check_size(clients, clients, table=True)
    among = _table(document["client_distances"], "client_distances", clients, clients, "client")
    if (bad := np.flatnonzero(among.diagonal())).size:
        fields.fail(f"client_distances[{bad[0]}][{bad[0]}]", "a client is 0 from itself.")
    for rows in blocks(np.arange(clients), clients):
        if (uneven := np.argwhere(~within(among[rows], among[:, rows].T))).size:
            row, column = rows[uneven[0, 0]], uneven[0, 1]
            fields.fail(
                f"client_distances[{row}][{column}]",
                f"{among[row, column]:g} differs from the way back, {among[column, row]:g}.",
            )
    return TableSpace(distances, among)


def _table(value: object, place: str, height: int, width: int, column: str) -> Floats:
    if (
        isinstance(value, np.ndarray)
        and value.shape == (height, width)
        and value.dtype.kind in "fiu"
    ):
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
            if not set(map(type, row)) <= {float, int} or max(map(abs, row), default=0) > 1e300:
                row = [fields.number(cell, f"{here}[{at}]") for at, cell in enumerate(row)]
            table[index] = row
    if table.size and not (table.min() >= 0 and table.max() <= MAX_MAGNITUDE):
        row_at, column_at = np.argwhere(~((table >= 0) & (table <= MAX_MAGNITUDE)))[0]
        fields.number(float(table[row_at, column_at]), f"{place}[{row_at}][{column_at}]")
    return frozen(table)

"""Reads the JSON table of a routing engine such as OSRM: rows of numbers, with no labels."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from pmatmed.formats.files import File
from pmatmed.formats.grids.grid import Dataset, Grid, Row, SheetRef, cell_text, sheet_name

TABLES = {"durations": "s", "times": "s", "distances": ""}
"""The unit of each kind of table. Times are always seconds; distances vary by engine."""


def read_router_json(file: File, document: Any) -> Dataset:
    if isinstance(document, dict) and isinstance(document.get("sources_to_targets"), dict):
        document = document["sources_to_targets"]
    members = document if isinstance(document, dict) else {"distances": document}
    tables = {key: members[key] for key in TABLES if members.get(key) is not None}
    if not tables:
        raise file.error(
            "this JSON is neither GeoJSON nor a router's table, with 'durations' or 'distances'."
        )

    def grid(key: str) -> Grid:
        table = tables[key]
        if not isinstance(table, list) or not all(isinstance(row, list) for row in table):
            raise file.error("expected GeoJSON, or a router's table as a list of rows of numbers.")
        if len(set(map(len, table))) > 1:
            raise file.error(f"the rows of '{key}' differ in length.")

        def rows() -> Iterator[Row]:
            for number, row in enumerate(table, 1):
                yield Row(number, ["null" if cell is None else cell_text(cell) for cell in row])

        name = sheet_name(file.name, "table", key, len(tables))
        return Grid(name, rows, False, unit=TABLES[key], bare=True)

    refs = tuple(SheetRef(key, partial(grid, key)) for key in tables)
    places = [key for key in ("sources", "destinations") if members.get(key)]
    notes = tuple(f"passed over its '{key}', which hold no ids." for key in places)
    return Dataset(file.name, refs, "table", alternatives=True, notes=notes)

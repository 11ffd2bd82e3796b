"""The JSON that a router returns for a table: rows of lengths, with no labels."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from pmatmed.formats.files import File
from pmatmed.formats.grids.grid import Book, Grid, Page, Row, cell_text, page_name

TABLES = {"durations": "s", "times": "s", "distances": ""}
"""Each with its unit. Routers agree on seconds, but distances may be metres, km or miles."""


def router_book(file: File, document: Any) -> Book:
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

        name = page_name(file.name, "table", key, len(tables))
        return Grid(name, rows, False, unit=TABLES[key], bare=True)

    pages = tuple(Page(key, partial(grid, key)) for key in tables)
    places = [key for key in ("sources", "destinations") if members.get(key)]
    notes = tuple(f"passed over its '{key}', which hold no ids." for key in places)
    return Book(file.name, pages, "table", alternatives=True, notes=notes)

"""Recognises rows that are not data: units or parameters under the header, and totals."""

from collections.abc import Sequence
from typing import NamedTuple

from pmatmed.formats.grids.grid import Row
from pmatmed.formats.headers import COORDINATES, fits, is_known_header, is_unit, unit_named
from pmatmed.formats.numbers import is_blank, is_number

_MOST_SUBHEADS = 3
_WIDEST = 500
"""Only this many columns are looked at."""


class Subheads(NamedTuple):
    skipped: dict[str, list[int]]
    """The rows' numbers, by what the account says of them."""
    units: Sequence[str]
    """Each column's length or time, or "", if there is a row of units."""


def find_subheads(header: Sequence[str], below: Sequence[Row]) -> Subheads:
    """Look for rows of units or parameters among the first of the rows `below` the header."""
    skipped: dict[str, list[int]] = {}
    units: Sequence[str] = ()
    width = min(len(header), _WIDEST)
    rows = [(row.cells + [""] * width)[:width] for row in below[: _MOST_SUBHEADS + 10]]
    for at, cells in enumerate(rows[: min(_MOST_SUBHEADS, len(rows) - 1)]):
        later = rows[max(at + 1, min(_MOST_SUBHEADS, len(rows) - 1)) :]
        if _holds_units(cells, later):
            units, why = [*map(unit_named, below[at].cells)], "which holds units"
        elif _holds_parameters(header[:width], cells, later):
            why = "which has no name or position, and may hold parameters"
        else:
            break
        skipped.setdefault(why, []).append(below[at].number)
    return Subheads(skipped, units)


def _holds_units(cells: Sequence[str], later: Sequence[Sequence[str]]) -> bool:
    """Whether the columns of numbers have no number here, and at least one has a unit."""
    numeric = [c for c in range(len(cells)) if any(is_number(row[c]) for row in later)]
    if any(is_number(cells[column]) for column in numeric):
        return False
    words = [cells[column] for column in numeric if not is_blank(cells[column])]
    bracketed = words and all(word[0] + word[-1] in ("()", "[]") for word in words)
    return bool(bracketed or (words and not cells[0])) or any(map(is_unit, words))


def _holds_parameters(
    header: Sequence[str], cells: Sequence[str], later: Sequence[Sequence[str]]
) -> bool:
    """Whether, in a table of points, the row lacks the name and position that later rows have."""
    names = [c for c, title in enumerate(header) if fits(title, "id")] or [0]
    position = [c for c, title in enumerate(header) if fits(title, *COORDINATES)]
    if not position and ("" not in cells[1:] or sum(map(is_known_header, header)) < 2):
        return False
    return all(not cells[c] and all(row[c] for row in later) for c in (*names, *position))


def is_row_of_totals(cells: Sequence[str]) -> bool:
    """Whether a cell says 'Total' or, beside an empty one as in a spreadsheet, 'Ash Total'."""
    words = [cell for cell in cells if cell and not cell[-1].isdigit() and len(cell) < 100]
    if "" in cells:
        words += [word.rpartition(" ")[2] for word in words]
    return any(fits(word, "total") for word in words)

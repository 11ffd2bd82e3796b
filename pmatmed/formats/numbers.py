"""Parses numbers as people type them: 1 234,5, 1,234.50, 1.234,5, or 0:12:30 for 12.5 minutes."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

from pmatmed.errors import in_command
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_MAGNITUDE

_DECORATION = re.compile(r"^[$€£¥]\s*|(?<!\s)\s*+[$€£¥]$|(?<=\d)[\s'’](?=\d{3}(?!\d))")
_GROUPED = {".": r"[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}", ",": r"[1-9]\d{0,2}(?:\.\d{3})+"}
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:\{mark}\d*)?|\{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )
    for mark, grouped in _GROUPED.items()
}
_CLOCK = re.compile(
    r"(?:(\d{1,6}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII
)
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "<null>", "none", "-", "–", "—"}
_INFINITIES = {"inf", "+inf", "infinity", "∞", "no route", "unreachable"}


class NumberCell(str):
    """A cell that its file stores as a number. A '.' in it is always a decimal point."""

    __slots__ = ()


class AmbiguousNumber(ValueError):
    """A number whose value depends on which mark is the decimal one."""


class NumberParser:
    """Parses a table's numbers. An ambiguous 1,234 follows its column, or else the whole table."""

    def __init__(
        self, sample: Sequence[Sequence[str]], decimal: str | None, separator: str
    ) -> None:
        self._decimal, self._separator = decimal, separator
        self._columns = [
            set().union(*map(_implied_mark, set(column))) for column in zip(*sample, strict=True)
        ]
        self._table: set[str] = set().union(*self._columns)

    @property
    def mark(self) -> str | None:
        """The decimal mark, if the user or the whole table settles it."""
        return self._decimal or (next(iter(self._table)) if len(self._table) == 1 else None)

    @cached_property
    def plain(self) -> bool:
        """Whether the decimal mark is '.', so that Python's `float` reads the cells correctly."""
        if self._decimal:
            return self._decimal == "."
        return self._table == {"."} or (not self._table and self._separator != ";")

    def read(self, cell: str, column: int, most: float = MAX_MAGNITUDE) -> float:
        """Parse a cell, or raise ValueError with a message for the user."""
        if clock := ":" in cell and _CLOCK.fullmatch(cell):
            days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
            return 1440 * days + 60 * hours + minutes + seconds / 60
        text = cell if isinstance(cell, NumberCell) else _strip_decoration(cell)
        marks = (
            ["."] if isinstance(cell, NumberCell) and cell[-1].isdigit() else _possible_marks(text)
        )
        if not marks:
            raise ValueError(f"{shown(cell)} is not a number." if cell else "the cell is empty.")
        if len(marks) == 2 and not text.lstrip("+-").isdigit():
            marks = [self._mark(text, column)]
        value = float(
            text.replace(".", "").replace(",", ".") if marks[0] == "," else text.replace(",", "")
        )
        if not abs(value) <= most:
            raise ValueError(f"{shown(cell)} is too large; the limit is {MAX_MAGNITUDE:g}.")
        return value

    def _mark(self, text: str, column: int) -> str:
        evidence = {self._decimal} if self._decimal else self._columns[column] or self._table
        if len(evidence) == 1:
            return next(iter(evidence))
        if "," not in text and (self._separator != ";" or not re.search("[.,]", text)):
            return "."
        raise AmbiguousNumber(
            f"{shown(text)} could be a decimal or a number of thousands."
            + in_command(" Say which mark is the decimal one (--decimal).")
        )


def _strip_decoration(cell: str) -> str:
    return _DECORATION.sub(
        "", cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    )


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def _implied_mark(cell: str) -> set[str]:
    marks = [] if isinstance(cell, NumberCell) else _possible_marks(_strip_decoration(cell))
    return set(marks) if len(marks) == 1 else set()


def is_number(cell: str) -> bool:
    return bool(_possible_marks(_strip_decoration(cell))) or is_duration(cell)


def is_duration(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or says that it has no value."""
    return cell.lower() in _MISSING


def is_blank(cell: str) -> bool:
    """Whether the cell gives no finite length: it is missing, or says 'inf' in some way."""
    return (word := cell.lower()) in _MISSING or word in _INFINITIES

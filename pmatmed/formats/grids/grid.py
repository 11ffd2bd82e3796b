"""A grid of text cells: what every kind of file becomes before anything is guessed."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

from pmatmed.formats.numbers import Typed

MOST_COLUMNS = 500
"""Of a layer of features, whose rows are all held in memory."""


class Row(NamedTuple):
    number: int
    """As the user's editor or spreadsheet counts it."""
    cells: list[str]


class Uncomputed(str):
    """A formula whose value the file does not hold. It is refused if it is needed."""


UNCOMPUTED = Uncomputed("(formula)")


class Located(Typed):
    """The x of a point that stands for an area."""

    area: Any
    """A shapely polygon or multipolygon."""


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    """As messages call it."""
    rows: Callable[[], Iterator[Row]]
    """Reads the rows afresh, so that a huge table need never be held."""
    headed: bool | None = None
    """Whether the first row is a header; None where the format does not say."""
    separator: str = ""
    """Of a text file. Elsewhere a cell beyond the header cannot be the rest of a split value."""
    axes: tuple[int, int] | None = None
    """The columns made from the file's own geometry, east first."""
    crs: str | None = None
    """The system that the file states for `axes`."""
    unit: str = ""
    """Of the lengths in it, where the format fixes one."""
    notes: tuple[str, ...] = ()
    """What was passed over, filled in or guessed on the way here, as sentences for the account."""
    geometries: Sequence[Any] | None = None
    """Of a layer of features: shapely's, or pairs, or None. A backdrop is made of these."""
    degrees: bool = False
    """Whether those are in longitude and latitude."""
    levels: int = 0
    """How many of the first columns are a frame's index, which holds labels and never lengths."""
    bare: bool = False
    """Whether it is known to be a matrix of numbers, with no labels down its side."""
    decimal: str | None = None
    """The decimal mark, where all its numbers were written by us. They need not be `Typed` then."""


@dataclass(frozen=True, eq=False)
class Page:
    """A sheet or a layer. It is read only if it is looked at."""

    title: str
    grid: Callable[[], Grid]
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class Book:
    """All that one file holds."""

    name: str
    pages: tuple[Page, ...]
    noun: str = "sheet"
    alternatives: bool = False
    """Whether the pages are equally good, so that the user has to choose."""
    notes: tuple[str, ...] = ()
    stored: bool = True
    """Whether it is a file, whose name the instance can take."""

    @staticmethod
    def of(grid: Grid) -> "Book":
        return Book(grid.name, (Page("", lambda: grid),))


def page_name(file: str, noun: str, title: str, pages: int) -> str:
    return f"{file}, {noun} {title!r}" if pages > 1 else file


def cell_text(value: object) -> str:
    """A stored value as a cell. Whole numbers lose their '.0', since they may be ids."""
    if value is None or isinstance(value, str):
        return (value or "").strip()
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral):
        return Typed(value)
    if isinstance(value, Real | Decimal):
        number = float(value)
        whole = number.is_integer() and abs(number) < 1e15
        return "" if number != number else Typed(int(number) if whole else repr(number))
    if (span := _duration(value)) is not None:
        minutes, seconds = divmod(round(abs(span.total_seconds()), 3), 60)
        sign = "-" * (span.days < 0)
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{'0' * (seconds < 10)}{seconds:g}"
    return "(binary)" if isinstance(value, bytes) else str(value).strip()


def _duration(value: object) -> datetime.timedelta | None:
    """A time of day is a duration to a spreadsheet, and a day or more wraps into January 1900."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date(1899, 12, 31), value, None)
    if isinstance(value, datetime.datetime) and value.tzinfo is None:
        span = value - datetime.datetime(1899, 12, 31)
        return span if 0 <= span.days < 32 else None
    return value if isinstance(value, datetime.timedelta) else None

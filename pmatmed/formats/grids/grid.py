"""The grid of text cells that every file format is read into, and datasets of such grids."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

from pmatmed.formats.numbers import NumberCell
from pmatmed.formats.problems.problem import Problem

MAX_PROPERTIES = 500
"""The most properties that a GIS layer may have, since all its rows are held in memory."""


class Row(NamedTuple):
    number: int
    """The row number that the user's editor or spreadsheet shows."""
    cells: list[str]


class UncomputedFormula(str):
    """A formula whose value the file does not hold. It is refused if it is needed."""


UNCOMPUTED = UncomputedFormula("(formula)")


class AreaCell(NumberCell):
    """The x cell of a point that represents a polygon. It carries the polygon along."""

    area: Any
    """A shapely polygon or multipolygon."""


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    """The name that messages use for the grid."""
    rows: Callable[[], Iterator[Row]]
    """Reads the rows afresh, so that a huge table need never be held."""
    headed: bool | None = None
    """Whether the first row is a header; None where the format does not say."""
    separator: str = ""
    """The delimiter of a text file; empty for other formats."""
    axes: tuple[int, int] | None = None
    """The two columns made from the file's own geometry, east first."""
    crs: str | None = None
    """The system that the file states for `axes`."""
    unit: str = ""
    """The unit of the distances, if the format fixes one."""
    notes: tuple[str, ...] = ()
    """Sentences for the account, on what was skipped, filled in or guessed while reading."""
    geometries: Sequence[Any] | None = None
    """A GIS layer's geometries, each a shapely geometry, an (x, y) pair or None."""
    degrees: bool = False
    """Whether `geometries` are in longitude and latitude."""
    attributes: Callable[[], Iterator[Row]] | None = None
    """A GIS layer's rows with each feature's number, and no position. Lines have only these."""
    column_units: Sequence[str] = ()
    """Each column's unit, if the grid was cut from a sheet that states them."""
    levels: int = 0
    """How many leading columns come from a frame's index. They hold labels, never distances."""
    bare: bool = False
    """Whether the grid is known to be a matrix of numbers with no row labels."""
    decimal: str | None = None
    """The decimal mark, if pmatmed itself formatted every number. Cells may then be plain `str`."""


@dataclass(frozen=True, eq=False)
class SheetRef:
    """A dataset's sheet or layer. Its cells are read only when `grid` is called."""

    title: str
    grid: Callable[[], Grid]
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class Dataset:
    """The sheets or layers of one file or frame."""

    name: str
    sheets: tuple[SheetRef, ...]
    noun: str = "sheet"
    alternatives: bool = False
    """Whether the sheets are alternatives, such as times and distances, for the user to choose."""
    notes: tuple[str, ...] = ()
    stored: bool = True
    """Whether the dataset is a file, so that the instance can be named after it."""
    problem: Problem | None = None
    """A benchmark's file is a whole problem, and has no sheets."""

    @staticmethod
    def of(grid: Grid) -> "Dataset":
        return Dataset(grid.name, (SheetRef("", lambda: grid),))


def sheet_name(file: str, noun: str, title: str, sheets: int) -> str:
    return f"{file}, {noun} {title!r}" if sheets > 1 else file


def cell_text(value: object) -> str:
    """A stored value as a cell. Whole numbers lose their '.0', since they may be ids."""
    if value is None or isinstance(value, str):
        return (value or "").strip()
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral):
        return NumberCell(value)
    if isinstance(value, Real | Decimal):
        number = float(value)
        whole = number.is_integer() and abs(number) < 1e15
        return "" if number != number else NumberCell(int(number) if whole else repr(number))
    if (span := _duration(value)) is not None:
        minutes, seconds = divmod(round(abs(span.total_seconds()), 3), 60)
        sign, padding = "-" if span.days < 0 else "", "0" if seconds < 10 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{padding}{seconds:g}"
    return "(binary)" if isinstance(value, bytes) else str(value).strip()


def _duration(value: object) -> datetime.timedelta | None:
    """The duration that a time cell stands for. A day or more is stored as January 1900."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date(1899, 12, 31), value, None)
    if isinstance(value, datetime.datetime) and value.tzinfo is None:
        span = value - datetime.datetime(1899, 12, 31)
        return span if 0 <= span.days < 32 else None
    return value if isinstance(value, datetime.timedelta) else None

"""An instance from the user's own tables. The app, the command and `load_tables` come through here.

    file or frame -> Book of Grids -> a Sheet for each role -> Plan -> Instance

Every step after the first works on cells alone, and writes what it does to one `Account`.
"""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from pmatmed.errors import InputError
from pmatmed.formats.backdrops import with_backdrop
from pmatmed.formats.files import File, open_file
from pmatmed.formats.grids.format_detection import read_book
from pmatmed.formats.grids.frames import frame_book
from pmatmed.formats.grids.grid import Book, Page, cell_text
from pmatmed.formats.headers import fits
from pmatmed.formats.reading.account import Account, Kind
from pmatmed.formats.reading.assembly import build_instance
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.plan_description import describe_plan
from pmatmed.formats.reading.planning import ReadingPlan, make_plan
from pmatmed.formats.reading.sheet_selection import choose_pages
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.edits import with_radius_rule
from pmatmed.model.instance import Instance
from pmatmed.model.limits import MAX_POINTS

_Source = str | os.PathLike[str] | Any
"""A path, a frame or an array. pandas is slow to import, so its types are not named."""
_Values = str | float | Iterable[str | float] | None


def load_tables(
    clients: _Source = None,
    facilities: _Source = None,
    distances: _Source = None,
    *,
    k: int | None = None,
    capacities: Mapping[str, int] | None = None,
    radius: float | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    keep: _Values = None,
    no_route: _Values = None,
    crs: str | int | None = None,
    rows: str | None = None,
    sheet: Mapping[str, str] | None = None,
    fill: Mapping[str, str | float] | None = None,
    unit: str | None = None,
    backdrop: _Source = None,
    account: Callable[[str], object] | None = None,
) -> Instance:
    """Read tables, workbooks or GIS files as `pmatmed solve` does (see docs/files.md).

    In place of any file it takes a pandas or GeoPandas frame, and for `distances` an array too
    (see docs/notebooks.md).

    `account` is called with each line of the account of the reading. Without it, the lines go to
    the logger "pmatmed": as warnings if something was passed over, filled in or doubtful.
    """
    mappings = {"capacities": capacities, "columns": columns, "sheet": sheet, "fill": fill}
    for name, given in mappings.items():
        if not isinstance(given, Mapping | None):
            raise InputError(f"{name}: expected a dict, found {type(given).__name__}.")
    options = Options(
        k,
        {_label(group): most for group, most in (capacities or {}).items()},
        {name: _label(header) for name, header in (columns or {}).items()},
        {role: str(title) for role, title in (sheet or {}).items()},
        {name: str(value) for name, value in (fill or {}).items()},
        _texts(keep, _label),
        _texts(no_route, str),
        None if crs is None else str(crs),
        rows,
        decimal,
        unit,
    )
    sources = _opened(
        {"clients": clients, "facilities": facilities, "distances": distances}, encoding
    )
    ledger = Account()
    try:
        instance = Reader(read_datasets(sources)).read(options, ledger)
        if backdrop is not None:
            instance = with_backdrop(instance, _open(backdrop, "backdrop", encoding), ledger)
    except InputError as error:
        so_far = "".join(f"\n  {entry}" for entry in ledger)
        raise InputError(f"{error}\nRead so far:{so_far}" if so_far else str(error)) from None
    for entry in ledger:
        if account:
            account(str(entry))
        else:
            level = logging.INFO if entry.kind == Kind.READ else logging.WARNING
            logging.getLogger("pmatmed").log(level, "%s", entry)
    return instance if radius is None else with_radius_rule(instance, type="uniform", length=radius)


def _opened(given: Mapping[str, _Source], encoding: str | None) -> dict[str, File | Book]:
    """By role. One frame that is given for two roles is opened once."""
    opened: dict[str, File | Book] = {}
    for role, source in given.items():
        if source is not None:
            same = (opened[other] for other in opened if given[other] is source)
            opened[role] = next(same, None) or _open(source, role, encoding)
    return opened


def _open(source: _Source, role: str, encoding: str | None) -> File | Book:
    is_path = isinstance(source, str | os.PathLike)
    return open_file(source, encoding) if is_path else frame_book(source, role)


def _label(value: object) -> str:
    """An id, a group or a header as a cell has it, so that 7.0 finds the site 7."""
    return value if isinstance(value, str) else str(cell_text(value))


def _texts(values: _Values, text: Callable[[object], str]) -> tuple[str, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return () if values is None else (text(values),)
    return tuple(map(text, values))


def read_datasets(files: Mapping[str, File | Book]) -> dict[str, Book]:
    """By role. One file that is given for two roles is one book."""
    books: dict[str, Book] = {}
    for role, file in files.items():
        known = next((books[r] for r in books if files[r] == file), None)
        books[role] = known or (read_book(file) if isinstance(file, File) else file)
    return books


class Reader:
    """Reads the same books under any options, and goes through each sheet only once to plan."""

    def __init__(self, books: Mapping[str, Book]) -> None:
        self.books = books
        self._sheet: Callable[[Page, str | None], Sheet] = cache(
            lambda page, decimal: Sheet(page.grid(), decimal)
        )

    def read(self, options: Options, account: Account) -> Instance:
        return self.build(
            self.plan(self.sheets(options, account), options, account), options, account
        )

    def sheets(self, options: Options, account: Account) -> dict[str, Sheet]:
        pages = choose_pages(self.books, options, account)
        return {role: self._sheet(page, options.decimal) for role, page in pages.items()}

    def plan(self, sheets: Mapping[str, Sheet], options: Options, account: Account) -> ReadingPlan:
        for role, sheet in sheets.items():
            # A table that was given as the clients may be a long one of distances.
            if sheet.height <= MAX_POINTS or sheet is sheets.get("distances"):
                continue
            if role == "facilities" or "distances" in sheets or not _may_be_long(sheet):
                raise InputError(f"{sheet.name}: it has over {MAX_POINTS:,} rows, the limit.")
        plan = make_plan(sheets, options)
        describe_plan(plan, options, account)
        return plan

    def build(self, plan: ReadingPlan, options: Options, account: Account) -> Instance:
        first = next(iter(self.books.values()))
        return build_instance(plan, first.name if first.stored else "", options, account)


def _may_be_long(sheet: Sheet) -> bool:
    ends = [tally for tally in sheet.columns if 0 < len(tally.values) <= MAX_POINTS]
    return len(ends) > 1 and not any(fits(header, "x", "lon") for header in sheet.header)

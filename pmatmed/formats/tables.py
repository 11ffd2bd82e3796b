"""Builds an instance from the user's own tables, for the app, the command and `load_tables`.

    file or frame -> Dataset of Grids -> a Sheet for each role -> ReadingPlan -> Instance

A table's role is "clients", "facilities" or "distances". Every step after the first works on text
cells alone, and records what it does in one `Account`.
"""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from pmatmed.errors import InputError, in_command
from pmatmed.formats.backdrops import with_backdrop
from pmatmed.formats.files import File, open_file
from pmatmed.formats.grids.features import holds_lines
from pmatmed.formats.grids.format_detection import read_dataset
from pmatmed.formats.grids.frames import read_frame
from pmatmed.formats.grids.grid import Dataset, SheetRef, cell_text
from pmatmed.formats.headers import fits
from pmatmed.formats.reading.account import Account, Severity
from pmatmed.formats.reading.assembly import build_instance, build_problem
from pmatmed.formats.reading.doubts import Unsettled, is_it_a_network
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.plan_description import describe_plan
from pmatmed.formats.reading.planning import ReadingPlan, make_plan
from pmatmed.formats.reading.sheet_selection import select_sheets
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.edits import with_minimums, with_radius
from pmatmed.model.fields import flag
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
    radius: float | str | None = None,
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
    network: bool = False,
    minimums: Mapping[str, int] | None = None,
    power: float = 1,
    features: str | Iterable[str] | None = None,
    standardise: bool = True,
    account: Callable[[str], object] | None = None,
) -> Instance:
    """Read tables, workbooks or GIS files as `pmatmed solve` does (see docs/files.md).

    In place of any file it takes a pandas or GeoPandas frame, and for `distances` an array too
    (see docs/notebooks.md).

    `account` is called with each line of the account of the reading. Without it, the lines go to
    the logger "pmatmed": as warnings if something was passed over, filled in or doubtful.
    """
    mappings = {"capacities": capacities, "columns": columns, "sheet": sheet, "fill": fill}
    mappings["minimums"] = minimums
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
        flag(network, "network"),
        radii_replaced=radius not in (None, "own"),
        features=_texts(features.split(",") if isinstance(features, str) else features, _label),
        standardise=flag(standardise, "standardise"),
    )
    tables = {"clients": clients, "facilities": facilities, "distances": distances}
    sources = _open_all(tables, encoding)
    ledger = Account()
    try:
        instance = Reader(read_datasets(sources)).read(options, ledger)
        if backdrop is not None:
            instance = with_backdrop(instance, _open(backdrop, "backdrop", encoding), ledger)
        least = {_label(group): count for group, count in (minimums or {}).items()}
        instance = with_minimums(instance, least).with_power(power)
    except InputError as error:
        so_far = "".join(f"\n  {entry}" for entry in ledger)
        raise InputError(f"{error}\nRead so far:{so_far}" if so_far else str(error)) from None
    for entry in ledger:
        if account:
            account(str(entry))
        else:
            level = logging.INFO if entry.severity == Severity.READ else logging.WARNING
            logging.getLogger("pmatmed").log(level, "%s", entry)
    return instance if radius is None else with_radius(instance, radius)


def _open_all(given: Mapping[str, _Source], encoding: str | None) -> dict[str, File | Dataset]:
    """Open each role's source. A frame that is given for two roles is opened once."""
    opened: dict[str, File | Dataset] = {}
    for role, source in given.items():
        if source is not None:
            same = (opened[other] for other in opened if given[other] is source)
            opened[role] = next(same, None) or _open(source, role, encoding)
    return opened


def _open(source: _Source, role: str, encoding: str | None) -> File | Dataset:
    is_path = isinstance(source, str | os.PathLike)
    return open_file(source, encoding) if is_path else read_frame(source, role)


def _label(value: object) -> str:
    """Write an id, a group or a header as a cell would hold it, so that 7.0 matches site 7."""
    return value if isinstance(value, str) else str(cell_text(value))


def _texts(values: _Values, text: Callable[[object], str]) -> tuple[str, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return () if values is None else (text(values),)
    return tuple(map(text, values))


def read_datasets(files: Mapping[str, File | Dataset]) -> dict[str, Dataset]:
    """Read each role's file. A file that is given for two roles is read once."""
    datasets: dict[str, Dataset] = {}
    for role, file in files.items():
        known = next((datasets[r] for r in datasets if files[r] == file), None)
        datasets[role] = known or (read_dataset(file) if isinstance(file, File) else file)
    return datasets


class Reader:
    """Reads the same datasets under different options, scanning each sheet only once."""

    def __init__(self, datasets: Mapping[str, Dataset]) -> None:
        self.datasets = datasets
        self._sheet: Callable[[SheetRef, str | None, bool, bool], Sheet] = cache(_scan)

    @property
    def problem(self) -> Dataset | None:
        """The benchmark's file, if that is what was given."""
        problem = next((each for each in self.datasets.values() if each.problem), None)
        if problem and any(each is not problem for each in self.datasets.values()):
            raise InputError(f"{problem.name} is a whole problem, so it takes no other table.")
        return problem

    def read(self, options: Options, account: Account) -> Instance:
        if (dataset := self.problem) and dataset.problem:
            return build_problem(dataset.problem, dataset.name, options, account)
        plan = self.plan(self.sheets(options, account), options, account)
        return self.build(plan, options, account)

    def sheets(self, options: Options, account: Account) -> dict[str, Sheet]:
        refs = select_sheets(self.datasets, options, account)
        return {
            role: self._sheet(
                ref, options.decimal, ref is not refs.get("distances"), options.network
            )
            for role, ref in refs.items()
        }

    def plan(self, sheets: Mapping[str, Sheet], options: Options, account: Account) -> ReadingPlan:
        for role, sheet in sheets.items():
            # The clients' table may exceed the limit if it is really a long distance table.
            if sheet.height <= MAX_POINTS or sheet is sheets.get("distances"):
                continue
            if role == "facilities" or "distances" in sheets or not _may_be_long(sheet):
                raise InputError(f"{sheet.name}: it has over {MAX_POINTS:,} rows, the limit.")
        plan = make_plan(sheets, options)
        describe_plan(plan, options, account)
        return plan

    def build(self, plan: ReadingPlan, options: Options, account: Account) -> Instance:
        first = next(iter(self.datasets.values()))
        return build_instance(plan, first.name if first.stored else "", options, account)


def _scan(ref: SheetRef, decimal: str | None, of_points: bool, network: bool) -> Sheet:
    grid = ref.grid()
    if not of_points and grid.attributes and holds_lines(grid):
        if not network:
            raise Unsettled(
                f"{grid.name}: it holds lines, and not a table of distances."
                + in_command(" To travel along them, say so (--network)."),
                is_it_a_network(None),
            )
        grid = replace(grid, rows=grid.attributes, axes=None)
    return Sheet(grid, decimal, of_points=of_points)


def _may_be_long(sheet: Sheet) -> bool:
    ends = [stats for stats in sheet.columns if 0 < len(stats.values) <= MAX_POINTS]
    return len(ends) > 1 and not any(fits(header, "x", "lon") for header in sheet.header)

"""Maps a point table's columns to fields, as the user asks or else by their headers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pmatmed.errors import InputError, in_command
from pmatmed.formats.headers import COORDINATES, header_rank
from pmatmed.formats.reading.cell_parsers import is_facility_type, is_geometry, site_status
from pmatmed.formats.reading.doubts import (
    Answer,
    Doubt,
    Unsettled,
    column_flag,
    field_in_words,
    which_column,
)
from pmatmed.formats.reading.options import PLANE, POSITION_FIELDS, Options
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.formats.systems import find_system, is_geographic
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

PAIRS = (("lon", "lat"), ("x", "y"))
LABEL_FIELDS = ("id", "community", "group")
"""Fields that may share a column."""


@dataclass
class PointTable:
    """A sheet of clients or facilities, and the columns chosen for its fields."""

    sheet: Sheet
    chosen: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Each field's columns: none if it is absent, and several only for an id or features."""
    questions: dict[str, Sequence[int]] = field(default_factory=dict)
    """By field, the columns that fit it equally well, among which the user must choose."""
    warnings: list[tuple[str, Doubt]] = field(default_factory=list)

    def one(self, name: str) -> int | None:
        return next(iter(self.chosen.get(name, ())), None)

    def title(self, name: str) -> str:
        return "+".join(self.sheet.titles[column] for column in self.chosen.get(name, ()))

    @property
    def axes(self) -> tuple[str, ...]:
        """The fields that give a position: a pair, a geometry, or none."""
        for names in (*PAIRS, ("geometry",)):
            if all(self.chosen.get(name) for name in names):
                return names
        return ()

    @property
    def used(self) -> set[int]:
        return {column for columns in self.chosen.values() for column in columns}


def find_columns(sheet: Sheet, header: str, *, several: bool = False) -> tuple[int, ...] | None:
    """Find the column with this header, or with `several` those of 'A+B'. None if absent."""
    if not (header := header.strip()):
        return ()
    loose = [title.casefold() for title in sheet.titles]
    for names, wanted in ((sheet.titles, header), (loose, header.casefold())):
        if names.count(wanted) == 1:
            return (names.index(wanted),)
    parts = [find_columns(sheet, part) for part in header.split("+")] if several else [None]
    return None if None in parts else tuple(place for part in parts for place in part or ())


def asked_columns(sheet: Sheet, role: str, name: str, options: Options) -> tuple[int, ...] | None:
    found = (find_columns(sheet, h, several=name == "id") for h in options.headers(role, name))
    return next((columns for columns in found if columns is not None), None)


def map_columns(
    sheet: Sheet, role: str, names: Sequence[str], options: Options, *, guess_position: bool = True
) -> PointTable:
    """Choose a column for each field. The id and the node are guessed later."""
    table = PointTable(sheet)
    for name in names:
        if (columns := asked_columns(sheet, role, name, options)) is not None:
            table.chosen[name] = columns
    if options.features:
        table.chosen["features"] = _feature_columns(sheet, options.features)
    elif guess_position:
        _guess_position(table, role, options)
    for name in names:
        if name == "keep":
            _guess_keep(table, role)
        elif name not in ("id", "node", *POSITION_FIELDS):
            _guess(table, name)
    return table


def _feature_columns(sheet: Sheet, headers: Sequence[str]) -> tuple[int, ...]:
    columns: list[int] = []
    for header in headers:
        if not (found := find_columns(sheet, header)):
            known = listed(filter(None, sheet.header), 15)
            raise InputError(f"No column is called {shown(header)}: {sheet.name} has {known}.")
        if found[0] in columns:
            raise InputError(f"The feature {shown(header)} is named twice.")
        columns += found
    return tuple(columns)


def question(sheet: Sheet, role: str, name: str, columns: Sequence[int]) -> Unsettled:
    titles = [sheet.titles[column] for column in columns]
    which = f"{sheet.name}: which column is the {name}, {' or '.join(map(shown, titles[:12]))}? "
    return Unsettled(
        in_command(
            f"{which}Choose one ({column_flag(name, titles[0])}).",
            f"{sheet.name}: several columns fit the {field_in_words(name)} equally well.",
        ),
        which_column(f"{role}.{name}", titles),
    )


def is_counter(values: Sequence[str]) -> bool:
    """Whether the values only count their rows, from 0 or from 1."""
    start = int(values[0] == "1") if values else 0
    return bool(values) and all(value == str(k) for k, value in enumerate(values, start))


def counts_rows(sheet: Sheet, column: int) -> bool:
    return sheet.is_unique(column) and is_counter([*sheet.columns[column].values])


def _guess(table: PointTable, name: str) -> None:
    if name in table.chosen:
        return
    sheet = table.sheet
    taken = {
        c for other, columns in table.chosen.items() if other not in LABEL_FIELDS for c in columns
    }
    ranks = {
        c: header_rank(name, header) for c, header in enumerate(sheet.header) if c not in taken
    }
    if name == "radius":  # ArcGIS exports an empty cut-off for each unit that was not used
        filled = {c: rank for c, rank in ranks.items() if _has_values(sheet, c)}
        ranks = filled if any(rank is not None for rank in filled.values()) else ranks
    best = min((rank for rank in ranks.values() if rank is not None), default=-1)
    fitting = [column for column, rank in ranks.items() if rank == best]
    if len(fitting) > 1 and name in COORDINATES:  # R calls its row numbers X
        fitting = [column for column in fitting if not counts_rows(sheet, column)] or fitting
    settled = len(fitting) == 1 or (name in LABEL_FIELDS and best > 0)
    table.chosen[name] = tuple(fitting[:1]) if settled else ()
    if fitting and not settled and any(_has_values(sheet, column) for column in fitting):
        table.questions[name] = fitting


def _has_values(sheet: Sheet, column: int) -> bool:
    return sheet.columns[column].numbers + sheet.columns[column].words > 0


def _guess_keep(table: PointTable, role: str) -> None:
    """Only ArcGIS's FacilityType is applied unasked, since it may name sites that cannot open."""
    sheet = table.sheet
    for column, header in enumerate(sheet.header):
        if "keep" in table.chosen or not is_facility_type(header):
            continue
        found = {site_status(value, header) for value in sheet.columns[column].values}
        has_candidates = any(
            v.lower().startswith(("0", "cand")) for v in sheet.columns[column].values
        )
        if has_candidates and None not in found and found != {False}:
            title, table.chosen["keep"] = sheet.titles[column], (column,)
            key = f"{role}.keep"
            answers = [
                Answer("Yes", {"columns": {key: title}}),
                Answer("No", {"columns": {key: ""}}),
            ]
            option = in_command(f" ({column_flag('keep', title)})")
            warning = (
                f"{shown(title)} was read as in ArcGIS{option}: "
                "0 and 3 are candidates, 1 stays open, and 2 is a competitor."
                + in_command(" If it means something else, say so (--column keep=).")
            )
            table.warnings.append((warning, Doubt("Are these ArcGIS's codes?", answers, 0)))


def _guess_position(table: PointTable, role: str, options: Options) -> None:
    """Choose the position's columns: the user's, the file's geometry, a pair, or one cell."""
    sheet, named = table.sheet, {name for name in POSITION_FIELDS if table.chosen.get(name)}
    if not named and (own := sheet.grid.axes):
        pair = PAIRS[sheet.header[own[0]] == "x"]
        table.chosen = {name: (c,) for name, c in zip(pair, own, strict=True)} | table.chosen
        named = {name for name in pair if table.chosen[name]}
    pairs = [pair for pair in PAIRS if named & {*pair} or not named]
    for pair in pairs:
        for name in pair:
            _guess(table, name)
    complete = [
        pair for pair in pairs if all(table.chosen[n] or n in table.questions for n in pair)
    ]
    if len(complete) > 1:
        if _is_projected(options.crs):
            complete.reverse()
        table.warnings.append(_two_pairs(table, role, complete))
    for name in COORDINATES:
        if not complete or name not in complete[0]:
            table.chosen[name] = table.chosen[name] if name in named and not complete else ()
            table.questions.pop(name, None)
    if complete:
        table.chosen["geometry"] = ()
    elif not named and "geometry" not in table.chosen:
        fitting = [c for c in range(len(sheet.header)) if _holds_geometry(sheet, c)]
        table.chosen["geometry"] = tuple(fitting[:1])


def _two_pairs(table: PointTable, role: str, pairs: Sequence[Sequence[str]]) -> tuple[str, Doubt]:
    """The warning that the first of two pairs of coordinates is used."""
    titles = [{name: table.title(name) or name for name in pair} for pair in pairs]
    flags = " ".join(column_flag(name, title) for name, title in titles[1].items())
    answers = [
        Answer(
            ", ".join(pair.values()),
            {"columns": {f"{role}.{name}": pair.get(name, "") for name in COORDINATES}},
            quoted=True,
        )
        for pair in titles
    ]
    warning = f"it has two pairs of coordinates, and {answers[0].label} are used."
    doubt = Doubt("Which are the coordinates?", answers, 0)
    return warning + in_command(f" For the others: {flags}"), doubt


def _is_projected(crs: str | None) -> bool:
    return crs is not None and (crs.lower() == PLANE or not is_geographic(find_system(crs)))


def _holds_geometry(sheet: Sheet, column: int) -> bool:
    """Whether most cells are positions. A faulty one is then reported when it is read."""
    values = sheet.columns[column].values
    commas = sheet.decimal == "," or (sheet.grid.separator == ";" and sheet.numbers.mark != ".")
    found = sum(is_geometry(value, sheet.header[column], decimal_commas=commas) for value in values)
    return 2 * found > len(values)

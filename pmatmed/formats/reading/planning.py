"""Plans a reading: each sheet's role and each column's meaning, before any value is read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from pmatmed.errors import InputError
from pmatmed.formats.headers import fits, is_id_like, is_known_header
from pmatmed.formats.numbers import is_number
from pmatmed.formats.reading.columns import PointTable, find_columns, map_columns, question
from pmatmed.formats.reading.embedded_points import embedded_table, spare_columns
from pmatmed.formats.reading.ids import IdChoice, Labels, id_choices
from pmatmed.formats.reading.layout_search import no_layout_error, rank_layouts
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.options import POSITION_FIELDS, Options, fields_of, split_key
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

POINT_ROLES = ("clients", "facilities")
_MOST_ATTRIBUTES = 12
"""A table with no coordinates and more unknown numeric columns than this holds distances."""


@dataclass
class ReadingPlan:
    tables: dict[str, PointTable] = field(default_factory=dict)
    """The tables of clients and of facilities that the user gave, by role."""
    layout: TableLayout | None = None
    other_layouts: list[TableLayout] = field(default_factory=list)
    """The other layouts of the distance table, best first."""
    embedded: dict[str, PointTable] = field(default_factory=dict)
    """By role, the points and fields that are embedded in the distance table."""
    rejected_ids: dict[str, list[IdChoice]] = field(default_factory=dict)
    """By role, the columns that are named like ids but have repeats or gaps."""
    distances_only: bool = False
    """Whether a table that was given as the clients turned out to hold distances."""

    def has(self, name: str) -> bool:
        """Whether some table has a column for this field."""
        return any(t.chosen.get(name) for t in (*self.tables.values(), *self.embedded.values()))

    @property
    def questions(self) -> dict[tuple[str, str], str]:
        """By role and field, the questions that only the user can settle."""
        tables = [*self.embedded.items(), *self.tables.items()]
        questions = {(role, name): text for role, t in tables for name, text in t.questions.items()}
        if (layout := self.layout) and layout.long and len(layout.lengths) > 1:
            questions["distances", "distance"] = question(layout.sheet, "distance", layout.lengths)
        return questions


def make_plan(sheets: Mapping[str, Sheet], options: Options) -> ReadingPlan:
    distances = sheets.get("distances")
    given = {r: sheets[r] for r in POINT_ROLES if sheets.get(r, distances) is not distances}
    if distances:
        given = {role: _without_false_header(sheet, distances) for role, sheet in given.items()}
    for sheet in given.values():
        sheet.require_rows()
    sites_too = "facilities" not in sheets
    plan = ReadingPlan()
    for role, sheet in given.items():
        plan.tables[role] = map_columns(sheet, role, fields_of(role, sites_too=sites_too), options)
        if distances:
            _drop_partial_geometry(plan.tables[role], role, options)
    choices = {role: id_choices(table) for role, table in plan.tables.items()}
    if distances:
        plan.other_layouts = rank_layouts(distances, choices, options)
        if not plan.other_layouts:
            distances.require_rows()
            _check_asked(sheets, plan, options)
            raise no_layout_error(distances)
    elif layouts := _as_distances(plan.tables["clients"], choices, options):
        del plan.tables["clients"], choices["clients"]
        plan.other_layouts, plan.distances_only = layouts, True
    plan.layout = layout = plan.other_layouts.pop(0) if plan.other_layouts else None
    for role, table in plan.tables.items():
        join = layout and layout.sides[role].join
        ids = join.ids if join and join.places else choices[role][0]
        table.chosen["id"] = ids.columns
        plan.rejected_ids[role] = [c for c in choices[role] if not c.unique and c is not ids]
    if layout:
        plan.embedded = {role: _embedded(plan, layout, role, options) for role in POINT_ROLES}
    _check_asked(sheets, plan, options)
    return plan


def _drop_partial_geometry(table: PointTable, role: str, options: Options) -> None:
    """Drop a guessed geometry column with gaps. With a distance table, it is only drawn."""
    column, sheet = table.one("geometry"), table.sheet
    gaps = column is not None and sheet.columns[column].words < sheet.height
    if gaps and not options.headers(role, "geometry"):
        table.chosen["geometry"] = ()


def _without_false_header(sheet: Sheet, distances: Sheet) -> Sheet:
    """Reread the sheet with no header if its first cell is one of the distance table's ids."""
    first = sheet.header[0]
    if sheet.grid.headed is not None or not first or any(map(is_known_header, sheet.header)):
        return sheet
    if not all(not cell or is_number(cell) for cell in sheet.header[1:]):
        return sheet
    ours = Labels([first, *islice(sheet.columns[0].values, 100)])
    sides = (stats.values for c, stats in enumerate(distances.columns) if c < 3 or stats.words)
    for side in (distances.header[1:], *sides):
        labels = Labels(half for label in side for half in (label, *label.split(" - ")))
        found = labels.match(ours)
        if first in found and len(found) >= min(2, len(ours)):
            return sheet.without_header
    return sheet


def _as_distances(
    table: PointTable, choices: Mapping[str, list[IdChoice]], options: Options
) -> list[TableLayout]:
    """The layouts of the clients' table, if it is really a distance table; otherwise none."""
    sheet = table.sheet
    asked = [split_key(key)[1] for key, header in options.columns.items() if header]
    requested = bool(
        options.rows or options.no_route or {"client", "facility", "distance"} & {*asked}
    )
    placed = table.axes or table.questions.keys() & {*POSITION_FIELDS}
    if sheet.grid.axes or (placed and not requested and not _headers_are_row_ids(table, choices)):
        return []
    others = {role: ids for role, ids in choices.items() if role != "clients"}
    layouts = rank_layouts(sheet, others, options)
    if not layouts or requested or placed:
        return layouts
    best = layouts[0]
    if best.long:
        return layouts if best.hint > 0 or len(spare_columns(best)) < 2 else []
    if best.facilities.join:
        return layouts if best.facilities.join.places else []
    # Two columns of numbers beside a name are more often coordinates under unknown headers.
    corner = sheet.header[best.down.column] if best.down.column is not None else None
    corner_suits = corner is not None and (
        not corner or fits(corner, "client", "origin") or not is_id_like(corner)
    )
    half_placed = {*asked} & {*POSITION_FIELDS} or any(
        fits(h, "position", "x", "y") for h in sheet.header
    )
    enough = len(best.lengths) > 2 or (len(best.lengths) == 2 and corner_suits)
    like_distances = enough and not half_placed and _on_one_scale(best)
    return layouts if like_distances or _headers_are_row_ids(table, choices) else []


def _on_one_scale(layout: TableLayout) -> bool:
    """Whether the columns have similar magnitudes, as distances do and income and age do not."""
    sheet, ranges = layout.sheet, []
    if len(layout.lengths) > _MOST_ATTRIBUTES:
        return True
    for column in layout.lengths:
        values = []
        for cell in sheet.columns[column].values:
            with suppress(ValueError):
                values.append(sheet.numbers.read(cell, column))
        ranges += [(min(values), max(values))] if len(values) > 2 else []
    return not ranges or max(low for low, _ in ranges) <= 10 * min(high for _, high in ranges)


def _headers_are_row_ids(table: PointTable, choices: Mapping[str, list[IdChoice]]) -> bool:
    headers = Labels(header for c, header in enumerate(table.sheet.header) if c not in table.used)
    ids = choices["clients"][0]
    return bool(ids.columns) and len(ids.names.match(headers)) > max(1, len(ids.names) / 2)


def _embedded(plan: ReadingPlan, layout: TableLayout, role: str, options: Options) -> PointTable:
    """The role's embedded points, without the fields that its own table already gives."""
    table = embedded_table(layout, role, options)
    if own := plan.tables.get(role):
        for name in [*table.chosen]:
            unasked = layout.long and not any(options.headers(role, name))
            if name != "id" and (name in POSITION_FIELDS or own.chosen.get(name) or unasked):
                table.chosen[name] = ()
                table.questions.pop(name, None)
        return replace(table, warnings=[])
    return table


def _check_asked(sheets: Mapping[str, Sheet], plan: ReadingPlan, options: Options) -> None:
    """Refuse a `--column` that names no existing column, or that cannot be applied."""
    distances = plan.layout.sheet if plan.layout else sheets.get("distances")
    for key, header in options.columns.items():
        roles, name = split_key(key)
        roles = [role for role in roles if name in fields_of(role)]
        searched = [t.sheet for role, t in plan.tables.items() if role in roles]
        searched += [distances] if distances else []
        if not searched:
            raise InputError(f"There is no table for the field {shown(key)}.")
        if distances and distances.grid.headed is False and name == "distance":
            continue  # it chose among a router's tables
        extracted = [t.sheet for t in plan.embedded.values()]
        if all(find_columns(s, header, several=name == "id") is None for s in searched + extracted):
            tables = "; ".join(
                f"{s.name} has {listed(filter(None, s.header), 15)}" for s in searched
            )
            raise InputError(f"No column is called {shown(header)}: {tables}.")
        is_point_field = "distances" not in roles and name not in ("id", *POSITION_FIELDS)
        if header and is_point_field and not plan.has(name):
            whose = "facilities" if name in fields_of("facilities") else "clients"
            raise InputError(
                f"The column {shown(header)} cannot be the {name}: it does not give one value for "
                f"each of the {whose}."
            )

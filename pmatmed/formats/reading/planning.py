"""What each sheet is for, and what each of its columns means, before any value is read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from pmatmed.errors import InputError
from pmatmed.formats.headers import fits, is_id_like, is_usual
from pmatmed.formats.numbers import is_number
from pmatmed.formats.reading.columns import Table, find_columns, map_columns, question
from pmatmed.formats.reading.embedded_points import carried_table, spare_columns
from pmatmed.formats.reading.ids import Ids, Names, id_choices
from pmatmed.formats.reading.layout_search import no_layout, rank_layouts
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.options import PLACE, Options, fields_of, split_key
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.model.fields import shown
from pmatmed.model.wording import listed

POINT_ROLES = ("clients", "facilities")
_MOST_ATTRIBUTES = 12
"""With more unknown columns of numbers than this, and no coordinates, a table is of distances."""


@dataclass
class ReadingPlan:
    tables: dict[str, Table] = field(default_factory=dict)
    """The user's tables of clients and of facilities, as far as there are any."""
    layout: TableLayout | None = None
    rivals: list[TableLayout] = field(default_factory=list)
    """The other ways to read the distances, the best first."""
    carried: dict[str, Table] = field(default_factory=dict)
    """For both roles, what the table of distances itself says of the points."""
    passed_ids: dict[str, list[Ids]] = field(default_factory=dict)
    """Columns that are named like ids, but repeat or have gaps."""
    alone: bool = False
    """Whether a table that was given as the clients turned out to hold distances."""

    def has(self, name: str) -> bool:
        """Whether some table has a column for this field."""
        return any(t.chosen.get(name) for t in (*self.tables.values(), *self.carried.values()))

    @property
    def doubts(self) -> dict[tuple[str, str], str]:
        """By role and field, the questions that only the user can settle."""
        tables = [*self.carried.items(), *self.tables.items()]
        doubts = {(role, name): text for role, t in tables for name, text in t.doubts.items()}
        if (layout := self.layout) and layout.long and len(layout.lengths) > 1:
            doubts["distances", "distance"] = question(layout.sheet, "distance", layout.lengths)
        return doubts


def make_plan(sheets: Mapping[str, Sheet], options: Options) -> ReadingPlan:
    distances = sheets.get("distances")
    given = {
        role: sheets[role] for role in POINT_ROLES if sheets.get(role, distances) is not distances
    }
    if distances:
        given = {role: _with_first_id(sheet, distances) for role, sheet in given.items()}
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
        plan.rivals = rank_layouts(distances, choices, options)
        if not plan.rivals:
            distances.require_rows()
            _check_asked(sheets, plan, options)
            raise no_layout(distances)
    elif layouts := _as_distances(plan.tables["clients"], choices, options):
        del plan.tables["clients"], choices["clients"]
        plan.rivals, plan.alone = layouts, True
    plan.layout = layout = plan.rivals.pop(0) if plan.rivals else None
    for role, table in plan.tables.items():
        join = layout and (layout.clients if role == "clients" else layout.facilities).join
        ids = join.ids if join and join.places else choices[role][0]
        table.chosen["id"] = ids.columns
        plan.passed_ids[role] = [c for c in choices[role] if not c.sound and c is not ids]
    if layout:
        plan.carried = {role: _carried(plan, layout, role, options) for role in POINT_ROLES}
    _check_asked(sheets, plan, options)
    return plan


def _drop_partial_geometry(table: Table, role: str, options: Options) -> None:
    """Beside distances, positions are only drawn, so a guessed column with gaps is not needed."""
    column, sheet = table.one("geometry"), table.sheet
    gaps = column is not None and sheet.columns[column].words < sheet.height
    if gaps and not options.headers(role, "geometry"):
        table.chosen["geometry"] = ()


def _with_first_id(sheet: Sheet, distances: Sheet) -> Sheet:
    """A bare list of ids has no header, and shows it: its first cell is an id of the distances."""
    first = sheet.header[0]
    if sheet.grid.headed is not None or not first or any(map(is_usual, sheet.header)):
        return sheet
    if not all(not cell or is_number(cell) for cell in sheet.header[1:]):
        return sheet
    ours = Names([first, *islice(sheet.columns[0].values, 100)])
    sides = (tally.values for c, tally in enumerate(distances.columns) if c < 3 or tally.words)
    for side in (distances.header[1:], *sides):
        labels = Names(half for label in side for half in (label, *label.split(" - ")))
        found = labels.match(ours)
        if first in found and len(found) >= min(2, len(ours)):
            return sheet.without_header
    return sheet


def _as_distances(
    table: Table, choices: Mapping[str, list[Ids]], options: Options
) -> list[TableLayout]:
    """The layouts of a table that was given as the clients, if it is one of distances instead."""
    sheet = table.sheet
    asked = [split_key(key)[1] for key, header in options.columns.items() if header]
    told = bool(options.rows or options.no_route or {"client", "facility", "distance"} & {*asked})
    placed = table.axes or table.doubts.keys() & {*PLACE}
    if sheet.grid.axes or (placed and not told and not _names_its_own_rows(table, choices)):
        return []
    others = {role: ids for role, ids in choices.items() if role != "clients"}
    layouts = rank_layouts(sheet, others, options)
    if not layouts or told or placed:
        return layouts
    best = layouts[0]
    if best.long:
        return layouts if best.hint > 0 or len(spare_columns(best)) < 2 else []
    if best.facilities.join:
        return layouts if best.facilities.join.places else []
    # Two columns of numbers beside a name are more often coordinates under unknown headers.
    corner = sheet.header[best.down.column] if best.down.column is not None else None
    telling = corner is not None and (
        not corner or fits(corner, "client", "origin") or not is_id_like(corner)
    )
    half_placed = {*asked} & {*PLACE} or any(fits(h, "position", "x", "y") for h in sheet.header)
    enough = len(best.lengths) > 2 or (len(best.lengths) == 2 and telling)
    return (
        layouts
        if (enough and not half_placed and _on_one_scale(best))
        or _names_its_own_rows(table, choices)
        else []
    )


def _on_one_scale(layout: TableLayout) -> bool:
    """Trips to different sites are of like size. Columns such as income and age are not."""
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


def _names_its_own_rows(table: Table, choices: Mapping[str, list[Ids]]) -> bool:
    headers = Names(header for c, header in enumerate(table.sheet.header) if c not in table.used)
    ids = choices["clients"][0]
    return bool(ids.columns) and len(ids.names.match(headers)) > max(1, len(ids.names) / 2)


def _carried(plan: ReadingPlan, layout: TableLayout, role: str, options: Options) -> Table:
    """A table of points of its own comes first, and then only what it lacks is taken."""
    table = carried_table(layout, role, options)
    if own := plan.tables.get(role):
        for name in [*table.chosen]:
            unasked = layout.long and not any(options.headers(role, name))
            if name != "id" and (name in PLACE or own.chosen.get(name) or unasked):
                table.chosen[name] = ()
                table.doubts.pop(name, None)
        return replace(table, warnings=[])
    return table


def _check_asked(sheets: Mapping[str, Sheet], plan: ReadingPlan, options: Options) -> None:
    """Every column that the user names must be there, and every option must have a use."""
    distances = plan.layout.sheet if plan.layout else sheets.get("distances")
    for key, header in options.columns.items():
        roles, name = split_key(key)
        roles = [role for role in roles if name in fields_of(role)]
        looked = [t.sheet for role, t in plan.tables.items() if role in roles]
        looked += [distances] if distances else []
        if not looked:
            raise InputError(f"There is no table for the field {shown(key)}.")
        if distances and distances.grid.headed is False and name == "distance":
            continue  # it chose among a router's tables
        margins = [t.sheet for t in plan.carried.values()]
        if all(find_columns(s, header, several=name == "id") is None for s in looked + margins):
            tables = "; ".join(f"{s.name} has {listed(filter(None, s.header), 15)}" for s in looked)
            raise InputError(f"No column is called {shown(header)}: {tables}.")
        is_point_field = "distances" not in roles and name not in ("id", *PLACE)
        if header and is_point_field and not plan.has(name):
            whose = "facilities" if name in fields_of("facilities") else "clients"
            raise InputError(
                f"The column {shown(header)} cannot be the {name}: it does not give one value for "
                f"each of the {whose}."
            )

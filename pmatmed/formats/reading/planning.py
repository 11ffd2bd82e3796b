"""Plans a reading: each sheet's role and each column's meaning, before any value is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from pmatmed.errors import InputError
from pmatmed.formats.headers import is_known_header
from pmatmed.formats.networks.planning import NetworkPlan, find_node_column, plan_network
from pmatmed.formats.numbers import is_number
from pmatmed.formats.reading.columns import PointTable, find_columns, map_columns, question
from pmatmed.formats.reading.distance_evidence import as_distances
from pmatmed.formats.reading.doubts import Unsettled
from pmatmed.formats.reading.embedded_points import embedded_table
from pmatmed.formats.reading.ids import IdChoice, Labels, id_choices
from pmatmed.formats.reading.layout_search import no_layout_error, rank_layouts
from pmatmed.formats.reading.layouts import TableLayout
from pmatmed.formats.reading.options import POSITION_FIELDS, Options, fields_of, split_key
from pmatmed.formats.reading.sheets import Sheet
from pmatmed.formats.reading.units import is_of_time
from pmatmed.model.fields import shown
from pmatmed.model.units import is_time
from pmatmed.model.wording import listed

POINT_ROLES = ("clients", "facilities")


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
    network: NetworkPlan | None = None

    def has(self, name: str) -> bool:
        """Whether some table has a column for this field."""
        return any(t.chosen.get(name) for t in (*self.tables.values(), *self.embedded.values()))

    @property
    def questions(self) -> dict[tuple[str, str], Unsettled]:
        """By role and field, the questions that only the user can settle."""
        questions = {
            (role, name): question(table.sheet, role, name, columns)
            for role, table in (*self.embedded.items(), *self.tables.items())
            for name, columns in table.questions.items()
        }
        source = self.network or (self.layout if self.layout and self.layout.long else None)
        if source and len(source.lengths) > 1:
            key = "distances", "distance"
            questions[key] = question(source.sheet, *key, source.lengths)
        return questions


def make_plan(sheets: Mapping[str, Sheet], options: Options) -> ReadingPlan:
    distances = sheets.get("distances")
    given = {r: sheets[r] for r in POINT_ROLES if sheets.get(r, distances) is not distances}
    if distances:
        given = {role: _without_false_header(sheet, distances) for role, sheet in given.items()}
    if options.features and (distances or options.rows or options.crs):
        raise InputError(
            "The features give the distances, so they go with no table of distances and no system "
            "of coordinates."
        )
    for sheet in given.values():
        sheet.require_rows()
    sites_too = "facilities" not in sheets
    plan = ReadingPlan(network=plan_network(distances, options) if options.network else None)
    for role, sheet in given.items():
        plan.tables[role] = map_columns(sheet, role, fields_of(role, sites_too=sites_too), options)
        if distances and not (plan.network and plan.network.has_lines):
            _drop_partial_geometry(plan.tables[role], role, options)
    choices = {role: id_choices(table) for role, table in plan.tables.items()}
    if plan.network:
        for role, table in plan.tables.items() if not plan.network.has_lines else ():
            find_node_column(plan.network, table, choices[role])
    elif distances:
        plan.other_layouts = rank_layouts(distances, choices, options)
        if not plan.other_layouts:
            distances.require_rows()
            _check_asked(sheets, plan, options)
            raise no_layout_error(distances)
    elif not options.features and (
        layouts := as_distances(plan.tables["clients"], choices, options)
    ):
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
    _choose_radius(plan)
    _check_asked(sheets, plan, options)
    return plan


def _choose_radius(plan: ReadingPlan) -> None:
    """Of a limit in minutes and one in kilometres, take the one that suits the lengths."""
    source = plan.network or plan.layout
    timed: bool | None = False
    if source and source.lengths:
        timed = is_time(source.unit) if source.unit else is_of_time(source.sheet, source.lengths[0])
    for table in (*plan.tables.values(), *plan.embedded.values()):
        tied = table.questions.get("radius", ())
        suited = [column for column in tied if is_of_time(table.sheet, column) in (timed, None)]
        if len(suited) == 1 and timed is not None:
            table.chosen["radius"] = (suited[0],)
            del table.questions["radius"]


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
    source = plan.network or plan.layout
    distances = source.sheet if source else sheets.get("distances")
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

"""Builds the instance from a reading plan: points, coordinates, distances and matroid."""

from collections import Counter
from dataclasses import replace
from itertools import compress
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.formats.headers import known_field
from pmatmed.formats.networks.measuring import measure_network
from pmatmed.formats.networks.planning import NetworkPlan
from pmatmed.formats.problems.problem import Problem
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.columns import PointTable
from pmatmed.formats.reading.distance_matrix import read_distances
from pmatmed.formats.reading.doubts import MORE_OPTIONS, Answer, Doubt, Unsettled, which_rows
from pmatmed.formats.reading.feature_space import measure_features
from pmatmed.formats.reading.geography import settle_geography
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import SITE_FIELDS, Options
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.points import ATTRIBUTES, PointRecords, Record, fill_value, read_points
from pmatmed.formats.reading.units import convert_radii, name_unit
from pmatmed.model.arrays import frozen
from pmatmed.model.edits import keep_sites
from pmatmed.model.fields import shown
from pmatmed.model.groups import EVERY_GROUP
from pmatmed.model.instance import FORMAT, VERSION, Instance
from pmatmed.model.points import SOURCE_COLUMNS
from pmatmed.model.wording import listed

_CLIENT_FIELDS = ("id", "x", "y", "shape", "radius", "demand", "community")
_SITE_FIELDS = ("id", "x", "y", *SITE_FIELDS, SOURCE_COLUMNS)
_FOR_TABLES = {
    **{"columns": "--column", "sheets": "--sheet", "capacities": "--capacity"},
    **{"no_route": "--no-route", "crs": "--crs", "rows": "--rows", "features": "--features"},
}


class Parts(NamedTuple):
    """An instance's points, and the fields of its document that give their distances."""

    document: Record
    clients: list[Record]
    sites: list[Record]


def build_instance(plan: ReadingPlan, name: str, options: Options, account: Account) -> Instance:
    for question in plan.questions.values():
        raise question
    on_lines = plan.network is not None and plan.network.has_lines
    for table in plan.tables.values() if on_lines or not (plan.layout or plan.network) else ():
        _require_coordinates(table, alone=len(plan.tables) == 1 and not on_lines)
    own = {role: read_points(table, options, account) for role, table in plan.tables.items()}
    embedded = {
        role: read_points(table, options, account)
        for role, table in plan.embedded.items()
        if role not in own or len(table.used) > 1
    }
    if options.features:
        parts = _parts(*measure_features(own, options, account))
    elif plan.network:
        parts = _parts(*measure_network(plan.network, own, options, account))
    elif plan.layout:
        parts = _from_table(plan.layout, own, embedded, options, account)
    else:
        parts = _from_coordinates(own, options, account)
    document = parts.document
    _settle_unit(document, plan.network or plan.layout, options, account)
    unit = document.get("unit") or ("km" if document["metric"] == "haversine" else "")
    for points in (*own.values(), *embedded.values()):
        if points.table.chosen.get("radius"):
            convert_radii(points, parts.clients, unit, options, account)
    return _finished(plan, _without_competitors(parts, account), name, options, account)


def build_problem(problem: Problem, name: str, options: Options, account: Account) -> Instance:
    """The instance of a benchmark's file, in which every node is a client and a site."""
    for option, flag in _FOR_TABLES.items():
        if getattr(options, option):
            which = in_command(flag, "One of the options")
            raise InputError(f"{which} is for tables, but {name} is a whole problem.")
    account.read(name, problem.description)
    account.note(name, *problem.notes)
    if problem.k is not None:
        given = "" if options.k in (None, problem.k) else f", but {options.k:,} may open, as asked"
        account.read(name, f"it has p = {problem.k:,}{given}.")
        options = replace(options, k=problem.k) if options.k is None else options
    nodes: list[Record] = [{"id": node} for node in problem.ids]
    if problem.places is not None:
        for node, (x, y) in zip(nodes, problem.places.tolist(), strict=True):
            node |= {"x": x, "y": y}
    table = frozen(problem.distances())
    document = {"metric": "matrix", "distances": table, "unit": problem.unit}
    document["coordinates"] = "lonlat" if problem.degrees else "plane"
    if np.array_equal(table, table.T):
        document["client_distances"] = table
    _settle_unit(document, None, options, account)
    parts = Parts(document, nodes, [dict(node) for node in nodes])
    return _finished(ReadingPlan(), parts, name, options, account)


def _finished(
    plan: ReadingPlan, parts: Parts, name: str, options: Options, account: Account
) -> Instance:
    document, clients, sites = parts
    _fill_absent(plan, {"clients": clients, "facilities": sites}, options, account)
    document |= {"format": FORMAT, "version": VERSION, "name": PurePath(name).stem}
    document |= {"clients": clients, "facilities": sites, "matroid": _matroid(sites, options)}
    instance = keep_sites(Instance.from_dict(document), options.keep)
    if kept := [facility.id for facility in instance.facilities if facility.keep]:
        account.read("", f"Kept open, within the limits: {named('site', kept)}.")
    return instance


def _parts(document: Record, clients: list[Record], sites: list[Record]) -> Parts:
    return Parts(
        document,
        [_only(record, _CLIENT_FIELDS) for record in clients],
        [_only(record, _SITE_FIELDS) if sites is clients else record for record in sites],
    )


def _from_coordinates(own: dict[str, PointRecords], options: Options, account: Account) -> Parts:
    document = settle_geography([*own.values()], options, account, measured=True)
    return _parts(document, own["clients"].records, own.get("facilities", own["clients"]).records)


def _from_table(
    layout: TableLayout,
    own: dict[str, PointRecords],
    embedded: dict[str, PointRecords],
    options: Options,
    account: Account,
) -> Parts:
    points = embedded | own
    everyone = [points["clients"], points["facilities"]]
    document = settle_geography(everyone, options, account, measured=False)
    for role, side in layout.sides.items():
        if role in own and role in embedded:
            _add_embedded(own[role], embedded[role], side)
    clients, sites = (each.records for each in everyone)
    ids = [client["id"] for client in clients], [site["id"] for site in sites]
    document["distances"], document["unit"] = read_distances(layout, ids, options, account)
    if "facilities" not in own:
        as_sites = {record["id"]: _only(record, _SITE_FIELDS) for record in clients}
        sites = _merge_with_clients(layout, sites, as_sites, document, account)
    return _parts(document, clients, sites)


def _settle_unit(
    document: Record, source: TableLayout | NetworkPlan | None, options: Options, account: Account
) -> None:
    if asked := (options.unit or "").strip():
        document |= name_unit(document, asked, account)
    elif source:
        unnamed = f"the unit of {source.sheet.name}{in_command('. --unit names it')}"
        account.read("", f"Lengths are in {document['unit'] or unnamed}.")


def _without_competitors(parts: Parts, account: Account) -> Parts:
    document, clients, sites = parts
    ours = np.array([site.get("keep") != "competitor" for site in sites], dtype=bool)
    if ours.all():
        return parts
    rivals = named("site", (site["id"] for site in compress(sites, ~ours)))
    account.note("", f"Left out {rivals}: a competitor cannot be opened, and serves no one here.")
    if "distances" in document:
        document["distances"] = frozen(document["distances"][:, ours])
    return Parts(document, clients, [*compress(sites, ours)])


def _require_coordinates(table: PointTable, *, alone: bool) -> None:
    """`alone` says that this is the only table, so that it may be one of distances."""
    if table.axes or table.chosen.get("features"):
        return
    sheet = table.sheet
    unknown = [shown(title) for title in sheet.header if title and not known_field(title)]
    advice = in_command(
        "Name them (--column x=HEADER --column y=HEADER, or lon and lat, or geometry), or add a "
        "table of distances (--distances). If this is one, say so (--rows clients); or if it lists "
        "the links of a network, say that (--network).",
        f"Choose them {MORE_OPTIONS}, or add a table of distances.",
    )
    kinds = [
        Answer("Points", {"rows": None, "network": False}),
        Answer("Distances, with a row for each client", {"rows": "clients", "network": False}),
        Answer("Links of a network", {"rows": None, "network": True}),
    ]
    raise Unsettled(
        f"{sheet.name}: there are no coordinates among the columns {listed(sheet.header, 15)}. "
        + (f"Not recognised: {listed(unknown, 8)}. " if unknown else "")
        + advice,
        Doubt("What does this table hold?", kinds, 0) if alone else None,
    )


def _only(record: Record, names: tuple[str, ...]) -> Record:
    return {name: record[name] for name in names if name in record}


def _add_embedded(own: PointRecords, embedded: PointRecords, side: Side) -> None:
    """Copy to the point records the attributes that only the distance table gives."""
    places = side.match(record["id"] for record in own.records)
    for record in embedded.records:
        if record["id"] in places:
            own.records[places[record["id"]]] |= _only(record, ATTRIBUTES)


def _merge_with_clients(
    layout: TableLayout,
    sites: list[Record],
    clients: dict[str, Record],
    document: Record,
    account: Account,
) -> list[Record]:
    """Give each site that is also a client that client's position, cost and group."""
    table, side = document["distances"], layout.facilities
    if not side.generated and not (layout.clients.by_position and side.labels.is_count):
        return [clients.get(site["id"], {}) | site for site in sites]
    if table.shape[0] != table.shape[1] or np.diagonal(table).any():
        return sites
    account.read(
        layout.sheet.name, "it is square with 0 down its diagonal, so the sites are the clients."
    )
    if not np.array_equal(table, table.T):
        differs = f"the way there differs from the way back{in_command('; --rows turns it')}."
        account.warn(layout.sheet.name, differs, which_rows("rows", layout.transposed))
    return [*clients.values()]


def _fill_absent(
    plan: ReadingPlan, records: dict[str, list[Record]], options: Options, account: Account
) -> None:
    """Apply `--fill` for fields that have no column, by giving every point the value."""
    for name in options.fill:
        if name == "distance":
            if plan.layout is None:
                option = in_command("--fill distance", "The value for an empty distance")
                account.warn("", f"{option} was not used: there is no table of distances.")
        elif not plan.has(name):
            role = "facilities" if name in SITE_FIELDS else "clients"
            value = fill_value(name, options)
            for record in records[role]:
                record[name] = value
            account.note("", f"There is no {name} column, so all {role} have {options.fill[name]}.")


def _matroid(sites: list[Record], options: Options) -> Record:
    if not options.capacities:
        return {"type": "uniform", "rank": len(sites) if options.k is None else options.k}
    for site in sites:
        if not site.get("group"):
            raise InputError(
                f"Capacities were given, but the facility {shown(site['id'])} has no group. Fill "
                f"it in, or name the column of groups{in_command(' (--column group=HEADER)')}."
            )
    sizes = Counter(site["group"] for site in sites)
    given = options.capacities
    for group in given:
        if group not in sizes and group != EVERY_GROUP:
            groups = listed(sizes, 15)
            raise InputError(f"There is no group {shown(group)}; the groups are {groups}.")
    capacities = {
        group: given.get(group, given.get(EVERY_GROUP, size)) for group, size in sizes.items()
    }
    return {"type": "partition", "capacities": capacities, "total": options.k}

"""Builds the instance from a reading plan: points, coordinates, distances and matroid."""

from collections import Counter
from pathlib import PurePath

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.reading.account import Account, named
from pmatmed.formats.reading.distance_matrix import read_distances
from pmatmed.formats.reading.geography import settle_geography
from pmatmed.formats.reading.layouts import Side, TableLayout
from pmatmed.formats.reading.options import EVERY_GROUP, SITE_FIELDS, Options
from pmatmed.formats.reading.planning import ReadingPlan
from pmatmed.formats.reading.points import ATTRIBUTES, PointRecords, Record, fill_value, read_points
from pmatmed.formats.reading.units import check_stated_unit, name_unit
from pmatmed.model.edits import keep_sites
from pmatmed.model.fields import shown
from pmatmed.model.instance import FORMAT, VERSION, Instance
from pmatmed.model.wording import listed

_CLIENT_FIELDS = ("id", "x", "y", "shape", "radius", "demand", "community")
_SITE_FIELDS = ("id", "x", "y", *SITE_FIELDS)


def build_instance(plan: ReadingPlan, name: str, options: Options, account: Account) -> Instance:
    for question in plan.questions.values():
        raise InputError(question)
    layout, asked_unit = plan.layout, (options.unit or "").strip()
    own = {role: read_points(table, options, account) for role, table in plan.tables.items()}
    if layout is None:
        for given in own.values():
            _require_coordinates(given)
    embedded = {
        role: read_points(table, options, account)
        for role, table in plan.embedded.items()
        if role not in own or len(table.used) > 1
    }
    points = embedded | own
    everyone = [points[role] for role in ("clients", "facilities") if role in points]
    document = settle_geography(everyone, options, account, measured=layout is None)
    if layout:
        for role, side in layout.sides.items():
            if role in own and role in embedded:
                _add_embedded(own[role], embedded[role], side)
    clients = [_only(record, _CLIENT_FIELDS) for record in points["clients"].records]
    as_sites = {record["id"]: _only(record, _SITE_FIELDS) for record in points["clients"].records}
    sites = points["facilities"].records if "facilities" in points else [*as_sites.values()]
    if layout:
        ids = [client["id"] for client in clients], [site["id"] for site in sites]
        document["distances"], unit = read_distances(layout, ids, options, account)
        document["unit"] = unit
        if not asked_unit:
            unnamed = f"the unit of {layout.sheet.name}. --unit names it"
            account.read("", f"Lengths are in {unit or unnamed}.")
        if "facilities" not in own:
            sites = _merge_with_clients(layout, sites, as_sites, document, account)
    if asked_unit:
        if layout:
            check_stated_unit(layout, asked_unit)
        document |= name_unit(document, asked_unit, account)
    _fill_absent(plan, {"clients": clients, "facilities": sites}, options, account)
    document |= {"format": FORMAT, "version": VERSION, "name": PurePath(name).stem}
    document |= {"clients": clients, "facilities": sites, "matroid": _matroid(sites, options)}
    instance = keep_sites(Instance.from_dict(document), options.keep)
    if kept := [facility.id for facility in instance.facilities if facility.keep]:
        account.read("", f"Kept open, within the limits: {named('site', kept)}.")
    return instance


def _require_coordinates(points: PointRecords) -> None:
    sheet = points.table.sheet
    if not points.records:
        raise InputError(f"{sheet.name}: no row has anything in the columns used.")
    if not points.placed:
        raise InputError(
            f"{sheet.name}: there are no coordinates among the columns {listed(sheet.header, 15)}. "
            "Name them (--column x=HEADER --column y=HEADER, or lon and lat, or geometry), or add "
            "a table of distances (--distances). If this is one, say so (--rows clients)."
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
        account.warn(layout.sheet.name, "the way there differs from the way back; --rows turns it.")
    return [*clients.values()]


def _fill_absent(
    plan: ReadingPlan, records: dict[str, list[Record]], options: Options, account: Account
) -> None:
    """Apply `--fill` for fields that have no column, by giving every point the value."""
    for name in options.fill:
        if name == "distance":
            if plan.layout is None:
                account.warn("", "--fill distance was not used: there is no table of distances.")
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
                "it in, or name the column of groups (--column group=HEADER)."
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

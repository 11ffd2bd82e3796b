"""Measures the table of distances over a network, and tells the account what it found."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.formats import systems
from pmatmed.formats.backdrops import MAX_VERTICES, far_apart, reprojection
from pmatmed.formats.networks import lines
from pmatmed.formats.networks.graph import Graph
from pmatmed.formats.networks.planning import NetworkPlan
from pmatmed.formats.reading.account import Account, named, named_rows
from pmatmed.formats.reading.distance_cells import DistanceParser
from pmatmed.formats.reading.geography import settle_geography
from pmatmed.formats.reading.ids import Labels
from pmatmed.formats.reading.options import Options
from pmatmed.formats.reading.points import PointRecords, Record
from pmatmed.formats.reading.units import is_of_time
from pmatmed.model.arrays import Floats, Indices, frozen
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_LINKS, check_size
from pmatmed.model.shapes import Backdrop
from pmatmed.model.units import ratio
from pmatmed.model.wording import counted, length, listed

_Tables = Mapping[str, PointRecords]


class _OnNetwork(NamedTuple):
    document: Record
    graph: Graph
    nodes: Indices
    """The node of each client, and then of each site."""


def measure_network(
    network: NetworkPlan, own: _Tables, options: Options, account: Account
) -> tuple[Record, list[Record], list[Record]]:
    """The document's fields for the distances, the clients, and the sites.

    With no table of clients, every node is one. With no table of sites, the clients are the sites.
    """
    name = network.sheet.name
    if "clients" in own:
        clients = own["clients"].records
    elif network.has_lines:
        raise InputError(
            f"{name}: lines need a table of clients, whose points are attached to them."
        )
    else:
        clients = [{"id": node} for node in network.nodes.all]
        also = "" if own else " and a site"
        account.read(name, f"each of its {counted(len(clients), 'node')} is a client{also}.")
    sites = own["facilities"].records if "facilities" in own else clients
    check_size(len(clients), len(sites), table=True)
    place = _on_lines if network.has_lines else _on_links
    document, graph, nodes = place(network, own, [*clients, *sites], options, account)
    _warn_of_pieces(graph, nodes, [*clients, *sites], network, account)
    table = frozen(graph.paths(nodes[: len(clients)], nodes[len(clients) :]))
    document |= {"metric": "matrix", "distances": table}
    return document | ({"client_distances": table} if sites is clients else {}), clients, sites


def _on_links(
    network: NetworkPlan, own: _Tables, points: Sequence[Record], options: Options, account: Account
) -> _OnNetwork:
    sheet, index = network.sheet, {node: at for at, node in enumerate(network.nodes.all)}
    parser, ends, lengths, closed = DistanceParser(sheet, options.no_route), [], [], []
    for row in sheet.rows():
        for column in network.ends:
            if not sheet.text(row, column):
                raise sheet.error(row, column, "the node is empty.")
        if (value := parser.one(row, network.lengths[0])) < np.inf:
            ends.append([index[row.cells[column]] for column in network.ends])
            lengths.append(value)
        else:
            closed.append(row.number)
    if closed:
        account.warn(sheet.name, f"passed over {named_rows(closed)}, with no length.")
    graph = Graph(len(index), np.array(ends, dtype=np.intp).reshape(-1, 2), np.array(lengths))
    if graph.longer_twins:
        account.warn(
            sheet.name,
            f"{counted(graph.longer_twins, 'link')} had a shorter one between the same nodes, "
            "which was used in both directions. One-way streets need a router's table.",
        )
    found = {role: _nodes_of(network, table, account) for role, table in own.items()}
    clients = found.get("clients", np.arange(len(index)))
    document = settle_geography([*own.values()], options, account, measured=False)
    document["unit"] = "min" if parser.durations else network.unit
    return _OnNetwork(document, graph, np.concatenate([clients, found.get("facilities", clients)]))


def _nodes_of(network: NetworkPlan, points: PointRecords, account: Account) -> Indices:
    sheet, column = points.table.sheet, points.table.one("node")
    names = [
        record["id"] if column is None else sheet.text(row, column)
        for record, row in zip(points.records, points.rows, strict=True)
    ]
    found = network.nodes.match(Labels(names))
    if absent := [name for name in dict.fromkeys(names) if name not in found]:
        raise InputError(
            f"{sheet.name}: {network.sheet.name} does not have {named('node', absent, 5)}. Its "
            f"nodes are {listed(map(shown, network.nodes.all))}. Which column names each point's "
            f"node{in_command(' (--column node=HEADER)')}?"
        )
    if column is None and not points.table.chosen["id"]:
        account.warn(
            sheet.name, "it names no nodes, so its rows were taken as nodes 1, 2, 3 and on."
        )
    return np.array([found[name] for name in names], dtype=np.intp)


def _on_lines(
    network: NetworkPlan, own: _Tables, points: Sequence[Record], options: Options, account: Account
) -> _OnNetwork:
    grid, name = network.sheet.grid, network.sheet.name
    unplaced = not any(t.degrees or t.srid or t.table.sheet.grid.crs for t in own.values())
    if unplaced and not options.crs and grid.crs and not systems.is_geographic(grid.crs):
        account.warn(
            name, "the points name no system, so they were taken to be in that of the lines."
        )
        options = replace(options, crs=grid.crs)
    document = settle_geography([*own.values()], options, account, measured=True)
    metric, per_km = document["metric"], document.pop("units_per_km", 1.0)
    globe, drawn_in = (
        metric == "haversine",
        document.get("unit", "km" if metric == "haversine" else ""),
    )
    parts, features = _line_parts(network, account)
    reproject = reprojection(grid, systems.WGS84 if globe else document.get("crs", ""), account)
    segments = lines.split_lines(parts, features, reproject)
    places, place_of = np.unique([(p["x"], p["y"]) for p in points], axis=0, return_inverse=True)
    sound = (abs(segments.corners) <= ((360, 90) if globe else 1e100)).all()
    if not sound or far_apart(places, segments.corners, globe):
        raise InputError(
            f"{name}: it lies nowhere near the points. Is it in another coordinate system?"
        )

    attachment = lines.attach(places, segments, globe=globe)
    starts, ends = segments.corners[segments.ends.T]
    lengths = lines.lengths_between(starts, ends, metric, per_km)
    ways = lines.lengths_between(places, attachment.spots, metric, per_km)
    farthest = int(ways[place_of].argmax())
    account.read(
        name,
        "each point is attached to its nearest spot on a line, and that way is counted. The "
        f"longest is {length(ways.max(), drawn_in)}, from {shown(points[farthest]['id'])}.",
    )
    document["unit"] = drawn_in
    if network.lengths:
        pace, off_line, document["unit"] = _paces(network, segments, lengths, drawn_in, account)
        lengths, ways = lengths * pace, ways * (off_line or pace[attachment.segment])
    graph, leaves = lines.attached_graph(segments, lengths, attachment, ways)
    document["coordinates"] = "lonlat" if globe else "plane"
    document["backdrop"] = _backdrop(parts, reproject, name, account)
    return _OnNetwork(document, graph, leaves[place_of])


def _line_parts(network: NetworkPlan, account: Account) -> tuple[Any, Indices]:
    """The layer's LineStrings, and the index of each one's feature."""
    import shapely

    name, given = network.sheet.name, network.sheet.grid.geometries
    shapes = [
        None if isinstance(shape, tuple) else shape for shape in (() if given is None else given)
    ]
    if shapely.get_num_coordinates(shapes).sum() > MAX_LINKS:
        raise InputError(
            f"{name}: it has over {MAX_LINKS:,} corners, the limit. Clip or simplify it."
        )
    parts, features = shapely.get_parts(shapes, return_index=True)
    kept = (shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING) & ~shapely.is_empty(
        parts
    )
    if others := len(shapes) - len(np.unique(features[kept])):
        account.note(name, f"passed over {counted(others, 'feature')} with no line.")
    if not kept.any() or not (abs(shapely.get_coordinates(parts[kept])) < 1e100).all():
        raise InputError(f"{name}: its lines are empty, or have a corner that is not a number.")
    return parts[kept], features[kept]


def _paces(
    network: NetworkPlan,
    segments: lines.Segments,
    drawn: Floats,
    drawn_in: str,
    account: Account,
) -> tuple[Floats, float | None, str]:
    """The column's value for each unit of drawn length: on each segment, and off the lines.

    The second is None if only the nearest line can tell. The third result is the column's unit.
    """
    sheet, (column,) = network.sheet, network.lengths
    parser, values = DistanceParser(sheet, ()), np.zeros(sheet.height)
    totals = np.bincount(segments.feature, drawn, sheet.height)
    for at, row in enumerate(sheet.rows()):
        values[at] = parser.one(row, column) if totals[at] else 0
        if not values[at] < np.inf:
            option = in_command(" (--column distance=)")
            raise sheet.error(
                row,
                column,
                f"this line has no length. Fill it in, or measure all lines as drawn{option}.",
            )
    pace = (values / np.where(totals, totals, 1))[segments.feature]
    unit = "min" if parser.durations else network.unit
    if factor := ratio(drawn_in, unit):
        return pace, factor, unit
    # Lengths that are close to the drawn ones are in the same unit.
    if not (unit and drawn_in) and not is_of_time(sheet, column) and 0.5 <= np.median(pace) <= 3:
        return pace, 1.0, unit or drawn_in
    account.read(sheet.name, "the way to a line is counted at that line's own pace.")
    return pace, None, unit


def _backdrop(parts: Any, reproject: Any, name: str, account: Account) -> Backdrop | None:
    import shapely

    corners, part = shapely.get_coordinates(parts, return_index=True)
    if len(corners) > MAX_VERTICES:
        account.note(name, f"it has over {MAX_VERTICES:,} corners, too many to draw as a backdrop.")
        return None
    paths = np.split(frozen(reproject(corners)), np.flatnonzero(np.diff(part)) + 1)
    return Backdrop(tuple(paths), (), {})


def _warn_of_pieces(
    graph: Graph, nodes: Indices, points: Sequence[Record], network: NetworkPlan, account: Account
) -> None:
    piece = graph.pieces()
    if not piece.any():
        return
    main = np.bincount(piece[nodes]).argmax()
    apart = dict.fromkeys(points[at]["id"] for at in np.flatnonzero(piece[nodes] != main).tolist())
    who = f"No route leads from the main one to {named('point', apart)}" if apart else ""
    advice = " Lines that cross without a shared corner do not join." if network.has_lines else ""
    account.warn(
        network.sheet.name,
        f"it is in {piece.max() + 1:,} pieces that are not connected. "
        f"{who or 'All the points are on one of them'}.{advice}",
    )

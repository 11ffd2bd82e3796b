"""Decides where each point is drawn, fitting positions to distances if it has no coordinates."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from pmatmed.geo.georeference import on_land
from pmatmed.geo.projection import Projection
from pmatmed.geo.trilateration import can_anchor, trilaterate
from pmatmed.model.arrays import Flags, Floats, Indices, blocks
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.metrics import Space

_ANCHORS = 40
_ROUNDS = 60
_MOST_LINKS = 100_000


@dataclass(frozen=True, eq=False)
class Placement:
    projection: Projection
    metric: str
    clients: Floats
    facilities: Floats
    approximate: bool
    idle: Flags
    """For each client, whether it has no demand while others have."""
    estimated: str = ""
    """'clients' or 'facilities', if only that side's positions are fitted to the distances."""

    @property
    def grounded(self) -> bool:
        """Whether the picture is the plane of the instance's coordinates."""
        return not self.approximate or bool(self.estimated)

    @property
    def to_scale(self) -> bool:
        """Whether distances in the picture are the metric's, so that a ball can be drawn."""
        return self.metric != "matrix"

    @property
    def everything(self) -> Floats:
        return np.vstack([self.clients, self.facilities])


def place_points(instance: Instance, projection: Projection) -> Placement:
    space = instance.space
    clients = projection.project(coordinates(instance.clients))
    facilities = projection.project(coordinates(instance.facilities))
    unplaced, unplaced_sites = (np.flatnonzero(np.isnan(p[:, 0])) for p in (clients, facilities))
    idle = (instance.demands == 0) & instance.demands.any()
    if not len(unplaced) and not len(unplaced_sites):
        return Placement(projection, instance.metric, clients, facilities, False, idle)

    def is_land(spots: Floats) -> Flags:
        return on_land(instance, projection.degrees(spots) if projection.middle else spots)

    if not len(unplaced_sites) and can_anchor(facilities[some := _anchor_indices(len(facilities))]):
        clients[unplaced] = trilaterate(facilities[some], space.block(unplaced, some), is_land)
        return Placement(projection, instance.metric, clients, facilities, True, idle, "clients")
    if not len(unplaced) and can_anchor(clients[some := _anchor_indices(len(clients))]):
        facilities[unplaced_sites] = trilaterate(
            clients[some], space.block(some, unplaced_sites).T, is_land
        )
        return Placement(projection, instance.metric, clients, facilities, True, idle, "facilities")
    clients, facilities = _fit(space)
    _join_namesakes(instance, clients, facilities)
    return Placement(Projection(), instance.metric, clients, facilities, True, idle)


def _join_namesakes(instance: Instance, clients: Floats, facilities: Floats) -> None:
    """Move each site onto the client that has its id, if the table says that they coincide."""
    place = {client.id: j for j, client in enumerate(instance.clients)}
    pairs = [(place[site.id], i) for i, site in enumerate(instance.facilities) if site.id in place]
    client, site = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    same = instance.space.pairs(client, site) == 0
    facilities[site[same]] = clients[client[same]]


def _fit(space: Space) -> tuple[Floats, Floats]:
    """Multidimensional scaling: classical on a few anchors, then stress majorisation by side."""
    if not space.clients or not space.facilities:
        return _in_a_row(space.clients), _in_a_row(space.facilities)
    some_clients, some_facilities = (
        _anchor_indices(space.clients),
        _anchor_indices(space.facilities),
    )
    from_clients = space.block(np.arange(space.clients), some_facilities)
    from_facilities = space.block(some_clients, np.arange(space.facilities)).T
    if space.missing_routes:
        detours = _detour_lengths(space, some_clients, some_facilities)
        from_clients = np.where(np.isinf(from_clients), detours[0], from_clients)
        from_facilities = np.where(np.isinf(from_facilities), detours[1], from_facilities)
    unit = max(from_clients.max(), from_facilities.max()) or 1.0
    from_clients, from_facilities = from_clients / unit, from_facilities / unit

    between_sites = [(from_clients + column[:, None]).min(axis=0) for column in from_clients.T]
    anchors = _classical_mds(np.array(between_sites))
    jitter = np.random.default_rng(0).normal(0, 0.01, (space.clients + space.facilities, 2))
    clients = anchors[from_clients.argmin(axis=1)] + jitter[: space.clients]
    facilities = clients[some_clients][from_facilities.argmin(axis=1)] + jitter[space.clients :]
    facilities[some_facilities] = anchors
    for _ in range(_ROUNDS):
        clients = _majorise(clients, facilities[some_facilities], from_clients)
        facilities = _majorise(facilities, clients[some_clients], from_facilities)
    centred = clients - clients.mean(axis=0)
    widest_first = np.linalg.eigh(centred.T @ centred)[1][:, ::-1]
    return clients @ widest_first * unit, facilities @ widest_first * unit


def _detour_lengths(
    space: Space, some_clients: Indices, some_facilities: Indices
) -> tuple[Floats, Floats]:
    """Stand-in lengths for pairs with no route: the shortest path, or else a large value."""
    count = min(space.facilities, max(8, _MOST_LINKS // space.clients))
    everyone, sites = np.arange(space.clients), np.arange(space.facilities)
    near = [space.nearest_facilities(rows, count)[1] for rows in blocks(everyone, len(sites))]
    nearest = [space.block(everyone, part).argmin(axis=0) for part in blocks(sites, len(everyone))]
    client = np.concatenate([np.repeat(everyone, count), *nearest])
    facility = np.concatenate([*(part.ravel() for part in near), sites])
    client, facility = np.unique([client, facility], axis=1)
    length, size = space.pairs(client, facility), space.clients + space.facilities
    route = np.isfinite(length)
    graph = coo_array(
        (length[route], (client[route], space.clients + facility[route])), (size, size)
    )
    starts = np.concatenate([space.clients + some_facilities, some_clients])
    detours = dijkstra(graph.tocsr(), directed=False, indices=starts).T
    detours[np.isinf(detours)] = 1.5 * detours.max(initial=0, where=np.isfinite(detours)) or 1.0
    split = len(some_facilities)
    return detours[: space.clients, :split], detours[space.clients :, split:]


def _in_a_row(count: int) -> Floats:
    return np.column_stack([np.arange(count, dtype=float), np.zeros(count)])


def _anchor_indices(count: int) -> Indices:
    return np.linspace(0, count - 1, min(count, _ANCHORS)).astype(np.intp)


def _classical_mds(distances: Floats) -> Floats:
    np.fill_diagonal(distances, 0)
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    places = (vectors * np.sqrt(np.maximum(values, 0)))[:, -2:]
    return np.pad(places, ((0, 0), (0, 2 - places.shape[1])))


def _majorise(points: Floats, anchors: Floats, wanted: Floats) -> Floats:
    """One step of stress majorisation towards the `wanted` distances. Near anchors weigh most."""
    offsets = points[:, None] - anchors
    lengths = np.maximum(np.hypot(offsets[..., 0], offsets[..., 1]), 1e-9)
    weights = 1 / (wanted + 0.03)
    weights /= weights.sum(axis=1, keepdims=True)
    moved: Floats = weights @ anchors + np.einsum("pa,pad->pd", weights * wanted / lengths, offsets)
    return moved

"""Where each point is drawn. With no coordinates, the places are fitted to the distances."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from pmatmed.geo.georeference import on_land
from pmatmed.geo.projection import Projection
from pmatmed.geo.trilateration import among, can_anchor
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
    """'clients' or 'facilities', if only their places are fitted and the others' are true."""

    @property
    def grounded(self) -> bool:
        """Whether the picture is the plane of the instance's coordinates."""
        return not self.approximate or bool(self.estimated)

    @property
    def to_scale(self) -> bool:
        """Whether a ball of the metric has a shape in the picture."""
        return self.metric != "matrix"

    @property
    def everything(self) -> Floats:
        return np.vstack([self.clients, self.facilities])


def place_points(instance: Instance, projection: Projection) -> Placement:
    clients, facilities = coordinates(instance.clients), coordinates(instance.facilities)
    clients, facilities, space = (
        projection.project(clients),
        projection.project(facilities),
        instance.space,
    )
    lost_clients, lost_sites = (np.flatnonzero(np.isnan(p[:, 0])) for p in (clients, facilities))
    idle = (instance.demands == 0) & instance.demands.any()
    if not len(lost_clients) and not len(lost_sites):
        return Placement(projection, instance.metric, clients, facilities, False, idle)

    def dry(spots: Floats) -> Flags:
        return on_land(instance, projection.degrees(spots) if projection.middle else spots)

    if not len(lost_sites) and can_anchor(facilities[some := _spread(len(facilities))]):
        clients[lost_clients] = among(facilities[some], space.block(lost_clients, some), dry)
        return Placement(projection, instance.metric, clients, facilities, True, idle, "clients")
    if not len(lost_clients) and can_anchor(clients[some := _spread(len(clients))]):
        facilities[lost_sites] = among(clients[some], space.block(some, lost_sites).T, dry)
        return Placement(projection, instance.metric, clients, facilities, True, idle, "facilities")
    return Placement(Projection(), instance.metric, *_fit(space), approximate=True, idle=idle)


def _fit(space: Space) -> tuple[Floats, Floats]:
    """Start from classical scaling of a few anchors, then lower the stress, a side at a time."""
    if not space.clients or not space.facilities:
        return _in_a_row(space.clients), _in_a_row(space.facilities)
    some_clients, some_facilities = _spread(space.clients), _spread(space.facilities)
    from_clients = space.block(np.arange(space.clients), some_facilities)
    from_facilities = space.block(some_clients, np.arange(space.facilities)).T
    if space.missing_routes:
        ways = _ways_round(space, some_clients, some_facilities)
        from_clients = np.where(np.isinf(from_clients), ways[0], from_clients)
        from_facilities = np.where(np.isinf(from_facilities), ways[1], from_facilities)
    unit = max(from_clients.max(), from_facilities.max()) or 1.0
    from_clients, from_facilities = from_clients / unit, from_facilities / unit

    anchors = _classical(
        np.array([(from_clients + column[:, None]).min(axis=0) for column in from_clients.T])
    )
    jitter = np.random.default_rng(0).normal(0, 0.01, (space.clients + space.facilities, 2))
    clients = anchors[from_clients.argmin(axis=1)] + jitter[: space.clients]
    facilities = clients[some_clients][from_facilities.argmin(axis=1)] + jitter[space.clients :]
    facilities[some_facilities] = anchors
    for _ in range(_ROUNDS):
        clients = _pulled(clients, facilities[some_facilities], from_clients)
        facilities = _pulled(facilities, clients[some_clients], from_facilities)
    centred = clients - clients.mean(axis=0)
    widest_first = np.linalg.eigh(centred.T @ centred)[1][:, ::-1]
    return clients @ widest_first * unit, facilities @ widest_first * unit


def _ways_round(
    space: Space, some_clients: Indices, some_facilities: Indices
) -> tuple[Floats, Floats]:
    """Lengths to draw pairs with no route at: the shortest chain of routes, or else far apart."""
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
    ways = dijkstra(graph.tocsr(), directed=False, indices=starts).T
    ways[np.isinf(ways)] = 1.5 * ways.max(initial=0, where=np.isfinite(ways)) or 1.0
    split = len(some_facilities)
    return ways[: space.clients, :split], ways[space.clients :, split:]


def _in_a_row(count: int) -> Floats:
    return np.column_stack([np.arange(count, dtype=float), np.zeros(count)])


def _spread(count: int) -> Indices:
    return np.linspace(0, count - 1, min(count, _ANCHORS)).astype(np.intp)


def _classical(distances: Floats) -> Floats:
    np.fill_diagonal(distances, 0)
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    places = (vectors * np.sqrt(np.maximum(values, 0)))[:, -2:]
    return np.pad(places, ((0, 0), (0, 2 - places.shape[1])))


def _pulled(points: Floats, anchors: Floats, wanted: Floats) -> Floats:
    """Move each point to the mean of the places where the anchors want it. Near ones count most."""
    offsets = points[:, None] - anchors
    lengths = np.maximum(np.hypot(offsets[..., 0], offsets[..., 1]), 1e-9)
    weights = 1 / (wanted + 0.03)
    weights /= weights.sum(axis=1, keepdims=True)
    moved: Floats = weights @ anchors + np.einsum("pa,pad->pd", weights * wanted / lengths, offsets)
    return moved

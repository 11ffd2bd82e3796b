"""Distances, computed a block at a time: no client-by-client matrix is ever built."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.tolerances import LENGTH
from pmatmed.model.triangles import Shortcut, find_shortcut

METRICS = ("euclidean", "manhattan", "haversine", "matrix")
EARTH_RADIUS_KM = 6371.0088

_PRUNING_PAYS_FROM = 100_000
"""With fewer pairs than this, `PointSpace.near` measures them all."""
_MIN_BATCH = 48
_MAX_TRIANGLES = 1_000_000_000


class Routes(NamedTuple):
    place: Indices
    """For each route, its client's index in the array of clients that was asked about."""
    facility: Indices
    distance: Floats


class Space(ABC):
    """The distances of one instance. Clients and facilities are numbered in input order.

    The distance of a pair with no route is infinity.
    """

    clients: int
    facilities: int
    power: float = 1
    """The power to which true lengths are raised here. See `PoweredSpace`."""

    @property
    def missing_routes(self) -> int:
        """How many pairs of a client and a facility have no route."""
        return 0

    @abstractmethod
    def span(self) -> float:
        """A length that no route exceeds, and that is not far above the longest."""

    @abstractmethod
    def block(self, clients: Indices, facilities: Indices) -> Floats:
        """Distances, a row a client and a column a facility."""

    @abstractmethod
    def pairs(self, clients: Indices, facilities: Indices) -> Floats:
        """The distance of `clients[t]` from `facilities[t]`, for each t."""

    @abstractmethod
    def between(self, clients: Indices, others: Indices) -> Floats:
        """Distances among clients, a row for each of `clients`."""

    def from_client(self, client: int, others: Indices) -> Floats:
        """Distances of one client from other clients."""
        row: Floats = self.between(np.array([client]), others)[0]
        return row

    @abstractmethod
    def client_pairs(self, clients: Indices, others: Indices) -> Floats:
        """The distance of `clients[t]` from `others[t]`, for each t."""

    def near(self, clients: Indices, limits: Floats, facilities: Indices) -> Iterator[Routes]:
        """The routes to `facilities` within each client's limit, a few clients at a time."""
        limits = np.minimum(limits, 1e300)
        for part in blocks(np.arange(len(clients)), len(facilities)):
            yield _routes(self.block(clients[part], facilities), limits[part], part, facilities)

    def nearest_facilities(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        """The `count` nearest facilities of each client, nearest first, with their distances."""
        return _smallest(self.block(clients, np.arange(self.facilities)), count)

    def nearest_clients(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        """The `count` nearest clients of each client, itself included, nearest first."""
        return _smallest(self.between(clients, np.arange(self.clients)), count)

    def shortcut(self, centres: Iterable[int]) -> Shortcut | None:
        """A failure of the triangle inequality, or None if the proof may rely on it."""
        return None


def _routes(table: Floats, limits: Floats, places: Indices, facilities: Indices) -> Routes:
    found = np.flatnonzero(table <= limits[:, None])
    row, column = np.divmod(found, max(1, len(facilities)))
    return Routes(places[row], facilities[column], table.ravel()[found])


def _smallest(table: Floats, count: int) -> tuple[Floats, Indices]:
    columns = np.argpartition(table, count - 1, axis=1)[:, :count]
    values = np.take_along_axis(table, columns, axis=1)
    order = np.argsort(values, axis=1)
    return np.take_along_axis(values, order, axis=1), np.take_along_axis(columns, order, axis=1)


class PointSpace(Space):
    """Distances from coordinates. Points on the globe are held as unit vectors."""

    def __init__(
        self, metric: str, clients: Floats, facilities: Floats, *, units_per_km: float = 1.0
    ) -> None:
        self._globe = metric == "haversine"
        self._earth = EARTH_RADIUS_KM * units_per_km
        self._norm = 1 if metric == "manhattan" else 2
        self._clients = unit_vectors(clients) if self._globe else clients
        self._facilities = unit_vectors(facilities) if self._globe else facilities
        self.clients, self.facilities = len(clients), len(facilities)

    def span(self) -> float:
        points = np.concatenate([self._clients, self._facilities])
        return float(self._lengths(np.ptp(points, axis=0))) if points.size else 0.0

    def block(self, clients: Indices, facilities: Indices) -> Floats:
        return self._table(self._clients[clients], self._facilities[facilities])

    def pairs(self, clients: Indices, facilities: Indices) -> Floats:
        return self._lengths(self._clients[clients] - self._facilities[facilities])

    def between(self, clients: Indices, others: Indices) -> Floats:
        return self._table(self._clients[clients], self._clients[others])

    def client_pairs(self, clients: Indices, others: Indices) -> Floats:
        return self._lengths(self._clients[clients] - self._clients[others])

    def near(self, clients: Indices, limits: Floats, facilities: Indices) -> Iterator[Routes]:
        """Take nearby clients in batches, and measure only the facilities a batch might reach."""
        if len(clients) * len(facilities) < _PRUNING_PAYS_FROM:
            yield from super().near(clients, limits, facilities)
            return
        limits = np.minimum(limits, 1e300)
        straight, sites = limits * (1 + LENGTH), self._facilities[facilities]
        if self._globe:
            straight = 2 * np.sin(np.minimum(limits / self._earth, np.pi) / 2) * (1 + LENGTH)
        order = np.argsort(self._spatial_order[clients])
        height = max(_MIN_BATCH, _PRUNING_PAYS_FROM // len(facilities))
        for start in range(0, len(order), height):
            part = order[start : start + height]
            points = self._clients[clients[part]]
            middle = points.mean(axis=0, keepdims=True)
            span = (self._straight(middle, points)[0] + straight[part]).max() * (1 + LENGTH)
            close = np.flatnonzero(self._straight(middle, sites)[0] <= span)
            table = self._straight(points, sites[close])
            place, facility, length = _routes(table, straight[part], part, facilities[close])
            inside = (length := self._travelled(length)) <= limits[place]
            yield Routes(place[inside], facility[inside], length[inside])

    @cached_property
    def _spatial_order(self) -> Indices:
        """For each client, its place in an order that keeps neighbours together."""
        return np.argsort(self._client_tree.indices)

    def nearest_facilities(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        return self._query(self._facility_tree, clients, count)

    def nearest_clients(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        return self._query(self._client_tree, clients, count)

    @cached_property
    def _facility_tree(self) -> KDTree:
        return KDTree(self._facilities)

    @cached_property
    def _client_tree(self) -> KDTree:
        return KDTree(self._clients)

    def _query(self, tree: KDTree, clients: Indices, count: int) -> tuple[Floats, Indices]:
        straight, found = tree.query(self._clients[clients], count, p=self._norm)
        shape = (len(clients), count)
        return self._travelled(straight.reshape(shape)), found.reshape(shape)

    def _table(self, rows: Floats, columns: Floats) -> Floats:
        return self._travelled(self._straight(rows, columns))

    def _straight(self, rows: Floats, columns: Floats) -> Floats:
        table: Floats = cdist(rows, columns, "cityblock" if self._norm == 1 else "euclid")
        return table

    def _lengths(self, offsets: Floats) -> Floats:
        return self._travelled(np.linalg.norm(offsets, self._norm, axis=-1))

    def _travelled(self, straight: Floats) -> Floats:
        if not self._globe:
            return straight
        arc: Floats = 2 * self._earth * np.arcsin(np.minimum(straight / 2, 1))
        return arc


def unit_vectors(points: Floats) -> Floats:
    longitude, latitude = np.radians(points).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


class TableSpace(Space):
    """Distances from a table. Between two clients it is min over i of d(j,i) + d(k,i).

    A given client-by-client table is used where it is shorter, as in a metric it always is. Taking
    the minimum keeps the centres' λ balls disjoint in any table, so the rounding still runs.
    """

    def __init__(self, distances: Floats, client_distances: Floats | None) -> None:
        self.distances, self.client_distances = distances, client_distances
        self.clients, self.facilities = distances.shape
        self._small = self.clients**2 * self.facilities <= _MAX_TRIANGLES

    @cached_property
    def missing_routes(self) -> int:
        return int(np.isinf(self.distances).sum())

    def span(self) -> float:
        return float(self.distances.max(initial=0, where=np.isfinite(self.distances)))

    def block(self, clients: Indices, facilities: Indices) -> Floats:
        if 4 * len(facilities) > self.facilities:  # copying whole rows first is quicker
            return self.distances[clients].take(facilities, axis=1)
        return self.distances[clients[:, None], facilities]

    def pairs(self, clients: Indices, facilities: Indices) -> Floats:
        return self.distances[clients, facilities]

    def client_pairs(self, clients: Indices, others: Indices) -> Floats:
        if (trusted := self._trusted) is not None:
            return trusted[clients, others]
        result = np.empty(len(clients))
        for part in blocks(np.arange(len(clients)), self.facilities):
            ways = self.distances[clients[part]] + self.distances[others[part]]
            result[part] = np.where(clients[part] == others[part], 0, ways.min(axis=1))
        given = self.client_distances
        return result if given is None else np.minimum(result, given[clients, others])

    def between(self, clients: Indices, others: Indices) -> Floats:
        if (trusted := self._trusted) is not None:
            return trusted[clients[:, None], others]
        given = self.client_distances
        result = np.empty((len(clients), len(others)))
        for part in blocks(np.arange(len(others)), self.facilities):
            rows = self.distances[others[part]]
            for place, client in enumerate(clients):
                result[place, part] = (rows + self.distances[client]).min(axis=1, initial=np.inf)
        result[np.equal.outer(clients, others)] = 0
        return result if given is None else np.minimum(result, given[np.ix_(clients, others)])

    def shortcut(self, centres: Iterable[int]) -> Shortcut | None:
        """Test every triangle, or in a huge table only those the proof uses: with a centre."""
        if self._small:
            return self._any_shortcut
        return find_shortcut(self.distances, self.client_distances, centres, both_ways=True)

    @cached_property
    def _trusted(self) -> Floats | None:
        """The client-by-client table, once it is known to be nowhere longer than a detour."""
        sound = self.client_distances is not None and self._small and self._any_shortcut is None
        return self.client_distances if sound else None

    @cached_property
    def _any_shortcut(self) -> Shortcut | None:
        everyone = range(self.clients)
        return find_shortcut(self.distances, self.client_distances, everyone, both_ways=False)

"""Distances, computed a block at a time: no client-by-client matrix is ever built."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from itertools import chain

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.tolerances import LENGTH
from pmatmed.model.triangles import Shortcut, find_shortcut

METRICS = ("euclidean", "manhattan", "haversine", "matrix")
EARTH_RADIUS_KM = 6371.0088

_TREE_PAYS_FROM = 1000
_WHOLE_TEST_TRIPLES = 1_000_000_000


class Space(ABC):
    """The distances of one instance. Clients and facilities are numbered in input order.

    The distance of a pair with no route is infinity.
    """

    clients: int
    facilities: int

    @property
    def missing_routes(self) -> int:
        """How many pairs of a client and a facility have no route."""
        return 0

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

    def near(self, clients: Indices, limits: Floats) -> tuple[Indices, Indices, Floats]:
        """Client, facility and distance of each route within that client's limit, by client."""
        pieces = [
            self._near(clients[part], limits[part])
            for part in blocks(np.arange(len(clients)), self.facilities)
        ]
        client, facility, distance = map(np.concatenate, zip(*pieces, strict=True))
        return client, facility, distance

    def _near(self, clients: Indices, limits: Floats) -> tuple[Indices, Indices, Floats]:
        table = self.block(clients, np.arange(self.facilities))
        row, facility = np.nonzero(table <= np.minimum(limits, np.finfo(float).max)[:, None])
        return clients[row], facility, table[row, facility]

    def nearest_facilities(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        """The `count` nearest facilities of each client, nearest first, with their distances."""
        return _smallest(self.block(clients, np.arange(self.facilities)), count)

    def nearest_clients(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        """The `count` nearest clients of each client, itself included, nearest first."""
        return _smallest(self.between(clients, np.arange(self.clients)), count)

    def shortcut(self, centres: Iterable[int]) -> Shortcut | None:
        """A failure of the triangle inequality, or None if the proof may rely on it."""
        return None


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

    def block(self, clients: Indices, facilities: Indices) -> Floats:
        return self._table(self._clients[clients], self._facilities[facilities])

    def pairs(self, clients: Indices, facilities: Indices) -> Floats:
        return self._lengths(self._clients[clients] - self._facilities[facilities])

    def between(self, clients: Indices, others: Indices) -> Floats:
        return self._table(self._clients[clients], self._clients[others])

    def client_pairs(self, clients: Indices, others: Indices) -> Floats:
        return self._lengths(self._clients[clients] - self._clients[others])

    def _near(self, clients: Indices, limits: Floats) -> tuple[Indices, Indices, Floats]:
        if self.facilities < _TREE_PAYS_FROM:
            return super()._near(clients, limits)
        if self._globe:
            limits = 2 * np.sin(np.minimum(limits / self._earth, np.pi) / 2) * (1 + LENGTH)
        found = self._facility_tree.query_ball_point(self._clients[clients], limits, self._norm)
        client = np.repeat(clients, [*map(len, found)])
        facility = np.fromiter(chain.from_iterable(found), np.intp, len(client))
        return client, facility, self.pairs(client, facility)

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
        return self._travelled(cdist(rows, columns, "cityblock" if self._norm == 1 else "euclid"))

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
    """Distances from a table. Two clients are as far apart as their best shared facility says.

    A given client-by-client table is used where it is shorter than that. In a metric it always
    is; elsewhere the rule keeps each centre's λ ball its own, so the rounding still runs.
    """

    def __init__(self, distances: Floats, client_distances: Floats | None) -> None:
        self.distances, self.client_distances = distances, client_distances
        self.clients, self.facilities = distances.shape
        self._small = self.clients**2 * self.facilities <= _WHOLE_TEST_TRIPLES

    @cached_property
    def missing_routes(self) -> int:
        return int(np.isinf(self.distances).sum())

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
        """Test every triangle; in a huge table, those with a centre, which are all the proof's."""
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

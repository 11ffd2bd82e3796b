"""The pairs that matter: each client's reachable facilities, out to a horizon that can grow."""

import numpy as np
from scipy.sparse import csr_array

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import within


class Neighbours:
    """An instance in units of its own, so that a change of units gives HiGHS the same numbers.

    Lengths and costs are rounded to single precision, which sheds what rescaling adds to their
    last bits. Whether a facility is within a radius is decided on the true lengths.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        clients, facilities = len(instance.clients), len(instance.facilities)
        first, space = np.zeros(1, np.intp), instance.space
        spans = space.block(first, np.arange(facilities)), space.block(np.arange(clients), first)
        self._unit = float(max(span.max() for span in spans)) or 1.0
        money = max(instance.demands.max() * self._unit, instance.costs.max()) or 1.0
        self.money = float(money)
        self.demands = _coarse(instance.demands * self._unit / money)
        self.costs = _coarse(instance.costs / money)
        self.radii = self.scaled(np.minimum(instance.radii, 1e30 * self._unit))
        self.horizon = np.full(clients, -1.0)
        """All of a client's pairs up to this length are known; infinite once all of them are."""
        self.lengths = csr_array((clients, facilities), dtype=np.float32)
        """A row a client. A facility at distance 0 is a stored zero."""

    def scaled(self, distances: Floats) -> Floats:
        return _coarse(distances / self._unit)

    def owners(self) -> Indices:
        """The client of each stored entry of `lengths`."""
        return np.repeat(np.arange(len(self.horizon)), np.diff(self.lengths.indptr))

    def widen(self, clients: Indices, horizon: Floats) -> None:
        """Make sure that the pairs of each of the distinct `clients` are known to its `horizon`."""
        short = horizon > self.horizon[clients]
        clients, horizon = clients[short], horizon[short]
        if not clients.size:
            return
        radii, old = self.instance.radii, self.lengths
        limit = np.minimum(horizon * self._unit, radii[clients]) * (1 + 1e-6)
        client, facility, distance = self.instance.space.near(clients, limit)
        reachable = within(distance, radii[client])
        self.horizon[clients] = np.where(horizon >= self.radii[clients], np.inf, horizon)

        replaced = np.zeros(len(radii), dtype=bool)
        replaced[clients] = True
        kept = ~replaced[owner := self.owners()]
        rows = np.concatenate([owner[kept], client[reachable]])
        columns = np.concatenate([old.indices[kept], facility[reachable]], dtype=np.int32)
        fresh = (distance[reachable] / self._unit).astype(np.float32)
        lengths, order = np.concatenate([old.data[kept], fresh]), np.argsort(rows, kind="stable")
        counts = np.bincount(rows, minlength=len(radii))
        starts = np.append(0, np.cumsum(counts)).astype(np.int32)
        self.lengths = csr_array((lengths[order], columns[order], starts), shape=old.shape)
        self.horizon[counts == old.shape[1]] = np.inf


def _coarse(values: Floats) -> Floats:
    return values.astype(np.float32).astype(float)

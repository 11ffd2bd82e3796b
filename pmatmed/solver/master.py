"""The LP without its x: a column for each facility of interest, and rows added as needed.

For any length R, a client's LP distance is at least cut(R) = R - Σ_i max(R - d(i,j), 0)·y_i, with
equality where R is the distance at which it has gathered one unit. Each client has a base length
whose cut goes straight into the objective. Only a client for which another cut proves larger gets
an excess column s_j ≥ cut(R) - cut(base), and a row for that R.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array, vstack

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.matroids.oracle import Limit
from pmatmed.solver.highs import Model
from pmatmed.solver.neighbours import Neighbours
from pmatmed.solver.program import incidence

COVER = np.inf
"""In place of a length: the row y(B(j, r_j)) ≥ 1."""


class Master:
    def __init__(self, near: Neighbours, base: Floats, model: Model) -> None:
        clients, size = near.lengths.shape
        self.near, self.base, self.model = near, base, model
        self.column = np.full(size, -1)
        """For each facility, its column in the model, or -1."""
        self._excess = np.full(clients, -1)
        self._rows = csr_array((0, size))
        """The rows' entries on every facility, with a column or not."""
        worth = near.demands * base
        self._money = max(worth.mean(), worth.max() * 1e-6, near.costs.max() * 1e-9) or 1.0
        near.widen(np.arange(clients), base)
        gain = np.maximum(base[owner := near.owners()] - near.lengths.data, 0)
        earned = np.bincount(near.lengths.indices, near.demands[owner] * gain, size)
        self._cost = (near.costs - earned) / self._money
        model.highs.changeObjectiveOffset(worth.sum() / self._money)
        self.cost_unit = self._money * near.money
        """What one unit of the model's objective costs in the instance."""

    @property
    def idle(self) -> Indices:
        """The facilities with no column yet."""
        return np.flatnonzero(self.column < 0)

    def add_facilities(self, facilities: Indices) -> None:
        entries = self._rows[:, facilities].tocsc()
        self.column[facilities] = self.model.add_columns(self._cost[facilities], 1, entries)

    def add_limits(self, limits: Sequence[Limit], least: float = -np.inf) -> None:
        sets = incidence([limit.members for limit in limits], len(self.column))
        self.model.add_rows(least, [limit.capacity for limit in limits], self._placed(sets))
        self._rows = vstack([self._rows, sets], format="csr")

    def add_cuts(self, clients: Indices, lengths: Floats) -> None:
        """A row for each of the distinct `clients`, scaled so that no entry exceeds 1."""
        near, base, is_cut = self.near, self.base[clients], lengths != COVER
        near.widen(clients, lengths)
        fresh = clients[is_cut & (self._excess[clients] < 0)]
        cost = near.demands[fresh] * self.base[fresh] / self._money
        self._excess[fresh] = self.model.add_columns(cost, np.inf)

        lengths = np.where(is_cut, lengths, base)
        size, pairs = np.maximum(lengths, base), near.lengths[clients]
        row = near.owners(pairs)
        gap = np.maximum(lengths[row] - pairs.data, 0) - np.maximum(base[row] - pairs.data, 0)
        pairs.data = np.where(is_cut[row], gap / size[row], 1)
        pairs.eliminate_zeros()
        entries = self._placed(pairs)
        places = np.flatnonzero(is_cut), self._excess[clients[is_cut]]
        entries += csr_array(((base / size)[is_cut], places), shape=entries.shape)
        self.model.add_rows(np.where(is_cut, (lengths - base) / size, 1), np.inf, entries)
        self._rows = vstack([self._rows, pairs], format="csr")

    def read(self, values: Floats) -> tuple[Floats, Floats]:
        """y, and each client's excess as a length."""
        y = np.where(self.column < 0, 0, np.clip(values[self.column], 0, 1))
        return y, np.where(self._excess < 0, 0, values[self._excess] * self.base)

    def reduced_costs(self) -> Floats:
        reduced: Floats = self._cost - self.model.duals() @ self._rows
        return reduced

    def _placed(self, entries: csr_array) -> csr_array:
        """Entries on facilities, moved to the model's columns."""
        active = np.flatnonzero(self.column >= 0)
        part = entries[:, active]
        moved = (part.data, self.column[active][part.indices], part.indptr)
        return csr_array(moved, shape=(entries.shape[0], self.model.columns))

"""The LP without its x: a column for each facility of interest, and rows added as needed.

For any length R, a client's LP distance is at least cut(R) = R - Σ_i max(R - d(i,j), 0)·y_i, with
equality where R is the distance at which it has gathered one unit. Each client has a base length
whose cut goes straight into the objective. Only a client for which another cut proves larger gets
an excess column s_j ≥ cut(R) - cut(base), and a row for that R.
"""

from collections.abc import Sequence

import numpy as np

from pmatmed.model.arrays import Floats, Indices, ranges
from pmatmed.model.matroids.oracle import Limit
from pmatmed.solver.highs import Entries, Model
from pmatmed.solver.neighbours import Neighbours

COVER = np.inf
"""In place of a length: the row y(B(j, r_j)) ≥ 1."""


class Master:
    def __init__(self, near: Neighbours, base: Floats, model: Model) -> None:
        clients, size = near.lengths.shape
        self.near, self.base, self.model = near, base, model
        self.column = np.full(size, -1)
        """For each facility, its column in the model, or -1."""
        self._excess = np.full(clients, -1)
        self._height, self._rows = 0, Entries.of_sets([])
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
        place = np.full(len(self.column), -1)
        place[facilities] = np.arange(len(facilities))
        row, column, value = self._rows.renumbered(place)
        entries = Entries(column, row, value).ordered()
        self.column[facilities] = self.model.add_columns(self._cost[facilities], 1, entries)

    def add_limits(self, limits: Sequence[Limit], least: float = -np.inf) -> None:
        sets = Entries.of_sets([limit.members for limit in limits])
        capacities = [limit.capacity for limit in limits]
        self.model.add_rows(least, capacities, sets.renumbered(self.column))
        self._keep(sets, len(limits))

    def add_cuts(self, clients: Indices, lengths: Floats) -> None:
        """A row for each of the distinct `clients`, scaled so that no entry exceeds 1."""
        near, base, is_cut = self.near, self.base[clients], lengths != COVER
        near.widen(clients, lengths)
        fresh = clients[is_cut & (self._excess[clients] < 0)]
        cost = near.demands[fresh] * self.base[fresh] / self._money
        self._excess[fresh] = self.model.add_columns(cost, np.inf)

        lengths, table = np.where(is_cut, lengths, base), near.lengths
        size, starts, ends = (
            np.maximum(lengths, base),
            table.indptr[clients],
            table.indptr[clients + 1],
        )
        row, pairs = np.repeat(np.arange(len(clients)), ends - starts), ranges(starts, ends)
        apart = table.data[pairs]
        gap = np.maximum(lengths[row] - apart, 0) - np.maximum(base[row] - apart, 0)
        value = np.where(is_cut[row], gap / size[row], 1)
        entries = Entries(row, table.indices[pairs], value).pick(value != 0)
        excess = Entries(np.arange(len(clients)), self._excess[clients], base / size).pick(is_cut)
        placed = entries.renumbered(self.column).joined(excess).ordered()
        self.model.add_rows(np.where(is_cut, (lengths - base) / size, 1), np.inf, placed)
        self._keep(entries, len(clients))

    def read(self, values: Floats) -> tuple[Floats, Floats]:
        """y, and each client's excess as a length."""
        y = np.where(self.column < 0, 0, np.clip(values[self.column], 0, 1))
        return y, np.where(self._excess < 0, 0, values[self._excess] * self.base)

    def reduced_costs(self) -> Floats:
        row, facility, value = self._rows
        return self._cost - np.bincount(facility, self.model.duals()[row] * value, len(self._cost))

    def _keep(self, entries: Entries, count: int) -> None:
        self._rows = self._rows.joined(entries._replace(line=entries.line + self._height))
        self._height += count

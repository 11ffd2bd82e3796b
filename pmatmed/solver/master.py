"""The Benders master problem: the LP without its x, with rows and columns added as needed.

For any bid R, a client's LP distance is at least cut(R) = R - Σ_i max(R - d(i,j), 0)·y_i, with
equality where R is the distance at which it has gathered one unit. Each client has a base bid whose
cut goes straight into the objective. A group of clients for which other bids prove more gets an
excess column, and an optimality cut  excess ≥ Σ_j a_j·(cut(R_j) - cut(base_j)).

The feasibility cuts are the covers y(B(j, r_j)) ≥ 1. No other row depends on the radii, so every
row stays valid when the radii shrink.
"""

from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Flags, Floats, Indices, weighted_sum
from pmatmed.model.instance import Instance
from pmatmed.solver.highs import Entries, Model
from pmatmed.solver.neighbours import Neighbours, Pairs
from pmatmed.solver.restricted import RestrictedLp
from pmatmed.solver.scaling import Scaled

_SLACK = 1e-4
_MIN_DROPPED, _DROPPED_A_GROUP = 200, 0.25
"""Slack cuts are deleted only if there are this many in all, and this many a group."""
_SMALLEST_SCALE = 0.01
"""A group's excess column is in units of its base cost, or of this if that is smaller."""


class _Cuts(NamedTuple):
    """The optimality cuts of one round. Each array has an entry a client."""

    row: Indices
    """The row of the cut of the client's group, or -1."""
    bids: Floats
    share: Floats
    """The client's weight, divided by the row's scale."""


class Master(RestrictedLp):
    def __init__(
        self,
        instance: Instance,
        model: Model,
        scaled: Scaled,
        near: Neighbours,
        base: Floats,
        group: Indices,
    ) -> None:
        """`group` numbers each client's group from 0."""
        super().__init__(instance, model)
        self.scaled, self.near, self.base, self.group = scaled, near, base, group
        self.clients = np.arange(len(base))
        self.scale = np.maximum(self.by_group(base), _SMALLEST_SCALE)
        self._excess = np.full(len(self.scale), -1)
        self._cuts: list[_Cuts] = []
        near.load(self.clients, base)
        model.set_offset(weighted_sum(scaled.weights, base))
        everything, one = Entries.of_sets([np.arange(len(self.column))]), np.ones(1)
        self._open_one = int(self.add_sets(everything, one, one * np.inf)[0])

    def by_group(self, lengths: Floats) -> Floats:
        """Each group's weighted sum of its clients' `lengths`."""
        return np.bincount(self.group, self.scaled.weights * lengths).astype(float)

    def add_columns(self, facilities: Indices) -> None:
        """Add a column for each of `facilities`, with its entries in the existing cuts."""
        if (new := np.setdiff1d(facilities, self.near.admitted)).size:
            self.near.admit(new)
        chosen = np.zeros(len(self.column), dtype=bool)
        chosen[facilities] = True
        pairs = self.near.pairs.pick(np.flatnonzero(chosen[self.near.pairs.facility]))
        cost = (self.scaled.costs - self._earnings(self.base, pairs))[facilities]
        parts = [
            self._entries(cuts, pairs.pick(cuts.row[pairs.client] >= 0)) for cuts in self._cuts
        ]
        more = Entries._make(map(np.concatenate, zip(*parts, strict=True))) if parts else None
        self.add_facilities(facilities, cost, more)

    def add_cuts(self, chosen: Flags, bids: Floats) -> None:
        """Add the cut at `bids` for each `chosen` group, scaled so that no entry exceeds 1."""
        groups, clients = np.flatnonzero(chosen), np.flatnonzero(chosen[self.group])
        fresh = groups[self._excess[groups] < 0]
        self._excess[fresh] = self.model.add_columns(self.scale[fresh], np.inf)
        reach = np.maximum(bids, self.base)
        size = np.maximum(self.by_group(reach), self.scale)
        line = np.where(chosen, np.cumsum(chosen) - 1, -1)[self.group]
        cuts = _Cuts(line, bids, self.scaled.weights / size[self.group])

        self.near.load(clients, reach[clients])
        at = self.near.nearer(clients, reach[clients])[1]
        pairs = self.near.pairs.pick(at[self.column[self.near.pairs.facility[at]] >= 0])
        excess = Entries(np.arange(len(groups)), self._excess[groups], (self.scale / size)[groups])
        placed = self._entries(cuts, pairs).renumbered(self.column).joined(excess).ordered()
        rows = self.model.add_rows((self.by_group(bids - self.base) / size)[groups], np.inf, placed)
        self._cuts.append(cuts._replace(row=np.where(line < 0, -1, rows[line])))

    def drop_slack_cuts(self, slacks: Floats) -> bool:
        """Delete the cuts that the last solution left slack, if there are many."""
        old = [cuts.row[cuts.row >= 0] for cuts in self._cuts[:-2]]
        rows = np.unique(np.concatenate([self.clients[:0], *old]))
        rows = rows[slacks[rows] > _SLACK]
        if len(rows) < max(_MIN_DROPPED, _DROPPED_A_GROUP * len(self.scale)):
            return False
        self.model.delete_rows(rows)
        kept = [
            cuts._replace(row=np.where(np.isin(cuts.row, rows), -1, cuts.row))
            for cuts in self._cuts
        ]
        self._cuts = [cuts for cuts in kept if cuts.row.max() >= 0]
        return True

    def excess(self, values: Floats) -> Floats:
        """What the model charges each group beyond its base cut."""
        return np.where(self._excess < 0, 0, values[self._excess] * self.scale)

    def dual_bids(self, duals: Floats) -> Floats:
        """One bid a client: its base bid and its cuts' bids, averaged with the duals as weights."""
        shift = np.zeros(len(self.base))
        for row, bids, share in self._cuts:
            shift += np.where(row < 0, 0, np.maximum(duals[row], 0) * share) * (bids - self.base)
        weights = self.scaled.weights
        return np.maximum(self.base + shift / np.where(weights > 0, weights, 1), 0)

    def reduced_costs(self, duals: Floats, bids: Floats) -> Floats:
        """Each facility's reduced cost at `dual_bids`. It omits the earnings of unadmitted ones."""
        pairs = self.near.pairs.pick(self.near.nearer(self.clients, bids)[1])
        return self.scaled.costs - self._earnings(bids, pairs) - self.set_duals(duals)

    def prices(self, duals: Floats, bids: Floats) -> Floats:
        """The prices u_j, unscaled. All clients share the dual of the row Σ y_i ≥ 1 equally."""
        first = max(duals[self._open_one], 0) / len(bids)
        prices = self.scaled.weights * bids + self.cover_prices(duals) + first
        return prices * self.scaled.cost_scale

    def _earnings(self, bids: Floats, pairs: Pairs) -> Floats:
        client, facility, length = pairs
        gain = self.scaled.weights[client] * np.maximum(bids[client] - length, 0)
        return np.bincount(facility, gain, len(self.column)).astype(float)

    def _entries(self, cuts: _Cuts, pairs: Pairs) -> Entries:
        """The matrix entries that `pairs` contribute to `cuts`, by row and facility."""
        client, facility, length = pairs
        gap = np.maximum(cuts.bids[client], length) - np.maximum(self.base[client], length)
        entries = Entries(cuts.row[client], facility, gap * cuts.share[client])
        return entries if len(self.scale) == len(self.base) else entries.summed()

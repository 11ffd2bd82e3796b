"""The Benders subproblem: how far each client must look under y, and which cuts y violates.

The tightest cut at the master's own y is a poor one while y still jumps about. So a stabiliser
proposes other bids first, and the tightest cut is tried only where its cut is not violated.
"""

from typing import Protocol

import numpy as np

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.metrics import Space
from pmatmed.model.tolerances import CUT
from pmatmed.solver.master import Master
from pmatmed.solver.neighbours import WHOLE, unit_distances

_GROWTH = 16
"""A bid may be this many times the client's last. Then one far facility cannot dwarf a row."""
_CLEARLY = 100
"""A stabilised cut must be violated by this many times the tolerance."""


class Stabiliser(Protocol):
    def bids(self, y: Floats, tightest: Floats) -> Floats: ...

    def record(self, violated: Flags) -> None:
        """Learn which groups got a cut."""


class Separation:
    def __init__(self, master: Master, space: Space) -> None:
        self.master, self._space = master, space
        self.radii = master.scaled.radii
        """In the solver's units."""
        self._highest_so_far = master.base.copy()
        self._seen: set[tuple[int, float]] = set()

    def gathered(self, y: Floats) -> Floats:
        """The length at which each client has gathered a unit of `y`; infinite if at none."""
        master = self.master
        client, facility, length = master.near.pairs
        used = np.flatnonzero((y > 0)[facility])
        running = np.append(0, np.cumsum(y[facility[used]]))
        bounds = np.searchsorted(client[used], np.arange(len(master.base) + 1))
        last = np.searchsorted(running, running[bounds[:-1]] + WHOLE) - 1
        inside = last < bounds[1:]
        gathered = np.empty(len(inside))
        gathered[inside] = length[used[last[inside]]]
        beyond = np.flatnonzero(~inside)
        gathered[beyond] = master.scaled.lengths(unit_distances(self._space, beyond, y))
        return gathered

    def allowed(self, gathered: Floats) -> Floats:
        """The bids nearest to `gathered` that a cut may use."""
        base, highest = self.master.base, self.master.scaled.highest_bids
        growth = _GROWTH * np.maximum(self._highest_so_far, highest / self.master.scaled.dearest)
        bids = np.minimum(np.where(np.isinf(gathered), base, gathered), self.radii)
        capped: Floats = np.minimum(bids, np.minimum(growth, highest))
        return capped

    def cut_values(self, y: Floats, bids: Floats) -> Floats:
        """cut(R_j) at `y`, for each client."""
        near = self.master.near
        near.widen(self.master.clients, bids, spare=1.2)
        used = np.flatnonzero((y > 0)[near.pairs.facility])
        client, facility, length = near.pairs.pick(used)
        discount = np.maximum(bids[client] - length, 0) * y[facility]
        return bids - np.bincount(client, discount, len(bids))

    def separate(
        self, y: Floats, excess: Floats, gathered: Floats, stabiliser: Stabiliser | None
    ) -> int:
        """Add the optimality cuts that the master's solution violates. Returns how many."""
        master = self.master
        charged = master.by_group(self.cut_values(y, master.base)) + excess

        def violated(bids: Floats, tolerance: float) -> Flags:
            shortfall = master.by_group(self.cut_values(y, bids)) - charged
            return shortfall > tolerance * master.scale

        if stabiliser is None:
            self._highest_so_far = master.scaled.highest_bids
        tightest = self.allowed(gathered)
        bids, chosen = tightest, np.zeros(len(excess), dtype=bool)
        if stabiliser:
            bids = stabiliser.bids(y, tightest)
            chosen = violated(bids, _CLEARLY * CUT)
        bids = np.where(chosen[master.group], bids, tightest)
        chosen |= violated(bids, CUT)
        if stabiliser:
            stabiliser.record(chosen)
        self._highest_so_far = np.maximum(self._highest_so_far, bids)
        held_back = np.count_nonzero(self.allowed(gathered) > tightest)
        return self.add(chosen, bids) or int(held_back)

    def add(self, chosen: Flags, bids: Floats) -> int:
        """Add the cuts of the `chosen` groups that the master does not hold yet."""
        groups, fresh = np.flatnonzero(chosen), np.zeros_like(chosen)
        cuts = [*zip(groups.tolist(), self.master.by_group(bids)[groups].tolist(), strict=True)]
        fresh[groups] = [cut not in self._seen for cut in cuts]
        self._seen.update(cuts)
        if fresh.any():
            self.master.add_cuts(fresh, bids)
        return int(fresh.sum())


class TrustRegion:
    """For a cut a client: bids near the base, whose cuts are short and likely to matter in the end.

    A client's region doubles each time that it gets a cut.
    """

    _FIRST = 0.04

    def __init__(self, base: Floats) -> None:
        self._base, self._width = base, np.full(len(base), self._FIRST)

    def bids(self, y: Floats, tightest: Floats) -> Floats:
        return np.clip(tightest, self._base / (1 + self._width), self._base * (1 + self._width))

    def record(self, violated: Flags) -> None:
        self._width[violated] = np.minimum(2 * self._width[violated], 1e6)


class InOut:
    """For cuts of groups: separate between y and the best point so far (Ben-Ameur and Neto)."""

    _STEP = 0.3

    def __init__(self, separation: Separation, start: Floats) -> None:
        self._separation, self._best, self._least = separation, start, np.inf

    def bids(self, y: Floats, tightest: Floats) -> Floats:
        separation, scaled = self._separation, self._separation.master.scaled
        point = self._STEP * y + (1 - self._STEP) * self._best
        bids = separation.allowed(separation.gathered(point))
        cost = float(scaled.costs @ point + scaled.weights @ separation.cut_values(point, bids))
        if cost < self._least:
            self._best, self._least = point, cost
        return bids

    def record(self, violated: Flags) -> None:
        pass

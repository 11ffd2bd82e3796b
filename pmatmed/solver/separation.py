"""The Benders subproblem: how far each client must look under y, and which cuts y violates.

The tightest cut at the master's own y is a poor one while y still jumps about. So a stabiliser
proposes other bids first, and the tightest cut is tried only where its cut is not violated.
"""

from collections import deque
from collections.abc import Callable
from typing import Protocol

import numpy as np

from pmatmed.model.arrays import Flags, Floats, Indices, weighted_sum
from pmatmed.model.metrics import Space
from pmatmed.model.tolerances import CUT
from pmatmed.solver.master import Master
from pmatmed.solver.neighbours import WHOLE, Pairs, unit_distances

_GROWTH = 16
"""A bid may be this many times the client's last. Then one far facility cannot dwarf a row."""
_MOST = 0.5
"""If this share of the groups have a stabilised cut, the others can wait for the next round."""
_CLEARLY = 100
"""A stabilised cut must be violated by this many times the tolerance."""


class Stabiliser(Protocol):
    def propose(self, y: Floats, violated: Callable[[Floats], Flags]) -> tuple[Floats, Flags]:
        """Bids, and the groups whose cut at those bids is `violated`."""

    def record(self, chosen: Flags) -> None:
        """Learn which groups got a cut."""


class Separation:
    def __init__(self, master: Master, space: Space) -> None:
        self.master, self._space = master, space
        self.radii = master.scaled.radii
        """In the solver's units."""
        self._highest_so_far = master.base.copy()
        self._seen: set[tuple[int, float]] = set()
        self._salt = np.random.default_rng(0).uniform(1, 2, len(master.base))
        self._gathered: tuple[Floats, Floats] | None = None
        self._recent: deque[tuple[Floats, Pairs, tuple[Indices, Floats, Floats]]] = deque(maxlen=2)

    def gathered(self, y: Floats) -> Floats:
        """The length at which each client has gathered a unit of `y`; infinite if at none."""
        if self._gathered and self._gathered[0] is y:
            return self._gathered[1]
        master = self.master
        client, amount, length = self._opened(y)
        running = np.append(0, np.cumsum(amount))
        bounds = np.searchsorted(client, np.arange(len(master.base) + 1))
        last = np.searchsorted(running, running[bounds[:-1]] + WHOLE) - 1
        inside = last < bounds[1:]
        gathered = np.empty(len(inside))
        gathered[inside] = length[last[inside]]
        beyond = np.flatnonzero(~inside)
        gathered[beyond] = master.scaled.lengths(unit_distances(self._space, beyond, y))
        self._gathered = y, gathered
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
        self.master.near.widen(self.master.clients, bids, spare=1.15)
        client, amount, length = self._opened(y)
        return bids - np.bincount(client, np.maximum(bids[client] - length, 0) * amount, len(bids))

    def _opened(self, y: Floats) -> tuple[Indices, Floats, Floats]:
        """Client, amount and length of each pair whose facility `y` opens."""
        pairs = self.master.near.pairs
        for known_y, known_pairs, opened in self._recent:
            if known_y is y and known_pairs is pairs:
                return opened
        client, facility, length = pairs.pick(np.flatnonzero((y > 0)[pairs.facility]))
        self._recent.appendleft((y, pairs, opened := (client, y[facility], length)))
        return opened

    def tightest(self, y: Floats) -> Floats:
        return self.allowed(self.gathered(y))

    def separate(self, y: Floats, excess: Floats, stabiliser: Stabiliser | None) -> int:
        """Add the optimality cuts that the master's solution violates. Returns how many."""
        master = self.master
        charged = master.by_group(self.cut_values(y, master.base)) + excess

        def violated(bids: Floats, tolerance: float = _CLEARLY * CUT) -> Flags:
            shortfall = master.by_group(self.cut_values(y, bids)) - charged
            return shortfall > tolerance * master.scale

        bids, chosen = master.base, np.zeros(len(excess), dtype=bool)
        if stabiliser:
            bids, chosen = stabiliser.propose(y, violated)
        else:
            self._highest_so_far = master.scaled.highest_bids
        if chosen.mean() >= _MOST and (added := self._add_and_learn(chosen, bids, stabiliser)):
            return added
        tightest = self.tightest(y)
        bids = np.where(chosen[master.group], bids, tightest)
        added = self._add_and_learn(violated(bids, CUT), bids, stabiliser)
        # A bid that was held back may rise further now, so y is not known to be optimal.
        return added or int((self.tightest(y) > tightest).any())

    def _add_and_learn(self, chosen: Flags, bids: Floats, stabiliser: Stabiliser | None) -> int:
        self._highest_so_far = np.maximum(self._highest_so_far, bids)
        if stabiliser:
            stabiliser.record(chosen)
        return self.add(chosen, bids)

    def forget(self) -> None:
        """Cuts were deleted, so any may be added again."""
        self._seen.clear()

    def add(self, chosen: Flags, bids: Floats) -> int:
        """Add the cuts of the `chosen` groups that the master does not hold yet."""
        groups, fresh = np.flatnonzero(chosen), np.zeros_like(chosen)
        # A plain sum of the bids would confuse two cuts in which clients have swapped theirs.
        marks = self.master.by_group(bids * self._salt)[groups]
        cuts = [*zip(groups.tolist(), marks.tolist(), strict=True)]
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

    def __init__(self, separation: Separation) -> None:
        self._separation, self._base = separation, separation.master.base
        self._width = np.full(len(self._base), self._FIRST)

    def propose(self, y: Floats, violated: Callable[[Floats], Flags]) -> tuple[Floats, Flags]:
        low, high = self._base / (1 + self._width), self._base * (1 + self._width)
        bids = np.clip(self._separation.tightest(y), low, high)
        return bids, violated(bids)

    def record(self, chosen: Flags) -> None:
        self._width[chosen] = np.minimum(2 * self._width[chosen], 1e6)


class InOut:
    """For cuts of groups: separate between y and the best point so far (Ben-Ameur and Neto).

    It retires once few of its cuts are violated: by then y has settled.
    """

    _STEP = 0.5
    """How far from the best point toward y."""
    _FEW = 0.3
    """The share of groups with a violated cut, below which it retires."""

    def __init__(self, separation: Separation, start: Floats) -> None:
        self._separation, self._best, self._least = separation, start, np.inf
        self._retired = False

    def propose(self, y: Floats, violated: Callable[[Floats], Flags]) -> tuple[Floats, Flags]:
        separation, master = self._separation, self._separation.master
        if self._retired:
            return master.base, np.zeros(len(master.scale), dtype=bool)
        point = self._STEP * y + (1 - self._STEP) * self._best
        bids = separation.tightest(point)
        travel = weighted_sum(master.scaled.weights, separation.cut_values(point, bids))
        if (cost := float(master.scaled.costs @ point + travel)) < self._least:
            self._best, self._least = point, cost
        return bids, violated(bids)

    def record(self, chosen: Flags) -> None:
        self._retired = bool(chosen.mean() < self._FEW)

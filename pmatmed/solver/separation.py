"""The Benders subproblem: find the optimality cuts that the master's y violates.

While y still oscillates, the tightest cut at y makes little progress. So a stabiliser proposes
other bids first, and the tightest cut is tried only for groups whose proposed cut is not violated.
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
"""A bid may be this many times the client's highest so far, which keeps rows well scaled."""
_ENOUGH = 0.5
"""If this share of the groups have a stabilised cut, the others can wait for the next round."""
_STABILISED_MARGIN = 100
"""A stabilised cut must be violated by this many times the tolerance."""


class Stabiliser(Protocol):
    def propose(self, y: Floats, violated: Callable[[Floats], Flags]) -> tuple[Floats, Flags]:
        """Bids, and the groups whose cut at those bids is `violated`."""

    def record(self, chosen: Flags) -> None:
        """Take note of the groups that got a cut."""


class Separation:
    def __init__(self, master: Master, space: Space) -> None:
        self.master, self._space = master, space
        self.radii = master.scaled.radii
        """The radii, in solver units."""
        self._highest_so_far = master.base.copy()
        self._seen: set[tuple[int, float]] = set()
        self._salt = np.random.default_rng(0).uniform(1, 2, len(master.base))
        self._unit_lengths: tuple[Floats, Floats] | None = None
        self._recent: deque[tuple[Floats, Pairs, tuple[Indices, Floats, Floats]]] = deque(maxlen=2)

    def unit_lengths(self, y: Floats) -> Floats:
        """ρ_j in solver units: the length within which `y` opens one unit, or infinity."""
        if self._unit_lengths and self._unit_lengths[0] is y:
            return self._unit_lengths[1]
        master = self.master
        client, amount, length = self._opened(y)
        running = np.append(0, np.cumsum(amount))
        bounds = np.searchsorted(client, np.arange(len(master.base) + 1))
        last = np.searchsorted(running, running[bounds[:-1]] + WHOLE) - 1
        inside = last < bounds[1:]
        unit_lengths = np.empty(len(inside))
        unit_lengths[inside] = length[last[inside]]
        beyond = np.flatnonzero(~inside)
        unit_lengths[beyond] = master.scaled.lengths(unit_distances(self._space, beyond, y))
        self._unit_lengths = y, unit_lengths
        return unit_lengths

    def allowed(self, unit_lengths: Floats) -> Floats:
        """Cap the bids `unit_lengths` by the radii, by `_GROWTH` and by the highest bids."""
        base, highest = self.master.base, self.master.scaled.highest_bids
        growth = _GROWTH * np.maximum(self._highest_so_far, highest / self.master.scaled.cost_cap)
        bids = np.minimum(np.where(np.isinf(unit_lengths), base, unit_lengths), self.radii)
        capped: Floats = np.minimum(bids, np.minimum(growth, highest))
        return capped

    def cut_values(self, y: Floats, bids: Floats) -> Floats:
        """cut(R_j) at `y`, for each client."""
        self.master.near.load(self.master.clients, bids, spare=1.15)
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
        return self.allowed(self.unit_lengths(y))

    def separate(self, y: Floats, excess: Floats, stabiliser: Stabiliser | None) -> int:
        """Add the optimality cuts that the master's solution violates. Returns how many."""
        master = self.master
        charged = master.by_group(self.cut_values(y, master.base)) + excess

        def violated(bids: Floats, tolerance: float = _STABILISED_MARGIN * CUT) -> Flags:
            shortfall = master.by_group(self.cut_values(y, bids)) - charged
            return shortfall > tolerance * master.scale

        bids, chosen = master.base, np.zeros(len(excess), dtype=bool)
        if stabiliser:
            bids, chosen = stabiliser.propose(y, violated)
        else:
            self._highest_so_far = master.scaled.highest_bids
        if chosen.mean() >= _ENOUGH and (added := self._add_and_note(chosen, bids, stabiliser)):
            return added
        tightest = self.tightest(y)
        bids = np.where(chosen[master.group], bids, tightest)
        added = self._add_and_note(violated(bids, CUT), bids, stabiliser)
        # A bid that was held back may rise further now, so y is not known to be optimal.
        return added or int((self.tightest(y) > tightest).any())

    def _add_and_note(self, chosen: Flags, bids: Floats, stabiliser: Stabiliser | None) -> int:
        self._highest_so_far = np.maximum(self._highest_so_far, bids)
        if stabiliser:
            stabiliser.record(chosen)
        return self.add(chosen, bids)

    def forget(self) -> None:
        """Allow every cut to be added again. Call this after deleting cuts."""
        self._seen.clear()

    def add(self, chosen: Flags, bids: Floats) -> int:
        """Add the cuts of the `chosen` groups that the master does not hold yet."""
        groups, fresh = np.flatnonzero(chosen), np.zeros_like(chosen)
        # A cut is identified by a hash of its bids. The salt tells apart permuted bids.
        marks = self.master.by_group(bids * self._salt)[groups]
        cuts = [*zip(groups.tolist(), marks.tolist(), strict=True)]
        fresh[groups] = [cut not in self._seen for cut in cuts]
        self._seen.update(cuts)
        if fresh.any():
            self.master.add_cuts(fresh, bids)
        return int(fresh.sum())


class TrustRegion:
    """The stabiliser for ungrouped clients: keep each bid near its base, where cuts are sparse.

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
    """The stabiliser for groups: separate at a point between y and the best point so far.

    This is Ben-Ameur and Neto's in-out method. It is switched off once few cuts are violated.
    """

    _STEP = 0.5
    """How far from the best point toward y."""
    _FEW = 0.3
    """It is switched off when less than this share of the groups have a violated cut."""

    def __init__(self, separation: Separation, start: Floats) -> None:
        self._separation, self._best, self._least = separation, start, np.inf
        self._finished = False

    def propose(self, y: Floats, violated: Callable[[Floats], Flags]) -> tuple[Floats, Flags]:
        separation, master = self._separation, self._separation.master
        if self._finished:
            return master.base, np.zeros(len(master.scale), dtype=bool)
        point = self._STEP * y + (1 - self._STEP) * self._best
        bids = separation.tightest(point)
        travel = weighted_sum(master.scaled.weights, separation.cut_values(point, bids))
        if (cost := float(master.scaled.costs @ point + travel)) < self._least:
            self._best, self._least = point, cost
        return bids, violated(bids)

    def record(self, chosen: Flags) -> None:
        self._finished = bool(chosen.mean() < self._FEW)

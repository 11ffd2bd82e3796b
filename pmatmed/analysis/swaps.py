"""Local search: open, close or swap one facility at a time, staying independent."""

import numpy as np

from pmatmed.model.arrays import Flags, Floats, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import LENGTH
from pmatmed.solver.neighbours import Neighbours
from pmatmed.solver.progress import Progress
from pmatmed.solver.scaling import scale

_NO_WAY = 1e100
"""The length that stands for no route, and for no second open facility."""
_OVERHEAD = 30_000
"""What one move costs besides its pairs, in the time of a pair."""


class SwapSearch:
    """Minimises the cost, plus a fine for each client that travels farther than it is allowed.

    All moves are priced at once from each client's two nearest open facilities and the pairs
    nearer than the second (Resende and Werneck's bookkeeping).
    """

    def __init__(self, instance: Instance, cost: float, sites: Indices, progress: Progress) -> None:
        """Only `sites` are moved to. `cost` is about that of a good solution."""
        self._instance, self._progress = instance, progress
        self._scaled = scaled = scale(instance, cost or None)
        self._near = Neighbours(instance.space, scaled, sites)
        self._clients = np.arange(len(instance.clients))
        self._fine = 4 * scaled.dearest
        self.work = 0
        """Pairs looked at so far. Budgets count this, not time, so answers are repeatable."""
        self.allow(1)

    def allow(self, dilation: float) -> None:
        """From now on, fine those who travel over `dilation` times their radius."""
        with np.errstate(over="ignore"):
            allowed = self._scaled.lengths(self._instance.radii * dilation * (1 + LENGTH))
        self._allowed = np.minimum(allowed, _NO_WAY / 2)
        self._fines = np.full(len(self._clients), self._fine)

    def descend(self, start: list[int], retries: int, budget: int) -> list[int]:
        """Make the best move while one helps, or until `work` reaches `budget`.

        Where clients are still fined, their fines are raised up to `retries` times, which lets
        the search trade one unserved client for another until it finds a way to serve all.
        """
        opened = [*start]
        self._fines[:] = self._fine
        while True:
            self._progress.tick()
            moved, fined = self._best_move(opened)
            if self.work > budget or (moved is None and not (retries and fined.any())):
                return opened
            if moved is None:
                self._fines[fined] += self._fine
                retries -= 1
            else:
                opened = moved

    def _best_move(self, opened: list[int]) -> tuple[list[int] | None, Flags]:
        near, count, size = self._near, len(opened), len(self._instance.facilities)
        costs, (place, first, second) = self._scaled.costs, self._two_nearest(opened)
        near.widen(self._clients, second, spare=1.2)
        client, pairs = near.nearer(self._clients, second)
        facility, length = near.pairs.facility[pairs], near.pairs.length[pairs]
        self.work += len(pairs) + count * size // 4 + _OVERHEAD

        now, otherwise = self._pay(self._clients, first), self._pay(self._clients, second)
        offer, paying = self._pay(client, length), now[client]
        opening = costs - np.bincount(facility, np.maximum(paying - offer, 0), size)
        closing = np.bincount(place, otherwise - now, count) - costs[opened]
        rescued = otherwise[client] - np.maximum(offer, paying)
        together = np.bincount(place[client] * size + facility, rescued, count * size)

        may_add, may_swap = self._instance.completions.exchanges(opened)
        closing[self._instance.kept[opened]] = np.inf
        swaps = np.where(
            may_swap, closing[:, None] + opening - together.reshape(count, size), np.inf
        )
        adds = np.where(may_add, opening, np.inf)
        drops = closing if count > 1 else np.array([np.inf])
        best, fined = min(swaps.min(), adds.min(), drops.min()), first > self._allowed
        # Sums that hold fines carry rounding errors of their size.
        spent = (now - self._fines * fined).sum() + costs[opened].sum()
        if best >= -1e-9 * spent - 1e-14 * otherwise.sum():
            return None, fined
        if best == adds.min():
            return [*opened, int(adds.argmin())], fined
        if best == drops.min():
            return np.delete(opened, drops.argmin()).tolist(), fined
        out, into = divmod(int(swaps.argmin()), size)
        return [*opened[:out], into, *opened[out + 1 :]], fined

    def _pay(self, clients: Indices, lengths: Floats) -> Floats:
        trip = np.minimum(self._scaled.weights[clients] * lengths, self._scaled.dearest)
        paid: Floats = trip + self._fines[clients] * (lengths > self._allowed[clients])
        return paid

    def _two_nearest(self, opened: list[int]) -> tuple[Indices, Floats, Floats]:
        """Each client's nearest in `opened`, its length, and the second's."""
        pieces = []
        for rows in blocks(self._clients, len(opened)):
            distances, line = (
                self._instance.space.block(rows, np.array(opened)),
                np.arange(len(rows)),
            )
            place = distances.argmin(axis=1)
            first = distances[line, place]
            distances[line, place] = np.inf
            pieces.append((place, first, distances.min(axis=1)))
        place, first, second = map(np.concatenate, zip(*pieces, strict=True))
        first, second = np.minimum(self._scaled.lengths(np.array([first, second])), _NO_WAY)
        return place, first, second

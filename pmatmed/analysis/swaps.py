"""Local search: open, close or swap one facility at a time, within the quotas."""

import numpy as np

from pmatmed.model.arrays import Flags, Floats, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.powers import raised
from pmatmed.model.tolerances import LENGTH
from pmatmed.solver.neighbours import Neighbours
from pmatmed.solver.progress import Progress
from pmatmed.solver.scaling import scale

_UNREACHABLE = 1e100
"""The length that stands for no route, and for no second open facility."""
_OVERHEAD = 30_000
"""The fixed cost of one move, counted in pairs."""


class SwapSearch:
    """Minimises the cost, plus a penalty for each client that travels farther than it is allowed.

    All moves are priced at once from each client's two nearest open facilities and the pairs
    nearer than the second (Resende and Werneck's bookkeeping).
    """

    def __init__(self, instance: Instance, cost: float, sites: Indices, progress: Progress) -> None:
        """Only the facilities `sites` may be added. `cost` is roughly that of a good solution."""
        self._radii, self._power, instance = instance.radii, instance.power, instance.linear()
        self._instance, self._progress = instance, progress
        self._scaled = scaled = scale(instance, cost or None)
        self._near = Neighbours(instance.space, scaled, sites)
        self._clients = np.arange(len(instance.clients))
        self._base_penalty = 4 * scaled.cost_cap
        self.work = 0
        """Pairs looked at so far. Budgets count this, not time, so answers are repeatable."""
        self.allow(1)

    def allow(self, dilation: float) -> None:
        """From now on, penalise clients that travel over `dilation` times their radius."""
        with np.errstate(over="ignore"):
            allowed = self._scaled.lengths(
                raised(self._radii * dilation * (1 + LENGTH), self._power)
            )
        self._allowed = np.minimum(allowed, _UNREACHABLE / 2)
        self._penalty = np.full(len(self._clients), self._base_penalty)

    def descend(self, start: list[int], retries: int, budget: int) -> list[int]:
        """From an allowed set, make the best move while one helps and `work` is within `budget`.

        At a local optimum, the penalties still paid are raised, up to `retries` times. That lets
        the search trade one unserved client for another until it finds a way to serve all.
        """
        opened = [*start]
        self._penalty[:] = self._base_penalty
        while True:
            self._progress.tick()
            moved, penalised = self._best_move(opened)
            if self.work > budget or (moved is None and not (retries and penalised.any())):
                return opened
            if moved is None:
                self._penalty[penalised] += self._base_penalty
                retries -= 1
            else:
                opened = moved

    def _best_move(self, opened: list[int]) -> tuple[list[int] | None, Flags]:
        near, count, size = self._near, len(opened), len(self._instance.facilities)
        costs, (place, first, second) = self._scaled.costs, self._two_nearest(opened)
        near.load(self._clients, second, spare=1.2)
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
        change = closing[:, None] + opening - together.reshape(count, size)
        swaps, adds = np.where(may_swap, change, np.inf), np.where(may_add, opening, np.inf)
        drops = closing if count > 1 else np.array([np.inf])
        drops = np.where(self._instance.completions.may_close(opened), drops, np.inf)
        best, penalised = min(swaps.min(), adds.min(), drops.min()), first > self._allowed
        # The threshold allows for rounding errors, which grow with the penalties.
        spent = (now - self._penalty * penalised).sum() + costs[opened].sum()
        if best >= -1e-9 * spent - 1e-14 * otherwise.sum():
            return None, penalised
        if best == adds.min():
            return [*opened, int(adds.argmin())], penalised
        if best == drops.min():
            return np.delete(opened, drops.argmin()).tolist(), penalised
        out, into = divmod(int(swaps.argmin()), size)
        return [*opened[:out], into, *opened[out + 1 :]], penalised

    def _pay(self, clients: Indices, lengths: Floats) -> Floats:
        trip = np.minimum(self._scaled.weights[clients] * lengths, self._scaled.cost_cap)
        paid: Floats = trip + self._penalty[clients] * (lengths > self._allowed[clients])
        return paid

    def _two_nearest(self, opened: list[int]) -> tuple[Indices, Floats, Floats]:
        """For each client: its nearest facility's index in `opened`, and the two least lengths."""
        pieces = []
        for rows in blocks(self._clients, len(opened)):
            distances = self._instance.space.block(rows, np.array(opened))
            line = np.arange(len(rows))
            place = distances.argmin(axis=1)
            first = distances[line, place]
            distances[line, place] = np.inf
            pieces.append((place, first, distances.min(axis=1)))
        place, first, second = map(np.concatenate, zip(*pieces, strict=True))
        first, second = np.minimum(self._scaled.lengths(np.array([first, second])), _UNREACHABLE)
        return place, first, second

"""A maximum flow with real capacities that can be repaired after a change.

SciPy's takes whole numbers only, which is too coarse to separate within the LP's tolerance.
"""

from collections import defaultdict
from collections.abc import Sequence

from pmatmed.model.arrays import Floats

_NEGLIGIBLE = 1e-12


class IncrementalMaxFlow:
    """Shares each item's amount among the bins that it may use. A bin holds 1 at first."""

    def __init__(self, choices: Sequence[Sequence[int]], amounts: Floats, bins: int) -> None:
        self._choices = choices
        self._left: list[float] = amounts.tolist()
        self._room = [1.0] * bins
        self._held: list[dict[int, float]] = [defaultdict(float) for _ in range(bins)]

    def set_capacity(self, bin_: int, capacity: float) -> None:
        """Empty a bin and resize it."""
        for item, amount in self._held[bin_].items():
            self._left[item] += amount
        self._held[bin_].clear()
        self._room[bin_] = capacity

    def saturated_sets(self) -> set[frozenset[int]]:
        """Maximise the flow. For each item that does not fit, return the full bins it can reach."""
        stuck = set()
        for item in range(len(self._left)):
            while self._left[item] > _NEGLIGIBLE:
                if (full := self._augment(item)) is not None:
                    stuck.add(full)
                    break
        # Shortfalls too small to count one by one may still add up.
        return stuck | {frozenset().union(*stuck)} if stuck else stuck

    def _augment(self, item: int) -> frozenset[int] | None:
        """Push some of `item` along a shortest augmenting path, or return the full bins reached."""
        parent: dict[int, tuple[int, int | None]] = dict.fromkeys(self._choices[item], (item, None))
        queue = [*parent]
        for bin_ in queue:
            if self._room[bin_] > _NEGLIGIBLE:
                self._push(bin_, parent)
                return None
            for mover, amount in self._held[bin_].items():
                for other in self._choices[mover] if amount > _NEGLIGIBLE else ():
                    if other not in parent:
                        parent[other] = (mover, bin_)
                        queue.append(other)
        return frozenset(parent)

    def _push(self, end: int, parent: dict[int, tuple[int, int | None]]) -> None:
        path = []
        target: int | None = end
        while target is not None:
            mover, source = parent[target]
            path.append((mover, source, target))
            target = source
        available = [self._left[i] if s is None else self._held[s][i] for i, s, _ in path]
        amount = min(self._room[end], *available)
        self._room[end] -= amount
        for mover, source, bin_ in path:
            self._held[bin_][mover] += amount
            if source is None:
                self._left[mover] -= amount
            else:
                self._held[source][mover] -= amount

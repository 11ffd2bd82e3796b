"""Capacities on nested sets of facilities. Uniform and partition matroids are special cases."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.matroids.oracle import Limit, Oracle


class LaminarOracle(Oracle):
    """Any two of the sets are disjoint or nested, so their limits describe the whole polytope."""

    def __init__(self, size: int, limits: Iterable[Limit]) -> None:
        self.size = size
        self.limits = tuple(limit._replace(capacity=min(limit.capacity, 2**31)) for limit in limits)
        self._members = [np.array(limit.members, dtype=np.intp) for limit in self.limits]
        self._holders: list[list[int]] = [[] for _ in range(size)]
        for place, limit in enumerate(self.limits):
            for facility in limit.members:
                self._holders[facility].append(place)

    def rank(self, facilities: Collection[int]) -> int:
        room = [limit.capacity for limit in self.limits]
        taken = 0
        for facility in facilities:
            if all(map(room.__getitem__, holders := self._holders[facility])):
                taken += 1
                for place in holders:
                    room[place] -= 1
        return taken

    def violated(self, y: Floats) -> list[Limit]:
        return [limit for limit in self.limits if limit.broken_by(y)]

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        current = np.asarray(opened, dtype=np.intp)
        add = np.ones(self.size, dtype=bool)
        add[current] = False
        swap = np.tile(add, (len(current), 1))
        for limit, members in zip(self.limits, self._members, strict=True):
            inside = np.isin(current, members)
            if inside.sum() >= limit.capacity:
                add[members] = False
                swap[np.ix_(~inside, members)] = False
        return add, swap

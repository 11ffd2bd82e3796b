"""Quotas on nested sets of facilities. Uniform and partition matroids are special cases."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.matroids.oracle import Limit, Minimum, Oracle


class LaminarOracle(Oracle):
    """Any two of the sets are disjoint or nested, so their limits describe the whole polytope."""

    def __init__(
        self, size: int, limits: Iterable[Limit], minimums: Iterable[Minimum] = ()
    ) -> None:
        self.size = size
        self.minimums = tuple(minimum for minimum in minimums if minimum.least > 0)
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

    def filled(self, start: Sequence[int], score: Floats | None = None) -> list[int]:
        """From the innermost set outward, each takes its best facilities that still have room."""
        if not self.minimums:
            return [*start]
        chosen, room = dict[int, None](), [limit.capacity for limit in self.limits]

        def take(facility: int) -> None:
            chosen[facility] = None
            for place in self._holders[facility]:
                room[place] -= 1

        for facility in start:
            take(facility)
        scores = [0.0] * self.size if score is None else score.tolist()
        for members, least, _ in sorted(self.minimums, key=lambda each: len(each.members)):
            lacking = least - sum(member in chosen for member in members)
            for facility in sorted(members, key=lambda member: (-scores[member], member)):
                if lacking <= 0:
                    break
                if facility not in chosen and all(room[at] > 0 for at in self._holders[facility]):
                    take(facility)
                    lacking -= 1
        return [*chosen]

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
        for group, least, _ in self.minimums:
            if (inside := np.isin(current, group)).sum() <= least:
                swap[inside] &= np.isin(np.arange(self.size), group)
        return add, swap

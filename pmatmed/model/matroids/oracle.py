"""The one interface through which every stage sees a matroid."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.tolerances import AMOUNT


class Limit(NamedTuple):
    """One inequality y(members) ≤ capacity that every independent set obeys."""

    members: tuple[int, ...]
    capacity: int
    name: str = ""
    """What the user calls this set of facilities, if anything."""

    def broken_by(self, y: Floats) -> bool:
        return bool(y[[*self.members]].sum() > self.capacity + AMOUNT)


class Minimum(NamedTuple):
    """One inequality y(members) ≥ least that every solution obeys."""

    members: tuple[int, ...]
    least: int
    name: str

    def missed_by(self, y: Floats) -> bool:
        return bool(y[[*self.members]].sum() < self.least - AMOUNT)


class Oracle(ABC):
    """A matroid on the facilities 0 to size - 1, and any minimums that go with it."""

    size: int
    limits: tuple[Limit, ...] = ()
    """Inequalities that programs start from. `violated` supplies any others."""
    minimums: tuple[Minimum, ...] = ()
    """Only a laminar matroid has any. They play no part in `rank` or `violated`."""

    @abstractmethod
    def rank(self, facilities: Collection[int]) -> int:
        """The size of the largest independent subset of `facilities`."""

    @abstractmethod
    def violated(self, y: Floats) -> list[Limit]:
        """Inequalities that `y` in [0, 1] breaks; none exactly when it is in the polytope."""

    @property
    def full_rank(self) -> int:
        """The most facilities that may be open together."""
        return self.rank(range(self.size))

    def is_independent(self, facilities: Collection[int]) -> bool:
        return self.rank(facilities) == len(facilities)

    def missed(self, y: Floats) -> list[Minimum]:
        return [minimum for minimum in self.minimums if minimum.missed_by(y)]

    def allows(self, facilities: Collection[int]) -> bool:
        """Whether `facilities` are independent, and meet every minimum."""
        y = np.zeros(self.size)
        y[[*facilities]] = 1
        return self.is_independent(facilities) and not self.missed(y)

    def filled(self, start: Sequence[int], score: Floats | None = None) -> list[int]:
        """The independent set `start`, with as few more facilities as meet the minimums.

        Those of highest `score` are taken. Ties go by input order.
        """
        return [*start]

    def may_close(self, opened: Sequence[int]) -> Flags:
        """For each of `opened`, whether the minimums are still met without it."""
        spare = np.ones(len(opened), dtype=bool)
        for members, least, _ in self.minimums:
            if (inside := np.isin(opened, members)).sum() <= least:
                spare &= ~inside
        return spare

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        """The moves that keep the independent set `opened` independent, and its minimums met.

        Returns `add[i]`, whether the closed facility i may join, and `swap[p, i]`, whether it
        may replace `opened[p]`. Both are false for a facility that is open already.
        """
        add = np.zeros(self.size, dtype=bool)
        swap = np.zeros((len(opened), self.size), dtype=bool)
        current = set(opened)
        for facility in set(range(self.size)) - current:
            grown = current | {facility}
            add[facility] = self.is_independent(grown)
            swap[:, facility] = add[facility] or [self.is_independent(grown - {i}) for i in opened]
        return add, swap

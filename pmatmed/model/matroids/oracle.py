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


class Oracle(ABC):
    """A matroid on the facilities 0 to size - 1."""

    size: int
    limits: tuple[Limit, ...] = ()
    """Inequalities that programs start from. `violated` supplies any others."""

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

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        """The moves that keep the independent set `opened` independent.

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

"""Matroid truncation: any matroid, with a limit on the number of open facilities as well."""

from collections.abc import Collection, Sequence

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.oracle import Limit, Oracle


class Truncation(Oracle):
    def __init__(self, whole: Oracle, most: int) -> None:
        """If `whole` is a truncation itself, `most` takes the place of its limit."""
        self._whole: Oracle = whole._whole if isinstance(whole, Truncation) else whole
        self.size = whole.size
        self._total = Limit(tuple(range(whole.size)), most, TOTAL)
        self.limits = (*self._whole.limits, self._total)

    def rank(self, facilities: Collection[int]) -> int:
        return min(self._whole.rank(facilities), self._total.capacity)

    def violated(self, y: Floats) -> list[Limit]:
        return self._whole.violated(y) + [self._total] * self._total.broken_by(y)

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        add, swap = self._whole.exchanges(opened)
        return add & (len(opened) < self._total.capacity), swap

"""Matroid contraction: which sets may still open, given the kept sites."""

from collections.abc import Collection, Sequence

import numpy as np

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Limit, Minimum, Oracle


def contracted(oracle: Oracle, kept: Flags) -> Oracle:
    """The matroid in which S is independent when S and the kept sites together are in `oracle`.

    It is the contraction by the kept sites (which must be independent), with those as coloops.
    Kept sites count toward the minimums.
    """
    if not kept.any():
        return oracle
    if isinstance(oracle, LaminarOracle):
        limits = (_room_left(limit, kept) for limit in oracle.limits)
        return LaminarOracle(oracle.size, limits, (_still_due(m, kept) for m in oracle.minimums))
    return _Contraction(oracle, kept)


def _room_left(limit: Limit, kept: Flags) -> Limit:
    others = tuple(member for member in limit.members if not kept[member])
    return Limit(others, limit.capacity - (len(limit.members) - len(others)), limit.name)


def _still_due(minimum: Minimum, kept: Flags) -> Minimum:
    return Minimum(*_room_left(Limit(*minimum), kept))


class _Contraction(Oracle):
    def __init__(self, whole: Oracle, kept: Flags) -> None:
        self._whole, self._kept = whole, kept
        self._sites: frozenset[int] = frozenset(np.flatnonzero(kept).tolist())
        self.size = whole.size
        self.limits = tuple(_room_left(limit, kept) for limit in whole.limits)

    def rank(self, facilities: Collection[int]) -> int:
        together = self._sites.union(facilities)
        return self._whole.rank(together) - (len(together) - len(facilities))

    def violated(self, y: Floats) -> list[Limit]:
        broken = self._whole.violated(np.where(self._kept, 1.0, y))
        return [_room_left(limit, self._kept) for limit in broken]

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        current = np.asarray(opened, dtype=np.intp)
        waiting = sorted(self._sites.difference(opened))
        add, swap = self._whole.exchanges([*opened, *waiting])
        add[waiting] = True
        # Closing a kept site makes no room: its place stays reserved.
        return add, (swap[: len(current)] & ~self._kept[current, None]) | add

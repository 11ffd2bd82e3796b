"""The matroid's side of a walk: a nested family of its limits, and how far they let a push go."""

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Limit, Oracle
from pmatmed.model.tolerances import AMOUNT

_NUDGE = 1e-3


def is_full(limit: Limit, point: Floats) -> bool:
    return bool(point[[*limit.members]].sum() >= limit.capacity - AMOUNT)


class NestedLimits:
    """A laminar family of the matroid's limits: any two of `limits` are nested or disjoint.

    A laminar matroid lists such a family. Other matroids have too many limits, which cross, so the
    family holds only tight ones, restricted to the open facilities, and grows during the walk.
    """

    def __init__(self, oracle: Oracle, point: Floats) -> None:
        self.oracle, self._open = oracle, frozenset(np.flatnonzero(point).tolist())
        self.listed = isinstance(oracle, LaminarOracle)
        self.limits = [*oracle.limits] if self.listed else []
        self.near = self.limits
        """The limits that a walk can reach, restricted to the open facilities."""
        if self.listed:
            partly = frozenset(np.flatnonzero(point % 1).tolist())
            self.near = [
                limit._replace(members=tuple(sorted(self._open.intersection(limit.members))))
                for limit in self.limits
                if not partly.isdisjoint(limit.members)
            ]

    def find(self, point: Floats) -> None:
        """Add the tight limits that keep a partly open facility from opening further."""
        if self.listed:
            return
        for limit in self.oracle.limits:
            self.add(limit, point)
        for facility in np.flatnonzero((point > 0) & (point < 1 - _NUDGE)):
            nudged = point.copy()
            nudged[facility] += _NUDGE
            for limit in self.oracle.violated(nudged):
                self.add(limit, point)

    def add(self, limit: Limit, point: Floats) -> None:
        if not self.listed and is_full(limit, point):
            self._uncross(self._open.intersection(limit.members), point)

    def _uncross(self, members: frozenset[int], point: Floats) -> None:
        """Add a tight set. If it crosses another, add their union and intersection, also tight."""
        for limit in self.limits:
            other = frozenset(limit.members)
            if other == members:
                return
            if other & members and not (other < members or members < other):
                self._uncross(other & members, point)
                self._uncross(other | members, point)
                return
        if len(members) > 1:
            self.limits.append(Limit(tuple(sorted(members)), round(point[[*members]].sum())))

    def reach(self, point: Floats, direction: Floats, most: float) -> tuple[float, Limit | None]:
        """How far `point` may move, up to `most`, and the limit that stops it short of that."""
        stop = None
        while True:
            there = np.clip(point + most * direction, 0, 1)
            room = {
                limit: (limit.capacity - point[[*limit.members]].sum()) / rate
                for limit in (self.near if self.listed else self.oracle.violated(there))
                if (rate := direction[[*limit.members]].sum()) > 0
            }
            if not room or min(room.values()) >= most:
                return most, stop
            stop = min(room, key=room.__getitem__)
            most = max(0.0, float(room[stop]))

"""Transversal matroids: each open facility needs a slot of its own, from those that suit it."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.matroids.flows import IncrementalMaxFlow
from pmatmed.model.matroids.oracle import Limit, Oracle


class TransversalOracle(Oracle):
    def __init__(self, size: int, slots: Sequence[Sequence[int]]) -> None:
        """`slots[s]` lists the facilities that slot s can staff."""
        self.size = size
        self._slots = len(slots)
        self._suits: list[list[int]] = [[] for _ in range(size)]
        for slot, members in enumerate(slots):
            for facility in members:
                self._suits[facility].append(slot)
        starts = np.cumsum([0, *map(len, self._suits)], dtype=np.int32)
        columns = np.array([slot for suits in self._suits for slot in suits], dtype=np.int32)
        self._graph = csr_array((np.ones(len(columns)), columns, starts), (size, self._slots))
        everything = tuple(range(size))
        self.limits = (Limit(everything, self.full_rank),)

    def matching(self, facilities: Collection[int]) -> Indices:
        """A slot for as many of `facilities` as can have one, and -1 for the rest."""
        rows = self._graph[np.array([*facilities], dtype=np.intp)]
        return np.asarray(maximum_bipartite_matching(rows, perm_type="column"), dtype=np.intp)

    def rank(self, facilities: Collection[int]) -> int:
        return int((self.matching(facilities) >= 0).sum())

    def violated(self, y: Floats) -> list[Limit]:
        """Sets of slots too few for the facilities that depend on them (Hall's condition)."""
        support = np.flatnonzero(y)
        flow = IncrementalMaxFlow([self._suits[i] for i in support], y[support], self._slots)
        limits = [
            Limit(
                tuple(i for i, own in enumerate(self._suits) if slots.issuperset(own)), len(slots)
            )
            for slots in flow.saturated_sets()
        ]
        return [limit for limit in limits if limit.broken_by(y)]

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        """A facility may replace any whose slot it reaches by moving others between slots."""
        held = self.matching(opened)
        reaches = np.eye(self._slots, dtype=bool)
        for facility, slot in zip(opened, held, strict=True):
            reaches[slot, self._suits[facility]] = True
        for slot in held:
            reaches[reaches[:, slot]] |= reaches[slot]
        frees = (self._graph @ reaches.astype(float)) > 0
        frees[[*opened]] = False
        add = np.delete(frees, held, axis=1).any(axis=1)
        return add, frees[:, held].T | add

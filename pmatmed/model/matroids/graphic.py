"""Graphic matroids: each facility is an edge, and the open ones must form no cycle."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.matroids.flows import IncrementalMaxFlow
from pmatmed.model.matroids.oracle import Limit, Oracle


class GraphicOracle(Oracle):
    def __init__(self, edges: Sequence[tuple[int, int]]) -> None:
        self.size = len(edges)
        self._edges = list(edges)
        self._nodes = 1 + max((max(edge) for edge in edges), default=-1)
        loops = tuple(i for i, (u, v) in enumerate(edges) if u == v)
        everything = tuple(range(self.size))
        self.limits = (Limit(everything, self.full_rank), Limit(loops, 0))

    def rank(self, facilities: Collection[int]) -> int:
        edges = [self._edges[facility] for facility in facilities]
        forest = DisjointSet(node for edge in edges for node in edge)
        return sum(forest.merge(*edge) for edge in edges)

    def violated(self, y: Floats) -> list[Limit]:
        """Node sets U with y(E(U)) > |U| - 1, by one flow for each node that U may contain.

        y is within every such limit exactly when, for each root, the edges can share their
        amounts between their ends so that the root gets nothing and no node more than one.
        """
        support = np.flatnonzero(y)
        flow = IncrementalMaxFlow([self._edges[i] for i in support], y[support], self._nodes)
        found: dict[frozenset[int], Limit] = {}
        for root in sorted({node for i in support for node in self._edges[i]}):
            flow.set_capacity(root, 0)
            for nodes in flow.saturated_sets():
                inside = tuple(i for i, edge in enumerate(self._edges) if nodes.issuperset(edge))
                if (limit := Limit(inside, len(nodes) - 1)).broken_by(y):
                    found[nodes] = limit
            flow.set_capacity(root, 1)
        return [*found.values()]

    def exchanges(self, opened: Sequence[int]) -> tuple[Flags, Flags]:
        """An edge may replace those on the forest's path between its ends."""
        links: list[list[tuple[int, int]]] = [[] for _ in range(self._nodes)]
        for place, facility in enumerate(opened):
            u, v = self._edges[facility]
            links[u].append((v, place))
            links[v].append((u, place))
        tree = np.full(self._nodes, -1)
        to_root = np.zeros((self._nodes, len(opened)), dtype=bool)
        for root in range(self._nodes):
            stack = [root] if tree[root] < 0 else []
            while stack:
                node = stack.pop()
                tree[node] = root
                for other, place in links[node]:
                    if tree[other] < 0:
                        to_root[other] = to_root[node]
                        to_root[other, place] = True
                        stack.append(other)
        first, second = np.array(self._edges).T
        add = tree[first] != tree[second]
        swap = (to_root[first] ^ to_root[second]).T | add
        swap[:, [*opened]] = False
        return add, swap

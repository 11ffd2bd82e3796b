"""A graph whose links run both ways, and the shortest paths between some of its nodes."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from pmatmed.model.arrays import Floats, Indices


class Graph:
    def __init__(self, size: int, ends: Indices, lengths: Floats) -> None:
        """`ends` has the two nodes of each link. Of parallel links, the shortest holds."""
        low, high = np.sort(ends, axis=1).T
        order = np.lexsort((lengths, high, low))
        order = order[low[order] != high[order]]
        low, high, lengths = low[order], high[order], lengths[order]
        first = np.ones(len(order), dtype=bool)
        first[1:] = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
        self.size = size
        self.longer_twins = int((~first[1:] & (lengths[1:] > lengths[:-1])).sum())
        """How many links were dropped for a shorter one between the same nodes."""
        low, high = low[first].astype(np.int32), high[first].astype(np.int32)
        both_ways = np.concatenate([low, high]), np.concatenate([high, low])
        # A link of length 0 is a stored zero, which SciPy tells from no link.
        self.matrix = csr_array((np.tile(lengths[first], 2), both_ways), shape=(size, size))

    def pieces(self) -> Indices:
        """For each node, the number of its connected component."""
        labels: Indices = connected_components(self.matrix, directed=False)[1]
        return labels

    def paths(self, rows: Indices, columns: Indices) -> Floats:
        """The lengths of the shortest paths between two lists of nodes; infinity if there is none.

        The searches start from the shorter list. Each gives a distance for every node, so they run
        in batches that take at most half of the table's memory, or else one at a time.
        """
        table = np.empty((len(rows), len(columns)))
        view, sources, targets = (
            (table, rows, columns) if len(rows) <= len(columns) else (table.T, columns, rows)
        )
        batch = max(1, table.size // (2 * (self.size + len(targets))))
        for start in range(0, len(sources), batch):
            part = slice(start, start + batch)
            view[part] = dijkstra(self.matrix, indices=sources[part])[:, targets]
        return table

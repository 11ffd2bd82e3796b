"""Whether a table of distances obeys the triangle inequality, which every guarantee needs.

A missing route counts as an infinite distance. The proof sends clients over pairs that the LP never
used, so it needs a route wherever a detour exists: only disconnected parts may lack routes.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmatmed.model.arrays import Floats, blocks
from pmatmed.model.tolerances import TRIANGLE

_NEIGHBOURS = 16


class Shortcut(NamedTuple):
    """A violation of the triangle inequality: a detour that is shorter than the direct distance.

    It leads from `client` by way of `other` to `facility`, or else from `client` by way of
    `facility` to `other`.
    """

    client: int
    other: int
    facility: int
    to_facility: bool
    direct: float
    detour: float
    link: int | None = None
    """The facility that joins the two clients, where no table gives their distance."""


def find_shortcut(
    distances: Floats, among: Floats | None, clients: Iterable[int], *, both_ways: bool
) -> Shortcut | None:
    """Test the triangles of one of `clients`, any other client and any facility.

    `both_ways` also tests detours from the other client, needless if `clients` is all of them.
    """
    table, given = _narrowed(distances, among)
    square = given is not None and np.array_equal(table, given)
    if square and not both_ways and _is_metric(table):
        return None
    sums, slack = np.empty_like(table), np.float32(1 + TRIANGLE)
    allowed = table / slack if table.dtype.kind == "f" else table
    for client in clients:
        apart = None if given is None else given[client]
        if not square:
            by_facility = np.add(table, table[client], out=sums).min(axis=1)
            if apart is not None and (long := apart > by_facility * slack).any():
                other = int(long.argmax())
                ways = distances[client] + distances[other]
                direct = np.asarray(among)[client, other]
                return Shortcut(client, other, int(ways.argmin()), False, direct, ways.min())
            apart = by_facility if apart is None else apart
        apart = np.asarray(apart)
        np.add(table, apart[:, None], out=sums)
        if (long := allowed[client] > sums.min(axis=0)).any():
            facility = int(long.argmax())
            return _to_facility(distances, among, client, int(sums[:, facility].argmin()), facility)
        if both_ways and (long := table > np.add.outer(apart, table[client]) * slack).any():
            other, facility = np.argwhere(long)[0].tolist()
            return _to_facility(distances, among, other, client, facility)
    return None


def _is_metric(table: NDArray[Any]) -> bool:
    """A quick sufficient test that a square table of integers is a metric.

    If d(a,b) = d(a,k) + d(k,b) for some k apart from a, then the ways by b need no test of their
    own: they follow from those by k, and from the shorter pair (k, b). In a network that leaves
    little more than each point's nearest neighbours.
    """
    size = len(table)
    if table.dtype.kind == "f" or size <= _NEIGHBOURS:
        return False
    nearest = np.argpartition(table.astype(np.float32), _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
    for rows in blocks(np.arange(size), 4 * size * _NEIGHBOURS):
        own, near = table[rows], nearest[rows]
        first = np.take_along_axis(own, near, axis=1)
        ways = table[near] + first[:, :, None]
        if (ways.min(axis=1) < own).any():
            return False
        ways[first == 0] = np.iinfo(table.dtype).max
        row, other = np.divmod(np.flatnonzero(ways.min(axis=1) > own), size)
        too_many = len(row) > len(rows) * size // 4
        if too_many or (table[other] + own[row, other, None] < own[row]).any():
            return False
    return True


def _to_facility(
    distances: Floats, among: Floats | None, client: int, other: int, facility: int
) -> Shortcut:
    ways = distances[client] + distances[other]
    link = int(ways.argmin()) if among is None else None
    detour = (ways.min() if among is None else among[client, other]) + distances[other, facility]
    return Shortcut(client, other, facility, True, distances[client, facility], detour, link)


def _narrowed(distances: Floats, among: Floats | None) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """Convert the tables to the smallest type that can add three entries, for speed."""
    tables = [distances] if among is None else [distances, among]
    top = max(table.max() for table in tables)
    if top < 20_000:
        kind = np.min_scalar_type(int(3 * top))
        narrow = [table.astype(kind, order="C") for table in tables]
    if top >= 20_000 or not all(map(np.array_equal, narrow, tables)):
        finite = [table[(table > 0) & (table < np.inf)] for table in tables]
        top = max(lengths.max(initial=0) for lengths in finite) or 1.0
        # Keep double precision if a huge entry would make ordinary lengths underflow to 0.
        wide = min(lengths.min(initial=top) for lengths in finite) < 1e-30 * top
        narrow = [
            table if wide else (table / top).astype(np.float32, order="C") for table in tables
        ]
    return narrow[0], None if among is None else narrow[1]

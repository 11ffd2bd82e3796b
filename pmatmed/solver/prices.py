"""A quick estimate of the LP's dual solution, from which the cutting-plane method starts.

Each client bids R_j a unit of demand for service. A facility earns Σ a_j max(R_j - d(i,j), 0),
and the most profitable independent set opens. A client with no open facility inside its bid raises
the bid, and one with several lowers it. This is subgradient ascent on the Lagrangian bound, with
momentum. Nothing here needs to be right: a poor estimate only costs rounds.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from pmatmed.model.arrays import Flags, Floats, Indices, blocks, ranges
from pmatmed.model.matroids.oracle import Limit
from pmatmed.solver.neighbours import Neighbours
from pmatmed.solver.watch import Watch

_PHASES = 4
_FEWEST_STEPS, _MOST_STEPS = 25, 400
"""In a phase. The more clients, and the more to a facility, the dearer a poor estimate is."""
_FIRST_STEP, _LAST_STEP = 0.1, 0.003
_MOMENTUM = 0.9
_HIGHEST_BID = 1e6

_Groups = Sequence[tuple[Indices, int]]


class Prices(NamedTuple):
    bids: Floats
    """R_j, for each client."""
    promising: Flags
    """For each facility, whether it was open at some time near the end."""


def estimate_prices(near: Neighbours, watch: Watch) -> Prices:
    groups = _binding_groups(near.instance.oracle.limits)
    clients, size = near.lengths.shape
    bids = _first_bids(near, rank=len(_most_profitable(np.ones(size), groups)))
    floor, drift = bids / 1000, np.zeros(clients)
    count = min(max(_FEWEST_STEPS, min(clients // 20, 50), 4 * clients // size), _MOST_STEPS)
    steps = np.geomspace(_FIRST_STEP, _LAST_STEP, _PHASES * count)
    for phase in steps.reshape(_PHASES, -1):
        watch.tick("Estimating the LP's prices")
        ceiling = bids * (1.1 + 5 * phase[0])
        near.widen(np.arange(clients), ceiling)
        ceiling[np.isinf(near.horizon)] = _HIGHEST_BID
        market = _pairs_below(near, ceiling)
        client, lengths, starts = market.indices.astype(np.intp), market.data, market.indptr
        promising, demands = np.zeros(size, dtype=bool), near.demands.astype(np.float32)
        earnings = market.T
        for step in phase:
            earnings.data = gain = bids.astype(np.float32).take(client)
            np.maximum(np.subtract(gain, lengths, out=gain), 0, out=gain)
            opened = _most_profitable(earnings @ demands - near.costs, groups)
            promising[opened] = True
            entries = ranges(starts[opened], starts[opened + 1])
            served = np.bincount(client[entries], gain[entries] > 0, clients)
            drift = _MOMENTUM * drift + (1 - _MOMENTUM) * (1 - served)
            bids = np.minimum(
                np.maximum(bids * np.exp(step * np.maximum(drift, -4)), floor), ceiling
            )
    return Prices(bids, promising)


def _first_bids(near: Neighbours, rank: int) -> Floats:
    """About the distance that a client would travel if open facilities were spread evenly."""
    clients, size = near.lengths.shape
    count = min(size, 2 + int(0.6 * size / max(1, rank)))
    distances = [
        near.instance.space.nearest_facilities(rows, count)[0][:, -1]
        for rows in blocks(np.arange(clients), size)
    ]
    bids = near.scaled(np.concatenate(distances))
    return np.where(bids > 0, bids, bids.mean() or 0.01)


def _pairs_below(near: Neighbours, ceiling: Floats) -> csc_array:
    table, owner = near.lengths, near.owners()
    kept = table.data < ceiling[owner]
    return csc_array((table.data[kept], (owner[kept], table.indices[kept])), shape=table.shape)


def _binding_groups(limits: Sequence[Limit]) -> _Groups:
    binding = [limit for limit in limits if limit.capacity < len(limit.members)]
    binding.sort(key=lambda limit: len(limit.members))
    return [(np.array(limit.members), limit.capacity) for limit in binding]


def _most_profitable(profit: Floats, groups: _Groups) -> Indices:
    """The greedy set under nested limits: each keeps the best that its inner ones left."""
    for members, capacity in groups:
        surplus = len(members) - capacity
        profit[members[np.argpartition(profit[members], surplus - 1)[:surplus]]] = 0
    return np.flatnonzero(profit > 0)

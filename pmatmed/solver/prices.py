"""A quick estimate of the LP's dual solution, from which the cutting-plane method starts.

Each client bids R_j a unit of demand for service. A facility earns Σ a_j max(R_j - d(i,j), 0),
and the most profitable independent set opens. A client with no open facility inside its bid raises
the bid, and one with several lowers it. This is subgradient ascent on the Lagrangian bound, with
momentum. Nothing here needs to be right: a poor estimate only costs rounds.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from pmatmed.model.arrays import Floats, Indices, ranges
from pmatmed.model.matroids.oracle import Limit, Oracle
from pmatmed.model.tolerances import LENGTH
from pmatmed.solver.neighbours import Neighbours
from pmatmed.solver.progress import Progress
from pmatmed.solver.scaling import Scaled

_PHASES = 4
_MIN_STEPS, _MAX_STEPS = 25, 100
"""Subgradient steps in a phase. Larger instances get more: a poor estimate costs them more."""
_FIRST_STEP, _LAST_STEP = 0.1, 0.003
_MOMENTUM = 0.9
_MAX_REPEATS = 12
"""How often the first phase may repeat while most bids are too low to open anything."""

_Groups = Sequence[tuple[Indices, int]]


class Estimate(NamedTuple):
    bids: Floats
    """R_j, for each client that took part."""
    opening: Floats
    """For each facility, the share of the last steps in which it was open."""


def estimate_prices(
    near: Neighbours,
    scaled: Scaled,
    oracle: Oracle,
    clients: Indices,
    weights: Floats,
    progress: Progress,
) -> Estimate:
    """Estimate the bids of `clients`, which with these `weights` stand for all clients."""
    groups, size = _binding_groups(oracle.limits), len(scaled.costs)
    minimums = [(np.array(members), least) for members, least, _ in oracle.minimums]
    minimums.sort(key=lambda minimum: len(minimum[0]))
    bids, highest = scaled.first_bids[clients], scaled.highest_bids[clients]
    floor, drift = bids / 1000**scaled.power, np.zeros(len(clients))
    count = max(_MIN_STEPS, min(len(clients) // 20, 50), 4 * len(clients) // size)
    steps = np.geomspace(_FIRST_STEP, _LAST_STEP, _PHASES * min(count, _MAX_STEPS))
    phases, repeats = [*steps.reshape(_PHASES, -1)], 0
    opening = np.zeros(size)
    while phases:
        progress.tick("Estimating the LP's prices")
        phase = phases.pop(0)
        ceiling = np.minimum(bids * (1.1 + 5 * phase[0]) ** scaled.power, highest)
        seen = np.minimum(ceiling, scaled.radii[clients] * (1 + LENGTH) + 1e-300)
        near.load(clients, seen)
        place, at = near.nearer(clients, seen)
        # Single precision is enough for an estimate, and twice as fast.
        travel = (near.pairs.length[at] * weights[place]).astype(np.float32)
        starts = np.searchsorted(place, np.arange(len(clients) + 1))
        matrix = csr_array((travel, near.pairs.facility[at], starts), (len(clients), size)).tocsc()
        client, travel, starts = matrix.indices.astype(np.intp), matrix.data, matrix.indptr
        earnings, everyone, opening = matrix.T, np.ones(len(clients), np.float32), np.zeros(size)
        for step in phase:
            earnings.data = gain = (bids * weights).astype(np.float32).take(client)
            np.maximum(np.subtract(gain, travel, out=gain), 0, out=gain)
            opened = _most_profitable(earnings @ everyone - scaled.costs, groups, minimums)
            opening[opened] += 1 / len(phase)
            entries = ranges(starts[opened], starts[opened + 1])
            served = np.bincount(client[entries], gain[entries] > 0, len(clients))
            drift = _MOMENTUM * drift + (1 - _MOMENTUM) * (1 - served)
            bids = bids * np.exp(scaled.power * step * np.maximum(drift, -4))
            bids = np.minimum(np.maximum(bids, floor), ceiling)
        if phase[0] == steps[0] and repeats < _MAX_REPEATS and np.mean(drift > 0.8) > 0.5:
            phases, repeats = [phase, *phases], repeats + 1
    return Estimate(bids, opening)


def _binding_groups(limits: Sequence[Limit]) -> _Groups:
    binding = [limit for limit in limits if limit.capacity < len(limit.members)]
    binding.sort(key=lambda limit: len(limit.members))
    return [(np.array(limit.members), limit.capacity) for limit in binding]


def _most_profitable(profit: Floats, groups: _Groups, minimums: _Groups) -> Indices:
    """Greedy under nested limits: from the innermost out, each keeps its best facilities."""
    for members, least in minimums:
        profit[members[np.argpartition(-profit[members], least - 1)[:least]]] = np.inf
    for members, capacity in groups:
        surplus = len(members) - capacity
        profit[members[profit[members].argpartition(surplus - 1)[:surplus]]] = 0
    return np.flatnonzero(profit > 0)

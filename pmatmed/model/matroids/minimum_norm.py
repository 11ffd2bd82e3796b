"""Exact separation from a rank function: Fujishige and Wolfe's minimum-norm point.

y is in the matroid polytope when f(S) = rank(S) - y(S) is never negative. Any point x of f's base
polytope proves min f ≥ Σ min(x_i, 0), and at the point of least norm that bound is attained by
the elements where x is negative. So the search ends with either a broken limit or a proof.
"""

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.matroids.oracle import Limit, Oracle
from pmatmed.model.tolerances import AMOUNT

_NEGLIGIBLE = 1e-12
_MAX_ROUNDS = 20_000


def violated_by_rank(oracle: Oracle, y: Floats) -> list[Limit]:
    support = np.flatnonzero(y)
    if not support.size:
        return []
    amounts = y[support]
    corners, weights = np.empty((0, len(support))), np.empty(0)
    point = -amounts
    broken: dict[frozenset[int], tuple[float, int]] = {}
    for round_ in range(_MAX_ROUNDS):
        order = np.argsort(point, kind="stable")
        ranks = _prefix_ranks(oracle, support[order])
        excess = np.cumsum(amounts[order]) - ranks
        if (worst := excess[end := int(excess.argmax())]) > AMOUNT:
            broken[frozenset(support[order[: end + 1]].tolist())] = (worst, int(ranks[end]))
        corner = np.empty(len(support))
        corner[order] = np.diff(ranks, prepend=0) - amounts[order]
        bound = -np.minimum(point, 0).sum()
        # Stop early: a limit with half the greatest possible violation is good enough.
        if round_ and bound <= 2 * max(AMOUNT, worst):
            most_violated = sorted(broken, key=lambda members: -broken[members][0])[:5]
            return [
                _closure_limit(oracle, members, broken[members][1]) for members in most_violated
            ]
        corners, weights = _nearest_mix(np.vstack([corners, corner]), np.append(weights, 0))
        point = weights @ corners
    raise SolverError("Separation did not converge. Does the rank function describe a matroid?")


def _prefix_ranks(oracle: Oracle, order: Indices) -> Floats:
    """The rank of each prefix of `order`, found greedily so that the oracle sees small sets."""
    basis: list[int] = []
    ranks = np.empty(len(order))
    for place, facility in enumerate(order.tolist()):
        if len(basis) < oracle.limits[0].capacity and oracle.is_independent([*basis, facility]):
            basis.append(facility)
        ranks[place] = len(basis)
    return ranks


def _closure_limit(oracle: Oracle, members: frozenset[int], rank: int) -> Limit:
    """The limit on `members`, widened to every facility that adds nothing to their rank."""
    spanned = (i for i in range(oracle.size) if i in members or oracle.rank(members | {i}) == rank)
    return Limit(tuple(spanned), rank)


def _nearest_mix(corners: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Wolfe's inner loop: walk toward the corners' affine minimum, dropping those in the way."""
    while True:
        steps = np.linalg.lstsq((corners[1:] - corners[0]).T, -corners[0], rcond=None)[0]
        target = np.append(1 - steps.sum(), steps)
        if (target > _NEGLIGIBLE).all():
            return corners, target
        falling = (target <= _NEGLIGIBLE) & (weights > target)
        share = (weights[falling] / (weights - target)[falling]).min(initial=1)
        weights = weights + share * (target - weights)
        corners, weights = corners[weights > _NEGLIGIBLE], weights[weights > _NEGLIGIBLE]
        weights /= weights.sum()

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

_DUST = 1e-12
_MOST_ROUNDS = 20_000


def violated_by_rank(oracle: Oracle, y: Floats) -> list[Limit]:
    support = np.flatnonzero(y)
    if not support.size:
        return []
    amounts = y[support]
    corners, weights = np.empty((0, len(support))), np.empty(0)
    point = -amounts
    broken: dict[frozenset[int], tuple[float, int]] = {}
    for round_ in range(_MOST_ROUNDS):
        order = np.argsort(point, kind="stable")
        ranks = _prefix_ranks(oracle, support[order])
        excess = np.cumsum(amounts[order]) - ranks
        if (worst := excess[end := int(excess.argmax())]) > AMOUNT:
            broken[frozenset(support[order[: end + 1]].tolist())] = (worst, int(ranks[end]))
        corner = np.empty(len(support))
        corner[order] = np.diff(ranks, prepend=0) - amounts[order]
        bound = -np.minimum(point, 0).sum()
        # A limit broken half as badly as any can be is as useful as the very worst.
        if round_ and bound <= 2 * max(AMOUNT, worst):
            return [_closed(oracle, members, rank) for members, (_, rank) in _worst(broken)]
        corners, weights = _nearest_mix(np.vstack([corners, corner]), np.append(weights, 0))
        point = weights @ corners
    raise SolverError("Separation did not converge. Does the rank function describe a matroid?")


def _worst(
    broken: dict[frozenset[int], tuple[float, int]],
) -> list[tuple[frozenset[int], tuple[float, int]]]:
    return sorted(broken.items(), key=lambda entry: -entry[1][0])[:5]


def _prefix_ranks(oracle: Oracle, order: Indices) -> Floats:
    """The rank of each prefix, asking only about small sets: a basis so far, and one more."""
    basis: list[int] = []
    ranks = np.empty(len(order))
    for place, facility in enumerate(order.tolist()):
        if len(basis) < oracle.limits[0].capacity and oracle.is_independent([*basis, facility]):
            basis.append(facility)
        ranks[place] = len(basis)
    return ranks


def _closed(oracle: Oracle, members: frozenset[int], rank: int) -> Limit:
    """The limit on `members`, widened to every facility that adds nothing to their rank."""
    spanned = (i for i in range(oracle.size) if i in members or oracle.rank(members | {i}) == rank)
    return Limit(tuple(spanned), rank)


def _nearest_mix(corners: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Wolfe's inner loop: walk toward the corners' affine minimum, dropping those in the way."""
    while True:
        steps = np.linalg.lstsq((corners[1:] - corners[0]).T, -corners[0], rcond=None)[0]
        target = np.append(1 - steps.sum(), steps)
        if (target > _DUST).all():
            return corners, target
        falling = (target <= _DUST) & (weights > target)
        share = (weights[falling] / (weights - target)[falling]).min(initial=1)
        weights = weights + share * (target - weights)
        corners, weights = corners[weights > _DUST], weights[weights > _DUST]
        weights /= weights.sum()

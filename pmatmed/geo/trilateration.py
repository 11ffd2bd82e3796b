"""Estimates the positions of points with no coordinates, from their distances to anchors."""

from collections.abc import Callable
from itertools import product, starmap

import numpy as np

from pmatmed.model.arrays import Flags, Floats, blocks

_SIDE = 90
"""The number of candidate positions along each side of the search grid."""
_REACH = 1.25
"""The search grid's half-width, in multiples of the anchors' extent."""
_SAMPLE = 60
_REMOTENESS_PENALTY = 3


def can_anchor(places: Floats) -> bool:
    """Whether the points can serve as anchors. Collinear ones leave the side ambiguous."""
    return len(places) > 2 and np.linalg.matrix_rank(places - places[0], rtol=1e-3) == 2


def trilaterate(anchors: Floats, lengths: Floats, is_land: Callable[[Floats], Flags]) -> Floats:
    """Estimate a position on land for each row of `lengths` to the anchors.

    The lengths may be times, or in any unit, so a speed and a fixed delay are fitted too.
    """
    low, high = anchors.min(axis=0), anchors.max(axis=0)
    middle, size = (low + high) / 2, (high - low).max()
    side = np.linspace(-_REACH, _REACH, _SIDE)
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    if (land := is_land(middle + size * grid)).mean() > 0.02:  # or else the map lacks this island
        grid = grid[land]
    away = np.linalg.norm(grid[:, None] - (anchors - middle) / size, axis=2)
    finite = np.isfinite(lengths)
    lengths = np.where(finite, lengths / (lengths.max(initial=0, where=finite) or 1.0), 1.5)

    def misfits(rows: Floats, speed: float, delay: float) -> Floats:
        """For each row and place, the weighted sum of squared errors. Near anchors count most."""
        weights, expected = 1 / (rows + 0.05), delay + away / speed
        own = (weights * rows**2).sum(axis=1, keepdims=True)
        sums: Floats = weights @ (expected**2).T - 2 * (weights * rows) @ expected.T + own
        return sums

    # Sites are put among people, so a place far from every anchor needs strong evidence.
    gaps = np.linalg.norm(anchors[:, None] - anchors, axis=2) / size
    spacing = np.median(gaps.min(axis=1, initial=1, where=gaps > 0))
    remoteness = _REMOTENESS_PENALTY * away.min(axis=1) / spacing
    sample = lengths[:: -(-len(lengths) // _SAMPLE)]

    def fit(speed: float, delay: float) -> tuple[float, float, float, float]:
        """Returns the negative log-likelihood, the speed, the delay and the error variance."""
        errors = misfits(sample, speed, delay)
        noise = max(errors.min(axis=1).mean() / (len(anchors) - 2), 1e-9)
        surprise = (errors / (2 * noise) + remoteness).min(axis=1).mean()
        return surprise + len(anchors) / 2 * np.log(noise), speed, delay, noise

    delays = [0, *np.quantile(lengths.min(axis=1), [0, 0.25])]
    _, speed, delay, noise = min(starmap(fit, product(np.geomspace(0.4, 5, 12), delays)))
    batches = blocks(np.arange(len(lengths)), len(grid))
    costs = (misfits(lengths[rows], speed, delay) / (2 * noise) + remoteness for rows in batches)
    best = np.concatenate([cost.argmin(axis=1) for cost in costs])
    # Points that get the same grid cell are scattered within it.
    spread = np.random.default_rng(0).uniform(-1, 1, (len(best), 2)) * _REACH / _SIDE
    places: Floats = middle + size * (grid[best] + spread)
    return places

"""Places for points that have no coordinates, among others that have, from a table of distances."""

from collections.abc import Callable
from itertools import product, starmap

import numpy as np

from pmatmed.model.arrays import Flags, Floats, blocks

_SIDE = 90
"""Of the grid of places that are tried."""
_REACH = 1.25
"""Of that grid from its middle, in spans of the anchors."""
_SAMPLE = 60
_DOUBT = 3


def can_anchor(places: Floats) -> bool:
    """Points on one line cannot tell its sides apart."""
    return len(places) > 2 and np.linalg.matrix_rank(places - places[0], rtol=1e-3) == 2


def among(anchors: Floats, lengths: Floats, dry: Callable[[Floats], Flags]) -> Floats:
    """A place on `dry` land for each row of `lengths` to the anchors.

    Those may be times, or in any unit, so the speed and a fixed delay are fitted too.
    """
    low, high = anchors.min(axis=0), anchors.max(axis=0)
    middle, size = (low + high) / 2, (high - low).max()
    side = np.linspace(-_REACH, _REACH, _SIDE)
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    if (land := dry(middle + size * grid)).mean() > 0.02:  # or else the map lacks this island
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
    remoteness = _DOUBT * away.min(axis=1) / spacing
    some = lengths[:: -(-len(lengths) // _SAMPLE)]

    def fit(speed: float, delay: float) -> tuple[float, float, float, float]:
        """The model's negative log-likelihood, itself, and the variance of its errors."""
        errors = misfits(some, speed, delay)
        noise = max(errors.min(axis=1).mean() / (len(anchors) - 2), 1e-9)
        surprise = (errors / (2 * noise) + remoteness).min(axis=1).mean()
        return surprise + len(anchors) / 2 * np.log(noise), speed, delay, noise

    delays = [0, *np.quantile(lengths.min(axis=1), [0, 0.25])]
    _, speed, delay, noise = min(starmap(fit, product(np.geomspace(0.4, 5, 12), delays)))
    best = np.concatenate(
        [
            (misfits(lengths[rows], speed, delay) / (2 * noise) + remoteness).argmin(axis=1)
            for rows in blocks(np.arange(len(lengths)), len(grid))
        ]
    )
    # Those that get the same place are spread over its cell.
    spread = np.random.default_rng(0).uniform(-1, 1, (len(best), 2)) * _REACH / _SIDE
    places: Floats = middle + size * (grid[best] + spread)
    return places

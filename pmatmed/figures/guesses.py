"""Places for points that have no coordinates, among others that have, from a table of distances."""

from collections.abc import Callable
from itertools import product

import numpy as np

from pmatmed.model.arrays import Flags, Floats, blocks

_SIDE = 90
"""Of the grid of places that are tried."""
_REACH = 1.25
"""Of that grid from its middle, in spans of the anchors."""
_SAMPLE = 60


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

    some = lengths[:: -(-len(lengths) // _SAMPLE)]
    models = product(np.geomspace(0.4, 5, 12), lengths.min() * np.array([0, 0.8]))
    speed, delay = min(models, key=lambda model: misfits(some, *model).min(axis=1).sum())
    parts = blocks(np.arange(len(lengths)), len(grid))
    best = np.concatenate([misfits(lengths[rows], speed, delay).argmin(axis=1) for rows in parts])
    # Those that get the same place are spread over its cell.
    spread = np.random.default_rng(0).uniform(-1, 1, (len(best), 2)) * _REACH / _SIDE
    places: Floats = middle + size * (grid[best] + spread)
    return places

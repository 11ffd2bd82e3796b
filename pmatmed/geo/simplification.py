"""Simplifies lines until the canvas can redraw them during a drag."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from pmatmed.model.arrays import Floats


def as_lines(paths: Sequence[Floats]) -> Any:
    """An array of shapely's lines, one for each path."""
    if not paths:
        return np.array([], dtype=object)
    owner = np.repeat(np.arange(len(paths)), [*map(len, paths)])
    return shapely.linestrings(np.vstack([path[:, :2] for path in paths]), indices=owner)


def simplified(lines: Any, tolerance: float, most: int, *, keep_all: bool) -> list[Floats]:
    """Simplify to at most `most` vertices in all. Tiny lines are dropped, unless `keep_all`."""
    while True:
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        if not keep_all:
            lines = lines[shapely.length(lines) > 4 * tolerance]
        if shapely.get_num_coordinates(lines).sum() <= most:
            return [shapely.get_coordinates(line) for line in lines]
        tolerance *= 1.6

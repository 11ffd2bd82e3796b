"""Every tolerance. All are relative, so that an instance's units change no decision."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pmatmed.model.arrays import Floats, Indices

LENGTH = 1e-9
"""Lengths that differ by less than this share are equal: 0.4 - 0.1 is within 0.3."""

TRIANGLE = 5e-7
"""The share by which a table's direct distance may exceed a detour and still count as a metric."""

AMOUNT = 1e-7
"""Openings that differ by less than this share of a whole facility are equal."""

SOLVER = 1e-9
"""The share of a whole facility by which HiGHS may miss a constraint."""

ROUNDING = 1e-13
"""The share of its terms that a sum in double precision may be out by."""

CUT = 1e-8
"""The share of a client's distance by which the cutting-plane LP may count it short."""

REDUCED_COST = 1e-7
"""The share of a typical client's cost that a facility must promise to save, to enter the LP."""

GAP = 1e-8
"""The share by which a solution may exceed the LP's certified bound, and be taken as optimal."""

PROOF = 1e-6
"""The share by which the left side of a checked inequality may exceed the right."""


def within(distance: ArrayLike, limit: ArrayLike) -> NDArray[np.bool_]:
    """Whether `distance` is at most `limit`, counting near ties as ties."""
    return np.less_equal(distance, np.multiply(limit, 1 + LENGTH))


def reaches(distance: ArrayLike, radius: ArrayLike) -> NDArray[np.bool_]:
    """Like `within`, but a pair with no route is out of reach even of an infinite radius."""
    return within(distance, np.minimum(radius, 1e300))


def tie_order(values: Floats, second: NDArray[Any] | None = None) -> Indices:
    """Sort lengths along the last axis. Ties go by the flag `second`, then by input order."""
    order = np.argsort(values, axis=-1)
    ascending = np.take_along_axis(values, order, axis=-1)
    level = np.zeros(values.shape, dtype=np.int64)
    level[..., 1:] = np.cumsum(~within(ascending[..., 1:], ascending[..., :-1]), axis=-1)
    if second is not None:
        level = 2 * level + np.take_along_axis(second, order, axis=-1)
    width = max(1, values.shape[-1])
    return np.sort(level * width + order, axis=-1) % width


def first_smallest(values: Floats) -> Indices:
    """Along the last axis, the first position that ties with the smallest length."""
    first: Indices = np.argmax(within(values, values.min(axis=-1, keepdims=True)), axis=-1)
    return first


def difference(gain: Floats, loss: Floats) -> Floats:
    """`gain - loss`, with exactly zero where the two tie."""
    return np.where(within(gain, loss) & within(loss, gain), 0.0, gain - loss)

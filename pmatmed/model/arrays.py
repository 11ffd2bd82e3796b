"""Array types, and helpers that keep records immutable and memory use bounded."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])
_BLOCK_ENTRIES = 500_000


def frozen(array: _Array) -> _Array:
    """Make `array` read-only, and return it."""
    array.setflags(write=False)
    return array


def blocks(rows: Indices, width: int) -> Iterator[Indices]:
    """Split `rows` so that a piece times `width` columns takes a few megabytes at most."""
    height = max(1, _BLOCK_ENTRIES // max(1, width))
    for start in range(0, len(rows), height):
        yield rows[start : start + height]


def ranges(starts: Indices, ends: Indices) -> Indices:
    """The concatenation of range(start, end) for each start and end."""
    lengths = ends - starts
    places: Indices = np.repeat(ends - np.cumsum(lengths), lengths) + np.arange(lengths.sum())
    return places


def weighted_sum(weights: Floats, lengths: Floats) -> float:
    """`weights @ lengths`, in which a weight of 0 pays nothing even where there is no route."""
    # Not `@`: on long arrays it starts BLAS threads, which busy-wait on the other cores.
    return float((weights * np.where(weights == 0, 0.0, lengths)).sum())


class FrozenArrays:
    """Base of dataclasses whose arrays must not change once the record is made."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

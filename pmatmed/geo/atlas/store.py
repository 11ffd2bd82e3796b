"""The files in data/, which scripts/backdrop.py writes. Each is read once, when first needed."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from pmatmed.model.arrays import Floats

DATA = Path(__file__).parent / "data"

_PER_DEGREE = 1000
"""Places are kept to about 100 metres, which is finer than the outlines are."""


class Places(NamedTuple):
    names: list[str]
    spots: Floats
    """A row of longitude and latitude for each."""
    people: Floats
    """To within 4%."""


@cache
def layer(name: str) -> Any:
    """An array of shapely's polygons, or of its lines, in longitude and latitude."""
    with np.load(DATA / f"{name}.npz") as file:
        ends = [file[key] for key in ("corners", "rings") if key in file]
        kind = shapely.GeometryType.POLYGON if ends[1:] else shapely.GeometryType.LINESTRING
        return shapely.from_ragged_array(kind, _spots(file["steps"]), ends)


@cache
def places() -> Places:
    with np.load(DATA / "places.npz") as file:
        names = file["names"].tobytes().decode().split("\n")
        return Places(names, _spots(file["steps"]), 10 ** (file["people"] / 32))


def write_layer(name: str, shapes: Sequence[Any]) -> None:
    _, corners, ends = shapely.to_ragged_array(shapes)
    named = dict(zip(("corners", "rings"), ends, strict=False))
    np.savez_compressed(DATA / f"{name}.npz", steps=_steps(corners), **named)


def write_places(names: Sequence[str], spots: Floats, people: Floats) -> None:
    np.savez_compressed(
        DATA / "places.npz",
        names=np.frombuffer("\n".join(names).encode(), np.uint8),
        steps=_steps(spots),
        people=np.round(32 * np.log10(people)).astype(np.uint8),
    )


def _steps(spots: Floats) -> Any:
    """Each spot's offset from the last, a byte at a time. Most bytes are 0, and pack to little."""
    steps = np.diff(np.round(spots * _PER_DEGREE).astype("<i4"), axis=0, prepend=0)
    unsigned = np.where(steps < 0, -2 * steps - 1, 2 * steps).astype("<u4")
    return unsigned.view(np.uint8).T.copy()


def _spots(planes: Any) -> Floats:
    unsigned = planes.T.copy().view("<u4").astype(np.int64)
    spots: Floats = np.cumsum((unsigned >> 1) ^ -(unsigned & 1), axis=0) / _PER_DEGREE
    return spots

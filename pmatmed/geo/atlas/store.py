"""Reads and writes the atlas files in data/, which scripts/backdrop.py generates."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from pmatmed.model.arrays import Floats

DATA = Path(__file__).parent / "data"

_PER_DEGREE = 1000
"""Coordinates are stored to about 100 metres, which is finer than the outlines are."""


class Places(NamedTuple):
    names: list[str]
    spots: Floats
    """A row of longitude and latitude for each."""
    people: Floats
    """Each town's population, to within 4%."""


@cache
def layer(name: str) -> Any:
    """An array of shapely's polygons, or of its lines, in longitude and latitude."""
    with np.load(DATA / f"{name}.npz") as file:
        ends = [file[key] for key in ("corners", "rings") if key in file]
        kind = shapely.GeometryType.POLYGON if ends[1:] else shapely.GeometryType.LINESTRING
        return shapely.from_ragged_array(kind, _decode(file["steps"]), ends)


@cache
def places() -> Places:
    with np.load(DATA / "places.npz") as file:
        names = file["names"].tobytes().decode().split("\n")
        return Places(names, _decode(file["steps"]), 10 ** (file["people"] / 32))


def write_layer(name: str, shapes: Sequence[Any]) -> None:
    _, corners, ends = shapely.to_ragged_array(shapes)
    named = dict(zip(("corners", "rings"), ends, strict=False))
    np.savez_compressed(DATA / f"{name}.npz", steps=_encode(corners), **named)


def write_places(names: Sequence[str], spots: Floats, people: Floats) -> None:
    np.savez_compressed(
        DATA / "places.npz",
        names=np.frombuffer("\n".join(names).encode(), np.uint8),
        steps=_encode(spots),
        people=np.round(32 * np.log10(people)).astype(np.uint8),
    )


def _encode(spots: Floats) -> Any:
    """Delta- and zigzag-encode coordinates into byte planes, which compress well."""
    steps = np.diff(np.round(spots * _PER_DEGREE).astype("<i4"), axis=0, prepend=0)
    unsigned = np.where(steps < 0, -2 * steps - 1, 2 * steps).astype("<u4")
    return unsigned.view(np.uint8).T.copy()


def _decode(planes: Any) -> Floats:
    unsigned = planes.T.copy().view("<u4").astype(np.int64)
    spots: Floats = np.cumsum((unsigned >> 1) ^ -(unsigned & 1), axis=0) / _PER_DEGREE
    return spots

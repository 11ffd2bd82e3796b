"""Choropleth bands, which colour each client's area or dot by its trip or by a change in it."""

import math
from itertools import pairwise

import numpy as np

from pmatmed.explain.scene.palette import CHANGE_SHADES, NOBODY_SHADE, TRIP_SHADES
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.wording import figure
from pmatmed.player.contract import Band, Shading

_SAME = 1e-9


def by_trip(instance: Instance, trips: Floats, longest: float | None = None) -> Shading:
    """Equal bands from 0 to the `longest` trip. Maps that share `longest` share their bands."""
    if longest is None or not math.isfinite(longest):
        longest = _longest(instance, trips)
    width = _round_up(longest / len(TRIP_SHADES))
    count = min(len(TRIP_SHADES), max(1, math.ceil(longest / width - _SAME)))
    edges = [width * k for k in range(count + 1)]
    labels = [f"{figure(low)}–{figure(high)}" for low, high in pairwise(edges)]
    if _longest(instance, trips) > edges[-1] * (1 + _SAME):
        labels[-1] = f"over {figure(edges[-2])}"
    shades = [
        TRIP_SHADES[k] for k in np.linspace(0, len(TRIP_SHADES) - 1, count).round().astype(int)
    ]
    band = np.searchsorted(edges[1:-1], trips)
    return _shading(instance, "Trip", [*zip(labels, shades, strict=True)], band, trips)


def by_standard(instance: Instance, trips: Floats, standard: float) -> Shading:
    """Two bands of one colour within the standard, and two of another outside it."""
    half, edge, far = (figure(share * standard, 4) for share in (0.5, 1, 1.5))
    labels = (f"0–{half}", f"{half}–{edge}", f"outside: {edge}–{far}", f"outside: over {far}")
    shades = (TRIP_SHADES[0], TRIP_SHADES[2], *CHANGE_SHADES[-2:])
    band = np.searchsorted(np.array([0.5, 1, 1.5]) * standard * (1 + _SAME), trips)
    return _shading(instance, "Trip", [*zip(labels, shades, strict=True)], band, trips)


def by_change(instance: Instance, change: Floats) -> Shading:
    """`change` is each trip's new length less its old one. A gained route is "much shorter"."""
    largest = _longest(instance, abs(change))
    much = _round_up(largest / 3)
    over = f"over {figure(much)}"
    labels = (f"{over} shorter", "shorter", "same", "longer", f"{over} longer")
    size = (abs(change) > _SAME * largest).astype(np.intp) + (abs(change) > much)
    band = 2 + np.where(change < 0, -size, size)
    known = np.where(np.isnan(change), np.nan, 0.0)
    return _shading(instance, "Change", [*zip(labels, CHANGE_SHADES, strict=True)], band, known)


def _shading(
    instance: Instance,
    title: str,
    looks: list[tuple[str, tuple[str, str]]],
    band: Indices,
    values: Floats,
) -> Shading:
    band = np.where(np.isfinite(values), band, -1)
    bands: list[Band] = [{"label": label, "colour": colour} for label, colour in looks]
    if (nobody := ~_counted(instance)).any():
        band = np.where(nobody, len(bands), band)
        bands.append({"label": "no demand", "colour": NOBODY_SHADE})
    unit = instance.length_unit
    return {"title": f"{title}, {unit}" if unit else title, "bands": bands, "band": band.tolist()}


def _counted(instance: Instance) -> Flags:
    return instance.demands > 0 if instance.demands.any() else instance.demands == 0


def _longest(instance: Instance, lengths: Floats) -> float:
    return float(lengths[np.isfinite(lengths) & _counted(instance)].max(initial=0))


def _round_up(length: float) -> float:
    """Round up to a number that reads well in a legend, such as 1.5 or 40."""
    if length <= 1e-300:
        return 1.0
    power = 10.0 ** math.floor(math.log10(length))
    return next(m * power for m in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15) if m * power >= length)

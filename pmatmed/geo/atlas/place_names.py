"""Describes a point whose id is a code by a nearby town, as in 'near Providence'."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from pmatmed.geo.atlas.store import places
from pmatmed.geo.georeference import degrees_of
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.metrics import EARTH_RADIUS_KM, unit_vectors
from pmatmed.model.points import Client, Facility

_FARTHEST_KM = 50
_SMALLEST_KM = 3
"""In an instance that is smaller across, every point would be near the same place."""
_CANDIDATES = 16
_REACH_EXPONENT = 0.2
"""A town's reach grows as this power of its population: twice as far for 32 times as many."""
_MAX_POPULATION = 300_000
"""The population is capped at this, or a city would hide the names of its own districts."""


def whereabouts(instance: Instance, points: Sequence[Client | Facility]) -> list[str]:
    """For each point, 'near TOWN' if its id is a code, or else an empty string."""
    words = [""] * len(points)
    spots = degrees_of(instance, points)
    placed = np.flatnonzero(~np.isnan(spots[:, 0])).tolist()
    asked = [k for k in placed if is_code(points[k].id)]
    if asked and _extent_km(instance) >= _SMALLEST_KM:
        for k, town in zip(asked, towns_near(spots[asked]), strict=True):
            words[k] = town and f"near {town}"
    return words


def titles(instance: Instance, points: Sequence[Client | Facility]) -> list[str]:
    """Each point's id, followed by a nearby town if the id is a code."""
    pairs = zip(points, whereabouts(instance, points), strict=True)
    return [f"{point.id}, {near}" if near else point.id for point, near in pairs]


def is_code(name: str) -> bool:
    """'44007002600', 'Store_12' and 'Site B' are codes; '12 High Street' and 'Ely' are not."""
    last = name.split()[-1] if name.strip() else ""
    return bool(re.search(r"\d|^([^\W_]+[_-])?[A-Za-z]$", last))


def towns_near(spots: Floats) -> list[str]:
    """For each longitude and latitude, the nearest town weighted by size; '' if none is close."""
    towns = places()
    chords, found = _index().query(unit_vectors(spots), _CANDIDATES)
    km = chords * EARTH_RADIUS_KM
    reach = np.minimum(towns.people[found], _MAX_POPULATION) ** _REACH_EXPONENT
    remoteness = np.where(km <= _FARTHEST_KM, km / reach, np.inf)
    best = found[np.arange(len(spots)), remoteness.argmin(axis=1)]
    close = km[:, 0] <= _FARTHEST_KM
    return [towns.names[k] if is_close else "" for k, is_close in zip(best, close, strict=True)]


@cache
def _index() -> Any:
    from scipy.spatial import KDTree

    return KDTree(unit_vectors(places().spots), balanced_tree=False, compact_nodes=False)


def _extent_km(instance: Instance) -> float:
    spots = degrees_of(instance, [*instance.clients, *instance.facilities])
    vectors = unit_vectors(spots[~np.isnan(spots[:, 0])])
    return float(np.linalg.norm(np.ptp(vectors, axis=0))) * EARTH_RADIUS_KM

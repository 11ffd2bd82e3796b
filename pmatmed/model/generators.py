"""Seeded random instances in a square of side 100."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import FORMAT, VERSION, Instance
from pmatmed.model.limits import check_size

_Scatter = Callable[[np.random.Generator, int, int], tuple[Floats, Floats]]


def generate(kind: str, clients: int, facilities: int, k: int, seed: int) -> Instance:
    """`kind` is a key of `GENERATORS`. At most `k` facilities may open, except on the ring."""
    check_size(clients, facilities, table=False)
    rng = np.random.default_rng(seed)
    header = {"format": FORMAT, "version": VERSION, "name": f"{kind}, seed {seed}"}
    if kind == RING:
        return Instance.from_dict(header | _ring(rng, clients))
    return Instance.from_dict(header | _scattered(_SCATTERS[kind], rng, clients, facilities, k))


def _uniform(rng: np.random.Generator, clients: int, facilities: int) -> tuple[Floats, Floats]:
    return rng.uniform(0, 100, (clients, 2)), rng.uniform(0, 100, (facilities, 2))


def _clustered(rng: np.random.Generator, clients: int, facilities: int) -> tuple[Floats, Floats]:
    towns = rng.uniform(12, 88, (4, 2))
    return (
        towns[np.arange(clients) % 4] + rng.normal(0, 6, (clients, 2)),
        towns[np.arange(facilities) % 4] + rng.normal(0, 10, (facilities, 2)),
    )


def _town(rng: np.random.Generator, clients: int, facilities: int) -> tuple[Floats, Floats]:
    def points(count: int, rural: float) -> Floats:
        outside = int(count * rural)
        town = rng.normal(50, 8, (count - outside, 2))
        return np.vstack([town, rng.uniform(0, 100, (outside, 2))])

    return points(clients, 0.3), points(facilities, 0.55)


def _scattered(
    scatter: _Scatter, rng: np.random.Generator, clients: int, facilities: int, k: int
) -> dict[str, Any]:
    """Each radius reaches a little past the nearest of k sites, so a solution exists."""
    people, sites = (np.round(points, 1) for points in scatter(rng, clients, facilities))
    planted = sites[rng.permutation(facilities)[:k]]
    nearest = np.array([np.linalg.norm(planted - person, axis=1).min() for person in people])
    radii = np.ceil(np.maximum(nearest * 1.15, 60 / math.sqrt(k)))
    rows = zip(people.tolist(), radii.tolist(), rng.integers(1, 10, clients).tolist(), strict=True)
    costs = rng.integers(10, 60, facilities).tolist()
    return {
        "clients": [
            {"id": f"c{j + 1}", "x": x, "y": y, "radius": radius, "demand": demand}
            for j, ((x, y), radius, demand) in enumerate(rows)
        ],
        "facilities": [
            {"id": f"f{i + 1}", "x": x, "y": y, "cost": costs[i], "group": "AB"[i % 2]}
            for i, (x, y) in enumerate(sites.tolist())
        ],
        "matroid": {"type": "partition", "capacities": {"A": k, "B": k}, "total": k},
    }


def _ring(rng: np.random.Generator, clients: int) -> dict[str, Any]:
    """Four or five villages that each reach their own site and the hub, with one site too few.

    Costs then decide who borrows: a site is dear when it costs more than borrowing would.
    """
    villages = int(rng.integers(4, 6))
    count = max(clients, villages)
    angles = 2 * math.pi * (np.arange(count) % villages + rng.random()) / villages
    angles[villages:] += rng.uniform(-0.3, 0.3, count - villages)
    lengths = np.append(rng.uniform(49, 51, villages), rng.uniform(28, 44, count - villages))
    people = np.round(50 + lengths[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]), 1)
    sites = np.round(people[:villages] + rng.uniform(-0.7, 0.7, (villages, 2)), 1)
    radii = np.maximum(lengths, 40).round(1) + 0.5
    demands = np.append(np.full(villages, count), np.ones(count - villages)).tolist()
    dear, hub = [(0, 100), (0, 20), (260, 1500), (260, 1500)][rng.integers(4)]
    costs = count * (
        rng.integers(1, 30, villages) / 10 + dear * rng.choice([0, 1, 1, 1, 1.3], villages)
    )
    return {
        "clients": [
            {"id": f"c{j + 1}", "x": x, "y": y, "radius": radii[j], "demand": demands[j]}
            for j, (x, y) in enumerate(people.tolist())
        ],
        "facilities": [
            {"id": f"f{i + 1}", "x": x, "y": y, "cost": round(costs[i]), "group": "ring"}
            for i, (x, y) in enumerate(sites.tolist())
        ]
        + [{"id": "hub", "x": 50, "y": 50, "cost": count * (hub + 20), "group": "hub"}],
        "matroid": {"type": "partition", "capacities": {"ring": villages - 1, "hub": 1}}
        | ({"total": villages - 1} if rng.random() < 0.7 else {}),
    }


RING = "Ring and hub"
_SCATTERS: dict[str, _Scatter] = {
    "Uniform": _uniform,
    "Clustered": _clustered,
    "Town and countryside": _town,
}
GENERATORS = (*_SCATTERS, RING)

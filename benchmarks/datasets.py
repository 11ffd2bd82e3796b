"""Readers for the public test problems. The data folder is given by the caller."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from pmatmed import load_tables
from pmatmed.formats.files import open_file
from pmatmed.formats.problems.tsplib import read_tsplib
from pmatmed.model.instance import write_draft

Document = dict[str, Any]


def k_median(clients: list[Document], sites: list[Document], k: int, **fields: Any) -> Document:
    header = {"format": "pmatmed-instance", "version": 1}
    matroid = {"type": "uniform", "rank": k}
    return {**header, "clients": clients, "facilities": sites, "matroid": matroid, **fields}


def pmed(data: Path, number: int) -> Document:
    instance = load_tables(data / "orlib-pmed" / f"pmed{number}.txt", account=lambda _: None)
    return write_draft(instance)


def pmed_optimum(data: Path, number: int) -> float:
    lines = (data / "orlib-pmed" / "pmedopt.txt").read_text().splitlines()[1:]
    return float(dict(line.split() for line in lines if line.strip())[f"pmed{number}"])


def tsplib(data: Path, name: str, k: int) -> Document:
    """A TSPLIB point set, with radii 1.5 times the neighbourhood radius.

    Its distances are not rounded as TSPLIB's are, so that they are a metric and need no table.
    """
    problem = read_tsplib(open_file(data / "tsplib" / f"{name}.tsp"))
    assert problem
    assert problem.places is not None
    rows = zip(problem.ids, problem.places.tolist(), strict=True)
    nodes = [{"id": node, "x": x, "y": y} for node, (x, y) in rows]
    rule = {"type": "neighbourhood", "k": k, "multiplier": 1.5}
    return k_median(nodes, nodes, k, radius_rule=rule)


def new_york(data: Path, each: int = 8) -> Document:
    """The census tracts of New York City, with at most `each` sites a borough."""
    with (data / "us-census" / "tract2020_new_york_city.csv").open() as file:
        rows = [*csv.DictReader(file)]
    clients, sites = [], []
    for row in rows:
        x, y = float(row["LONGITUDE"]), float(row["LATITUDE"])
        tract = {"id": row["COUNTYFP"] + row["TRACTCE"], "x": x, "y": y}
        clients.append(tract | {"demand": float(row["POPULATION"])})
        sites.append(tract | {"group": row["COUNTYFP"]})
    capacities = {row["COUNTYFP"]: each for row in rows}
    rule = {"type": "neighbourhood", "k": each * len(capacities), "multiplier": 1.5}
    matroid = {"type": "partition", "capacities": capacities}
    return k_median(clients, sites, 0, metric="haversine", radius_rule=rule) | {"matroid": matroid}


def new_york_with(data: Path, k: int, radius: float) -> Document:
    """The same tracts with k sites in all, and one radius in kilometres."""
    rule = {"type": "uniform", "length": radius}
    return new_york(data) | {"matroid": {"type": "uniform", "rank": k}, "radius_rule": rule}


def scattered(clients: int, facilities: int, k: int, seed: int = 0) -> Document:
    """Seeded points, uniform in a square. With 0 facilities, the clients are the sites."""
    rng = np.random.default_rng(seed)

    def points(count: int) -> list[Document]:
        spots = rng.uniform(0, 100, (count, 2)).tolist()
        return [{"id": str(index), "x": x, "y": y} for index, (x, y) in enumerate(spots)]

    people = points(clients)
    return k_median(people, points(facilities) or people, k)


def with_quotas(seed: int) -> Document:
    """150 clients with uneven radii and demands; 40 sites with costs, 2 to open in each group."""
    document, rng = scattered(150, 40, 0, seed), np.random.default_rng([seed, 1])
    for client in document["clients"]:
        client |= {"radius": rng.uniform(25, 35), "demand": rng.uniform(1, 10)}
    for place, site in enumerate(document["facilities"]):
        site |= {"cost": rng.uniform(0, 300), "group": "ABCD"[place % 4]}
    return document | {"matroid": {"type": "partition", "capacities": dict.fromkeys("ABCD", 2)}}

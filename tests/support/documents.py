"""Instance documents for tests: the stored cases, and seeded families that reach every branch."""

import copy
import json
import math
import os
import random

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

import pmatmed
from tests.support import judge
from tests.support.paths import CASES, PUBLIC_DATA, ROOT

EXPECTED = json.loads((CASES / "expected.json").read_text())
HALVED = ("borrowed-half", "mutual-halves", "own-pair", "shared-secondary", "borrower-first")
"""The stored cases whose rounding passes through half-open facilities."""
needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="no public data folder")

MATROIDS = ("uniform", "partition", "laminar", "transversal", "graphic")


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())


def document(clients, facilities, matroid=1, **fields):
    """Points are dicts, or (x, y) with perhaps a radius or a cost. A number is a uniform rank."""

    def records(points, prefix, keys):
        listed = [p if isinstance(p, dict) else dict(zip(keys, p, strict=False)) for p in points]
        return [{"id": f"{prefix}{k + 1}", **point} for k, point in enumerate(listed)]

    return {
        "format": "pmatmed-instance",
        "version": 1,
        "clients": records(clients, "c", ("x", "y", "radius", "demand")),
        "facilities": records(facilities, "f", ("x", "y", "cost", "group")),
        "matroid": {"type": "uniform", "rank": matroid} if isinstance(matroid, int) else matroid,
        **fields,
    }


def with_matroid(doc, kind, rng):
    """Give `doc` a random matroid of this kind."""
    names = [facility["id"] for facility in doc["facilities"]]
    matroid = {"type": kind}
    if kind == "uniform":
        matroid["rank"] = rng.randint(1, len(names))
    if kind == "partition":
        for facility in doc["facilities"]:
            facility["group"] = rng.choice("ABC")
        matroid["capacities"] = {group: rng.randint(1, 2) for group in "ABC"}
        if rng.random() < 0.4:
            matroid["total"] = rng.randint(1, 4)
    if kind == "laminar":
        order, cut = rng.sample(names, len(names)), rng.randint(0, len(names))
        parts = {"left": order[:cut], "inner": order[: cut // 2], "right": order[cut + 1 :]}
        matroid["sets"] = [
            {"name": name, "members": members, "capacity": rng.randint(1, 2)}
            for name, members in parts.items()
        ]
    if kind == "transversal":
        slots = range(rng.randint(1, len(names) // 2 + 1))
        matroid["slots"] = {f"s{k}": [n for n in names if rng.random() < 0.5] for k in slots}
    if kind == "graphic":
        nodes = [f"n{k}" for k in range(rng.randint(2, len(names) // 2 + 2))]
        matroid["edges"] = {name: rng.sample(nodes, 2) for name in names}
    return {**doc, "matroid": matroid}


def ring_and_hub(rng, one_radius=False):
    """Each client reaches its own facility and the hub, with one facility too few to go round."""
    count, noise = rng.randint(4, 5), rng.choice([0, 1, 2, 2])
    clients, facilities = [], []
    for k in range(count):
        x, y = (100 * f(2 * math.pi * k / count) for f in (math.cos, math.sin))
        x, y = x + noise * rng.uniform(-1, 1), y + noise * rng.uniform(-1, 1)
        radius = 106 if one_radius else math.hypot(x, y) + rng.uniform(0, 4)
        clients.append((x, y, radius, rng.choice([1, 1, 1, 2, 10])))
        offset = noise * rng.uniform(-1, 1)
        facilities.append((x + offset, y - offset, rng.choice([0, 10, 10, 450, 500])))
    for _ in range(rng.randint(0, 3)):
        x, y, radius, _ = rng.choice(clients)
        shrink = rng.uniform(0.4, 1)
        clients.append((x * shrink, y * shrink, radius, rng.choice([0, 0.1, 1])))
    return document(clients, [*facilities, (0, 0, rng.choice([250, 400, 3000]))], count - 1)


def on_a_grid(rng, one_radius=False, kinds=MATROIDS):
    """Few distinct values: ties, coincident points, zero radii, demands and costs, one client."""
    side, shared = rng.choice([1, 2, 4]), rng.choice([0, 1, 2, 3, 5])
    spot = lambda: (rng.randint(0, side), rng.randint(0, side))  # noqa: E731
    facilities = [(*spot(), rng.choice([0, 0, 1, 3])) for _ in range(rng.randint(1, 7))]
    clients = []
    for _ in range(rng.choice([1, 2, 4, 8])):
        radius = shared if one_radius else rng.choice([0, 1, 2, 3, 5, None, None])
        place = rng.choice(facilities)[:2] if radius == 0 else spot()
        clients.append((*place, radius, rng.choice([0, 1, 1, 2])))
    doc = document(clients, facilities, metric=rng.choice(["euclidean", "manhattan"]))
    return with_matroid(doc, rng.choice(kinds), rng)


def scattered(rng, one_radius=False, kinds=MATROIDS, clients=9, facilities=7):
    spot = lambda: (rng.uniform(0, 80), rng.uniform(0, 80))  # noqa: E731
    metric = rng.choice(["euclidean", "euclidean", "manhattan", "haversine"])
    unit, shared = {"haversine": 90, "manhattan": 1.3}.get(metric, 1), rng.uniform(35, 70)
    people = [
        (*spot(), unit * (shared if one_radius else rng.uniform(25, 90)), rng.uniform(0, 9))
        for _ in range(clients)
    ]
    sites = [(*spot(), unit * rng.uniform(0, 60)) for _ in range(facilities)]
    return with_matroid(document(people, sites, metric=metric), rng.choice(kinds), rng)


def on_a_graph(rng, one_radius=False):
    """Clients linked to two or three facilities each; shortest paths make fractional LPs."""
    n, m = rng.randint(3, 8), rng.randint(3, 7)
    lengths = [[0.0] * (n + m) for _ in range(n + m)]
    for j in range(n):
        lengths[j][n + j % m] = rng.choice([0.5, 1, 9, 10])
        for i in range(m):
            lengths[j][n + i] = lengths[j][n + i] or (10 if rng.random() < 0.3 else 40)
    paths = shortest_path(np.array(lengths), directed=False)
    clients = [
        {"radius": 10 if one_radius else rng.choice([10, 12, 25]), "demand": rng.randint(1, 3)}
        for _ in range(n)
    ]
    tables = {"distances": paths[:n, n:].tolist()}
    if rng.random() < 0.5:
        tables["client_distances"] = paths[:n, :n].tolist()
    sites = [{"cost": rng.choice([1, 20, 20, 90])} for _ in range(m)]
    return document(clients, sites, rng.randint(2, m), metric="matrix", **tables)


FAMILIES = (ring_and_hub, on_a_grid, scattered, on_a_graph)


def seeds(count):
    """Enough for a sweep to reach its branches. PMATMED_SWEEPS=10 takes ten times as many."""
    return range(count * int(os.environ.get("PMATMED_SWEEPS", 1)))


def seeded(family, seed, **options):
    return family(random.Random(seed), **options)


def with_kept(doc, rng):
    """Keep open some of `doc`'s facilities, as far as its matroid allows."""
    doc, kept = copy.deepcopy(doc) | {"version": 2}, []
    for facility in rng.sample(doc["facilities"], min(len(doc["facilities"]), rng.randint(1, 2))):
        facility["keep"] = judge.independent(doc, [*kept, facility["id"]])
        kept += [facility["id"]] if facility["keep"] else []
    return doc


def with_routes_missing(doc, rng):
    """`doc` as a table without the pairs beyond a cut-off, or without some at random."""
    table = judge.distances(doc)
    gone = table > np.quantile(table, rng.uniform(0.3, 0.9))
    if rng.random() < 0.4:
        gone = np.array([[rng.random() < 0.25 for _ in row] for row in table])
    gone[range(len(table)), table.argmin(axis=1)] = False
    rows = np.where(gone, None, table).tolist()
    return doc | {"version": 2, "metric": "matrix", "distances": rows, "client_distances": None}


def with_minimums(doc, rng):
    """Give a partition or laminar matroid minimums that some set meets. Others stay as they are."""
    doc, names = copy.deepcopy(doc) | {"version": 3}, judge.ids(doc)
    opened = {*judge.kept(doc)}
    for name in rng.sample(names, len(names)):
        opened |= {name} if judge.independent(doc, {*opened, name}) else set()

    def some_of(members):
        return max(0, len(opened & {*members}) - rng.choice([0, 0, 1]))

    matroid, sites = doc["matroid"], doc["facilities"]
    if matroid["type"] == "partition":
        members = {g: [f["id"] for f in sites if f["group"] == g] for g in matroid["capacities"]}
        matroid["minimums"] = {group: some_of(own) for group, own in members.items()}
    for entry in matroid.get("sets", ()):
        entry["minimum"] = some_of(entry["members"])
    return doc


def extended(seed):
    """Mixes powers, minimums, kept sites and missing routes, under every kind of matroid."""
    rng = random.Random(seed)
    kind = [*MATROIDS, "partition", "laminar"][seed % 7]
    doc = with_matroid(
        copy.deepcopy(rng.choice([scattered, on_a_graph, on_a_grid])(rng)), kind, rng
    )
    doc = with_kept(doc, rng) if rng.random() < 0.3 else doc
    doc = with_routes_missing(doc, rng) if rng.random() < 0.2 else doc
    for client in doc["clients"] if rng.random() < 0.4 else ():
        client["radius"] = None
    return with_minimums(doc, rng) | {"power": rng.choice([1, 1.5, 2, 2, 3, 4, 8])}


def far_from_optimal(rng):
    """Clients beside dear sites, and a y that mixes independent sets, each holding the kept sites.

    The proof holds for any feasible y, and these have far more halves to round than optima do.
    """
    spots = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(7)]
    sites = [(x, y, rng.choice([0, 30, 400, 900])) for x, y in spots]
    clients = [(x + rng.random(), y, None, rng.choice([0, 1, 3])) for x, y in spots[:5]]
    doc = with_kept(with_matroid(document(clients, sites), rng.choice(MATROIDS), rng), rng)
    y, names = np.zeros(len(sites)), judge.ids(doc)
    for _ in range(8):
        basis = judge.kept(doc)
        for name in rng.sample(names[:5], 4) + names[5:]:
            basis |= {name} if judge.independent(doc, basis | {name}) else set()
        y += np.isin(names, [*basis]) / 8
    return doc, y


def as_islands(first, second):
    """Two documents with partition matroids as one table, with no route between them."""
    one, two = judge.distances(first), judge.distances(second)
    table = np.full(np.add(one.shape, two.shape), None)
    table[: len(one), : one.shape[1]], table[len(one) :, one.shape[1] :] = one, two
    points = [
        first[kind] + [point | {"id": point["id"] + "'"} for point in second[kind]]
        for kind in ("clients", "facilities")
    ]
    matroid = {"type": "partition", "capacities": {}}
    for mark, doc in (("", first), ("'", second)):
        matroid["capacities"] |= {g + mark: n for g, n in doc["matroid"]["capacities"].items()}
    for facility in points[1][one.shape[1] :]:
        facility["group"] += "'"
    return document(*points, matroid, version=2, metric="matrix", distances=table.tolist())


def rescaled(doc, factor):
    """`doc` with all lengths and costs multiplied by `factor`."""
    doc = copy.deepcopy(doc)
    for point in doc["clients"] + doc["facilities"]:
        for key in ("x", "y", "radius", "cost"):
            if point.get(key) is not None:
                point[key] *= factor
    for key in {"distances", "client_distances"} & {*doc}:
        doc[key] = [[value * factor for value in row] for row in doc[key]]
    return doc


def result(doc, *arguments, **options):
    """The result document of solving `doc`."""
    return solved(doc, *arguments, **options).to_dict()


STRANDING = document(
    [{"demand": 5}, {"demand": 2}],
    [{}, {"cost": 1}, {"cost": 100}],
    2,
    version=2,
    metric="matrix",
    distances=[[1, None, 2], [None, 5, 6]],
)
"""c1 covers c2 by way of f3, so the rounding opens only f1, to which c2 has no route."""

NASTY = "<b>x</b> ![a](b) =1+1 **y** a_b $z$"


TRIANGLES = document(
    [(x + shift, y, 1.001) for shift in (0, 20) for x, y in ((1, 0), (0.5, 0.866), (1.5, 0.866))],
    [(x + shift, y) for shift in (0, 20) for x, y in ((0, 0), (2, 0), (1, 1.732))],
    3,
)
"""In two triangles, each client reaches two of three sites: 3 suffice in halves, 4 if whole."""


def solved(doc, *arguments, **options):
    return pmatmed.solve(pmatmed.Instance.from_dict(doc), *arguments, **options)


def sample(number):
    path = next((ROOT / "sample_data").glob(f"{number:02}-*"))
    return json.loads(path.read_text(encoding="utf-8"))

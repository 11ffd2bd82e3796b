"""Judges that work from an instance document and the definitions alone. No pmatmed code."""

import math
from itertools import combinations

import numpy as np
from scipy.optimize import linprog

SLACK = 1e-6


def point_distance(metric, a, b):
    if metric == "manhattan":
        return abs(a["x"] - b["x"]) + abs(a["y"] - b["y"])
    if metric == "haversine":
        lon1, lat1, lon2, lat2 = map(math.radians, (a["x"], a["y"], b["x"], b["y"]))
        h = math.sin((lat2 - lat1) / 2) ** 2
        h += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
        return 2 * 6371.0088 * math.asin(math.sqrt(h))
    return math.hypot(a["x"] - b["x"], a["y"] - b["y"])


def distances(document):
    metric = document.get("metric", "euclidean")
    if metric == "matrix":
        rows = document["distances"]
        return np.array([[math.inf if d is None else d for d in row] for row in rows], float)
    sites = document["facilities"]
    table = [[point_distance(metric, c, f) for f in sites] for c in document["clients"]]
    return document.get("units_per_km", 1) * np.array(table)


def radii(document):
    return np.array(
        [math.inf if c.get("radius") is None else c["radius"] for c in document["clients"]]
    )


def demands(document):
    return np.array([client.get("demand", 1) for client in document["clients"]], dtype=float)


def costs(document):
    return np.array([facility.get("cost", 0) for facility in document["facilities"]], dtype=float)


def ids(document):
    return [facility["id"] for facility in document["facilities"]]


def kept(document):
    return {f["id"] for f in document["facilities"] if document["version"] > 1 and f.get("keep")}


def independent(document, names):
    matroid, names = document["matroid"], set(names)
    if len(names) > min(matroid.get("rank", math.inf), matroid.get("total", math.inf)):
        return False
    if matroid["type"] == "partition":
        groups = [f["group"] for f in document["facilities"] if f["id"] in names]
        return all(groups.count(group) <= cap for group, cap in matroid["capacities"].items())
    if matroid["type"] == "laminar":
        return all(len(names & {*s["members"]}) <= s["capacity"] for s in matroid["sets"])
    if matroid["type"] == "transversal":  # Hall's condition
        return all(
            sum(bool(part & {*members}) for members in matroid["slots"].values()) >= len(part)
            for part in map(set, subsets(names))
        )
    if matroid["type"] == "graphic":  # a forest stays one as its leaves are stripped
        edges = [matroid["edges"][name] for name in names]
        while edges:
            ends = [end for edge in edges for end in edge]
            inner = [edge for edge in edges if min(map(ends.count, edge)) > 1]
            if len(inner) == len(edges):
                return False
            edges = inner
    return True


def power(document):
    return document.get("power", 1) if document["version"] > 2 else 1


def minimums(document):
    """Each minimum, as the ids of its facilities and how many must open."""
    matroid, sites = document["matroid"], document["facilities"]
    if document["version"] < 3:
        return []
    by_group = [
        ({f["id"] for f in sites if f["group"] == group}, least)
        for group, least in matroid.get("minimums", {}).items()
    ]
    return by_group + [({*s["members"]}, s.get("minimum", 0)) for s in matroid.get("sets", ())]


def allowed(document, names):
    """Whether `names` hold the kept sites, are independent and meet the minimums."""
    enough = all(len(members & {*names}) >= least for members, least in minimums(document))
    return enough and kept(document) <= {*names} and independent(document, names)


def subsets(items):
    items = list(items)
    return [part for size in range(1, len(items) + 1) for part in combinations(items, size)]


def measure(document, names, table=None):
    """The cost and the worst dilation of opening `names`. No route is an infinite dilation."""
    columns = [ids(document).index(name) for name in names]
    trip = (distances(document) if table is None else table)[:, columns].min(axis=1)
    dilation = max(
        0 if d == 0 else d / r if r and d < math.inf else math.inf
        for d, r in zip(trip, radii(document), strict=True)
    )
    travel = sum(
        a * d ** power(document) for a, d in zip(demands(document), trip, strict=True) if a
    )
    return costs(document)[columns].sum() + travel, dilation


def optimum(document):
    """The least cost of an allowed set that meets every radius, or None."""
    sets = [s for s in subsets(ids(document)) if allowed(document, s)]
    table = distances(document)
    measured = [measure(document, s, table) for s in sets]
    return min((cost for cost, dilation in measured if dilation <= 1 + 1e-9), default=None)


def listed_polytope(document):
    """Every inequality y(S) ≤ rank(S), as rows and their ranks, then the minimums negated."""
    names, rank = ids(document), {(): 0}
    for part in subsets(names):
        smaller = max(rank[rest] for rest in combinations(part, len(part) - 1))
        grows = smaller == len(part) - 1 and independent(document, part)
        rank[part] = smaller + grows
    rows = [[name in part for name in names] for part in rank]
    rows += [[-(name in members) for name in names] for members, _ in minimums(document)]
    sides = [*rank.values(), *(-least for _, least in minimums(document))]
    return np.array(rows, float), np.array(sides)


def lp_value(document):
    """The paper's LP over the fully listed polytope, or None if it is infeasible."""
    d = distances(document)
    (n, m), route = d.shape, np.isfinite(d)
    d = np.where(route, d, 0)
    rows, ranks = listed_polytope(document)
    travel = demands(document)[:, None] * d ** power(document)
    objective = np.concatenate([costs(document), travel.ravel()])
    scale = objective.max() / 1e4 or 1
    matrix = np.block(
        [
            [np.zeros((n, m)), -np.kron(np.eye(n), np.ones(m))],
            [-np.tile(np.eye(m), (n, 1)), np.eye(n * m)],
            [rows, np.zeros((len(rows), n * m))],
        ]
    )
    usable = (route & (d <= radii(document)[:, None] * (1 + 1e-9))).ravel()
    bounds = [(float(name in kept(document)), 1) for name in ids(document)]
    bounds += [(0, float(flag)) for flag in usable]
    right = np.concatenate([-np.ones(n), np.zeros(n * m), ranks])
    result = linprog(objective / scale, matrix, right, bounds=bounds)
    return max(0, result.fun * scale) if result.status == 0 else None


def can_serve(document):
    """Whether the LP is feasible: some y in the listed polytope has a unit in everyone's reach."""
    d, (rows, ranks) = distances(document), listed_polytope(document)
    reach = np.isfinite(d) & (d <= radii(document)[:, None] * (1 + 1e-9))
    bounds = [(float(name in kept(document)), 1) for name in ids(document)]
    matrix, right = np.vstack([-1.0 * reach, rows]), np.append(-np.ones(len(d)), ranks)
    return linprog(np.zeros(len(bounds)), matrix, right, bounds=bounds).status == 0


def guarantee(variant, epsilon=0.25):
    tight = (5 + 8 * epsilon, 4 + 2 / epsilon)
    return {"radius": (21, 12), "cost": (36, 8), "uniform": (9, 8), "tight": tight}[variant]


def assert_sound(document, result, variant="radius", epsilon=0.25):
    """A result is independent, half-integral on the way, honestly measured and within bounds."""
    radius_factor, cost_factor = guarantee(variant, epsilon)
    rounded = result["rounded"]
    cost, dilation = measure(document, rounded["open"])
    assert independent(document, rounded["open"])
    assert kept(document) <= set(rounded["open"])
    assert set(result["half"]["y"].values()) <= {0.5, 1.0}
    assert set(rounded["open"]) <= set(result["half"]["y"])
    assert math.isclose(rounded["cost"], cost, rel_tol=SLACK)
    assert math.isclose(rounded["max_dilation"], dilation, rel_tol=SLACK)
    assert dilation <= radius_factor * (1 + SLACK)
    assert cost <= cost_factor * result["lp"]["value"] * (1 + SLACK)
    assert result["guarantee"] == {"radius": radius_factor, "cost": cost_factor}
    assert [check for check in result["checks"] if not check["holds"]] == []
    covered = [client for members in result["filter"]["clusters"].values() for client in members]
    assert sorted(covered) == sorted(client["id"] for client in document["clients"])

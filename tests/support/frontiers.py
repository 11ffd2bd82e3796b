"""Seeded instances for the frontier, and their frontier by enumeration. No pmatmed solver."""

import copy
import math
import random

from tests.support import documents, judge


def measured(doc, names):
    """The cost, what is traded against it, and the worst trip; None if a client has no route."""
    trips = judge.distances(doc)[:, [judge.ids(doc).index(name) for name in names]].min(axis=1)
    if math.inf in trips:
        return None
    cost, dilation = judge.measure(doc, names)
    people = judge.demands(doc) > 0
    trip = (trips[people] if people.any() else trips).max()
    return cost, dilation if min(judge.radii(doc)) < math.inf else trip, trip


def undominated(doc):
    sets = [s for s in judge.subsets(judge.ids(doc)) if judge.allowed(doc, s)]
    points = filter(None, (measured(doc, s) for s in sets))
    best = []
    for cost, worst, _ in sorted(points):
        if not best or worst * (1 + 1e-9) < best[-1][1]:
            tied = best and cost <= best[-1][0] * (1 + 1e-9)
            best[len(best) - bool(tied) :] = [(cost, worst)]
    return best


def varied(seed):
    rng = random.Random(seed)
    family = documents.FAMILIES[seed % 4]
    doc = documents.scattered(rng, clients=14, facilities=8) if seed % 3 == 0 else family(rng)
    doc = documents.with_matroid(copy.deepcopy(doc), documents.MATROIDS[seed % 5], rng)
    unlimited = rng.random() < 0.5
    for client in doc["clients"]:
        client["radius"] = None if unlimited else client.get("radius")
        client["demand"] = rng.choice([0, 1, 1, 3, 40])
    doc = documents.with_kept(doc, rng) if rng.random() < 0.35 else doc
    return documents.with_routes_missing(doc, rng) if rng.random() < 0.3 else doc

"""What the loss of a site would cost, and the best site to open in its place."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from pmatmed.model.arrays import Floats, blocks
from pmatmed.model.instance import Instance
from pmatmed.rounding.solution import Solution, assign


def trips_without(instance: Instance, plan: Solution, sites: Collection[int]) -> Iterator[Floats]:
    """For each of the open `sites`, every client's trip if that one alone closes."""
    for site in sites:
        others, trips = plan.open[plan.open != site], plan.distance.copy()
        for rows in blocks(np.flatnonzero(plan.facility == site), max(1, len(others))):
            trips[rows] = instance.space.block(rows, others).min(axis=1, initial=np.inf)
        yield trips


def best_replacement(instance: Instance, plan: Solution, barred: Collection[int]) -> int | None:
    """The site, not `barred`, that makes `plan` an allowed plan of least cost, if any helps."""
    opened, oracle = plan.open.tolist(), instance.oracle
    if not oracle.is_independent(opened):
        return None
    fits = oracle.exchanges(opened)[0]
    fits[[*barred]] = False
    for members, least, _ in oracle.missed(plan.opening(instance)):
        enough = np.isin(opened, members).sum() + 1 >= least
        fits &= np.isin(np.arange(len(fits)), members) & enough
    people, costs = np.flatnonzero(instance.demands), np.full(len(fits), math.inf)
    for sites in blocks(np.flatnonzero(fits), max(1, len(people))):
        trips = np.minimum(instance.space.block(people, sites), plan.distance[people, None])
        costs[sites] = instance.costs[sites] + instance.demands[people] @ instance.trip_costs(trips)
    if not np.isfinite(costs).any():
        return None
    best = int(costs.argmin())
    return best if oracle.missed(plan.opening(instance)) or _saves(instance, plan, best) else None


def _saves(instance: Instance, plan: Solution, site: int) -> bool:
    return assign(instance, [*plan.open.tolist(), site]).cost < plan.cost

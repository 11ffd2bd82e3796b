"""A lower bound on the LP that does not trust the solver.

Let each client j bid any price u_j ≥ 0. Facility i then earns Σ_j max(u_j - a_j·d(i,j), 0) from the
clients that may use it. Whatever opens, a client's trip costs at least its bid less what it hands
to the open facilities. So every solution, whole or fractional, costs at least

    Σ_j u_j - (the greatest profit, earnings less opening costs, of an independent set),

and the matroid's greedy algorithm finds that set. Under a power, d^p takes the place of d; with
minimums, the set must meet them, even at a loss. This file works on the instance's own numbers,
and shares no code with `solver/`, which merely suggests the prices.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import LENGTH, PROOF, ROUNDING


@dataclass(frozen=True, eq=False)
class Certificate(FrozenArrays):
    prices: Floats
    """u_j, for each client."""
    earnings: Floats
    """For each facility, the sum of the clients' offers to it."""
    chosen: Indices
    """The most profitable independent set that holds the kept sites and meets the minimums."""
    bound: float
    """No solution that meets every radius costs less."""


def certify(instance: Instance, prices: Floats) -> Certificate:
    """The lower bound that `prices` prove, or the cost of the kept sites if that is higher."""
    found = _evaluate(instance, prices, instance.demands, instance.costs)
    if found.bound >= (unavoidable := float(instance.costs[instance.kept].sum())):
        return found
    nothing = np.zeros(len(instance.facilities))
    return Certificate(np.zeros(len(prices)), nothing, np.flatnonzero(instance.kept), unavoidable)


def refute(instance: Instance, prices: Floats) -> Certificate | None:
    """A proof that the LP is infeasible, if `prices` are one.

    Here trips and sites are free. A set that serves everyone collects every price at least once,
    so if the best independent set collects less than their sum, no mixture of such sets will do.
    """
    free = np.zeros(len(prices)), np.zeros(len(instance.facilities))
    found = _evaluate(instance, prices, *free)
    return found if found.bound > 0 else None


def payments(
    instance: Instance, prices: Floats, clients: Indices
) -> tuple[Indices, Indices, Floats]:
    """Client, facility and amount of each offer that `clients` make."""
    own, everything = np.zeros(len(prices)), np.arange(len(instance.facilities))
    own[clients] = prices[clients]
    nothing = everything[:0], everything[:0], own[:0]
    pieces = [nothing, *_offers(instance, own, instance.demands, everything)]
    client, facility, amount = map(np.concatenate, zip(*pieces, strict=True))
    real = amount > PROOF * prices[client]
    return client[real], facility[real], amount[real]


def profits(instance: Instance, certificate: Certificate) -> Floats:
    """Each facility's earnings less its opening cost; exactly 0 where the two tie."""
    profit = certificate.earnings - instance.costs
    return np.where(np.abs(profit) <= PROOF * certificate.earnings, 0.0, profit)


def bid_radii(instance: Instance, prices: Floats, demands: Floats) -> Floats:
    """For each client, the distance up to which its offers are positive and within its radius."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        reach = (prices / demands) ** (1 / instance.power)
        return np.where(prices > 0, np.minimum(reach, instance.radii), 0)


def _offers(
    instance: Instance, prices: Floats, demands: Floats, facilities: Indices
) -> Iterator[tuple[Indices, Indices, Floats]]:
    bidders = np.flatnonzero(prices)
    limits = bid_radii(instance, prices, demands)[bidders] * (1 + LENGTH)
    for place, facility, distance in instance.space.near(bidders, limits, facilities):
        client = bidders[place]
        travel = demands[client] * instance.trip_costs(distance)
        yield client, facility, np.maximum(prices[client] - travel, 0)


def _evaluate(instance: Instance, prices: Floats, demands: Floats, costs: Floats) -> Certificate:
    prices = np.where(np.isfinite(prices) & (prices > 0), prices, 0.0)
    facilities, earnings = np.arange(len(costs)), np.zeros(len(costs))
    for _, facility, offer in _offers(instance, prices, demands, facilities):
        earnings += np.bincount(facility, offer, len(facilities))
    chosen = most_profitable(instance, earnings - costs)
    bids, earned, spent = prices.sum(), earnings[chosen].sum(), costs[chosen].sum()
    # Subtract the possible rounding error, which is large when huge prices cancel.
    bound = float(bids - earned + spent - ROUNDING * (bids + earned))
    return Certificate(prices, earnings, chosen, bound)


def most_profitable(instance: Instance, profit: Floats) -> Indices:
    """Greedy: the kept sites, the best that meet the minimums, then each profitable one that fits.

    A batch of facilities that all fit, or of which none does, is settled by one call of `rank`.
    """
    chosen = instance.required_sites(profit)
    order = np.argsort(-profit, kind="stable")
    batches = [order[(profit[order] > 0) & ~np.isin(order, chosen)].tolist()]
    while batches:
        batch = batches.pop()
        gain = instance.oracle.rank(chosen + batch) - len(chosen)
        if gain == len(batch):
            chosen += batch
        elif gain > 0:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return np.array(sorted(chosen), dtype=np.intp)

"""The one place where an instance's numbers become the numbers that HiGHS sees.

HiGHS's tolerances are absolute, about 1e-9, and an instance may hold anything from 1e-100 to 1e100.
So costs are divided by `cost_scale`, chosen so that the average client costs about 1:

- An amount below 1e-9 is lost in the tolerances. All of them together are 1e-9 of the LP value.
- An amount above `cost_cap`, 10,000 times the LP value, is lowered to it. That relaxes the LP,
  so a solution that does not pay such an amount is optimal for the true one too.

The scale comes from a guess at the LP value. A guess that is out by many powers of ten shows as a
gap in the certificate, and the LP is then solved again with the value that was found.

Numbers are rounded to 32 significant bits. That removes the noise from a change of units, so HiGHS
gets exactly the same program, and breaks ties in the same way.
"""

from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats, blocks, weighted_sum
from pmatmed.model.instance import Instance

SPARE_BITS = 21
"""The last bits of a double, which `quantised` clears."""
HEADROOM = 1e4
"""Costs are capped at this many times the cost of a known solution."""

_FAR = 30
"""First bids are capped at this many times their median: a huge length may mean 'no route'."""
_SAMPLE_FROM_K = 32
_MAX_PARTITIONED = 1000
"""With more facilities than this, `Space.nearest_facilities` is quicker than partitioning."""
_LARGEST_COST = 1e7
_NUDGE = 1e-6
_NUDGE_SHARE = 1e-8


def quantised(values: Floats) -> Floats:
    """`values` rounded to one part in 4·10⁹."""
    bits = np.asarray(values, dtype=float).view(np.int64) + (1 << (SPARE_BITS - 1))
    return (bits >> SPARE_BITS << SPARE_BITS).view(float)


@dataclass(frozen=True, eq=False)
class Scaled:
    """An instance in the solver's units. Kept sites cost nothing here."""

    length: float
    cost_scale: float
    """One solver unit of length, and of cost, in the instance's units."""
    weights: Floats
    """The scaled demands: a weight times a scaled length is a scaled cost."""
    costs: Floats
    radii: Floats
    first_bids: Floats
    """About how far each client would travel if the open facilities were spread evenly."""
    cost_cap: float
    power: float
    """Lengths here are true lengths to this power, so a ratio of two is raised to it as well."""

    def lengths(self, distances: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return quantised(distances / self.length)

    @property
    def highest_bids(self) -> Floats:
        """The length at which each client's trip costs `cost_cap`; 0 if it has no demand."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.where(self.weights > 0, np.minimum(self.cost_cap / self.weights, 1e200), 0)


def scale(instance: Instance, known_cost: float | None = None) -> Scaled:
    """Scale by `known_cost`, the cost of some solution less its kept sites, or else by a guess."""
    clients, demands, costs = len(instance.clients), instance.demands, instance.added_costs
    (nearest, bids), power = _even_spread(instance), instance.space.power
    usual = bids[(bids > 0) & np.isfinite(bids)]
    length = float(np.median(usual)) if usual.size else 1.0
    bids = np.where(bids > 0, np.minimum(bids, np.maximum(_FAR * length, nearest)), length)
    bids = np.minimum(bids, instance.radii)
    guess = known_cost or float(weighted_sum(demands, bids) + costs.min()) or costs.max() or 1.0
    cost_scale, cost_cap = guess / clients, HEADROOM * clients
    with np.errstate(over="ignore", divide="ignore"):
        return Scaled(
            length,
            cost_scale,
            quantised(np.minimum(demands * length / cost_scale, 1e200)),
            quantised(np.minimum(costs / cost_scale, cost_cap)),
            quantised(instance.radii / length),
            quantised(np.minimum(bids, guess / demands) / length),
            cost_cap,
            power,
        )


def _even_spread(instance: Instance) -> tuple[Floats, Floats]:
    """Each client's distances to its nearest facility and its k-th, for k near 0.6·|F| / rank."""
    space, everyone = instance.space, np.arange(len(instance.clients))
    rank = max(1, instance.oracle.full_rank)
    count = min(space.facilities, 2 + int(0.6 * space.facilities / rank))
    # For a large k, an evenly spaced sample of the facilities is enough.
    columns, pieces = np.arange(space.facilities)[:: 1 + count // _SAMPLE_FROM_K], []
    for rows in blocks(everyone, len(columns)):
        if len(columns) == space.facilities > _MAX_PARTITIONED:
            table = space.nearest_facilities(rows, count)[0]
        else:
            place = (count - 1) * len(columns) // space.facilities
            table = np.partition(space.block(rows, columns), place, axis=1)[:, : place + 1]
        pieces.append((table.min(axis=1), table[:, -1].copy()))
    nearest, spread = map(np.concatenate, zip(*pieces, strict=True))
    return np.where(np.isfinite(nearest), nearest, 0), spread


def objective(cost: Floats, facilities: int, ceiling: float = np.inf) -> tuple[Floats, float]:
    """Scale the objective of a program that is stated in full. Also returns the divisor.

    Costs are capped at `ceiling`, and the largest becomes 10⁷, which leaves 14 digits above the
    tolerance. The first `facilities` entries then get a tiny rising perturbation, so that of
    equally good facilities the first opens, and none opens for nothing.
    """
    cost = np.minimum(cost, ceiling)
    if not cost.any():
        return np.pad(np.arange(1.0, facilities + 1), (0, len(cost) - facilities)), 0.0
    unit = float(np.abs(cost).max()) / _LARGEST_COST
    scaled = quantised(cost / unit)
    smallest = np.abs(scaled[scaled != 0]).min()
    nudge = min(_NUDGE, _NUDGE_SHARE * smallest / facilities)
    scaled[:facilities] += np.arange(1, facilities + 1) * nudge
    return scaled, unit

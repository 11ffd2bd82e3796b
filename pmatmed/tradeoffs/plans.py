"""Plans measured by cost and unfairness, and the part of their Pareto frontier known so far."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pmatmed.analysis.infeasibility import WIDE_OPEN
from pmatmed.model.arrays import Flags, Floats, frozen
from pmatmed.model.instance import Instance
from pmatmed.model.radii import RadiusRule
from pmatmed.model.shown_costs import shown_cost
from pmatmed.model.tolerances import LENGTH, PROOF, within
from pmatmed.rounding.solution import Solution, assign, dilations


class Plan(NamedTuple):
    solution: Solution
    worst: float
    """The worst dilation or, if no client has a radius, the worst trip of a client with demand."""

    @property
    def cost(self) -> float:
        return self.solution.cost

    def is_as_good_as(self, other: "Plan") -> bool:
        return bool(within(self.cost, other.cost) and within(self.worst, other.worst))


def has_radii(instance: Instance) -> bool:
    return bool(np.isfinite(instance.radii).any())


def inhabited(instance: Instance) -> Flags:
    """The clients with demand. With no demand at all, every client counts."""
    return instance.demands > 0 if instance.demands.any() else np.ones(len(instance.clients), bool)


def at_empty_places(instance: Instance) -> list[bool]:
    """For each site, whether it is a place where nobody lives, and is not kept open."""
    places = zip(instance.clients, inhabited(instance), strict=True)
    empty = {(place.id, place.x, place.y) for place, lived_in in places if not lived_in}
    return [not site.keep and (site.id, site.x, site.y) in empty for site in instance.facilities]


def _trip_divisors(instance: Instance) -> Floats:
    """Return each client's divisor: `Plan.worst` is the largest trip divided by its divisor."""
    return instance.radii if has_radii(instance) else np.where(inhabited(instance), 1.0, np.inf)


def plan_of(instance: Instance, opened: Iterable[int]) -> Plan:
    solution = assign(instance, opened)
    return Plan(solution, float(dilations(solution.distance, _trip_divisors(instance)).max()))


def worst_trip(instance: Instance, solution: Solution) -> float:
    return float(solution.distance[inhabited(instance)].max())


def limited_to(instance: Instance, limit: float) -> Instance:
    """The instance whose radii are met by exactly the plans with `worst` up to `limit`."""
    if math.isinf(limit):
        return instance.without_radii()
    rule = RadiusRule(multiplier=limit)
    return replace(instance, radius_rule=rule, base_radii=frozen(_trip_divisors(instance)))


def without_empty_radii(instance: Instance) -> Instance:
    """The instance with no radius for a client that has no demand."""
    radii = frozen(np.where(inhabited(instance), instance.base_radii, np.inf))
    return replace(instance, base_radii=radii)


def just_below(worst: float) -> float:
    """Return the largest limit that excludes `worst` and all values within tolerance of it."""
    return WIDE_OPEN if math.isinf(worst) else worst * (1 - 3 * LENGTH)


class Gap(NamedTuple):
    """An interval of `Plan.worst`, over `low` and up to `high`, in which a plan may be missing."""

    low: float
    high: float
    price: float
    """A missing plan costs less than this."""


@dataclass(frozen=True, eq=False)
class Frontier:
    """The plans that no other known plan beats on both counts, and lower bounds on cost."""

    instance: Instance
    plans: tuple[Plan, ...] = ()
    """Cheapest first, and so fairest last."""
    bounds: tuple[tuple[float, float], ...] = ()
    """Pairs (limit, cost): no plan with `worst` up to that limit costs less."""

    def with_plan(self, opened: Iterable[int]) -> "Frontier":
        """Add a plan, unless a known one is as good or it leaves a client with no route."""
        new = plan_of(self.instance, opened)
        if new.solution.stranded.any() or any(old.is_as_good_as(new) for old in self.plans):
            return self
        others = [old for old in self.plans if not new.is_as_good_as(old)]
        return replace(self, plans=tuple(sorted([*others, new], key=lambda plan: plan.cost)))

    def with_bound(self, limit: float, cost: float) -> "Frontier":
        return replace(self, bounds=(*self.bounds, (limit, cost)))

    def rules_out(self, limit: float, price: float) -> bool:
        """Whether it is proven that no plan within `limit` costs less than `price`."""
        known = [cost for at, cost in self.bounds if limit <= at * (1 + LENGTH)]
        return price <= max(known, default=0.0) * (1 + PROOF)

    def cheapest_within(self, limit: float) -> Plan | None:
        return next((plan for plan in self.plans if within(plan.worst, limit)), None)

    @property
    def intervals(self) -> list[Gap]:
        """The intervals before the first plan, between neighbouring plans, and after the last."""
        highs = [math.inf, *(just_below(plan.worst) for plan in self.plans)]
        floor = max((at for at, cost in self.bounds if math.isinf(cost)), default=0.0)
        ends = [*((plan.worst, plan.cost) for plan in self.plans), (floor, math.inf)]
        return [Gap(low, high, price) for high, (low, price) in zip(highs, ends, strict=True)]

    def is_open(self, gap: Gap) -> bool:
        return gap.high > 0 and not self.rules_out(gap.high, gap.price)

    @property
    def gaps(self) -> list[Gap]:
        """The intervals in which a plan may still be missing, widest first."""
        finite = [plan.worst for plan in self.plans if plan.worst < math.inf]
        top = max(finite, default=0.0)

        def width(gap: Gap) -> float:
            # The last interval's lower end is rarely known, so its width is capped.
            most = 0.1 * gap.high if math.isinf(gap.price) else math.inf
            return min(min(gap.high, top) - gap.low, most)

        return sorted(filter(self.is_open, self.intervals), key=width, reverse=True)

    @property
    def proven(self) -> list[bool]:
        """For each plan, whether nothing beats it and no plan is missing on either side of it."""
        closed = [not self.is_open(gap) for gap in self.intervals]
        return [closed[at] and closed[at + 1] for at in range(len(self.plans))]

    @property
    def knee(self) -> Plan:
        """The plan whose share of the possible gain most exceeds its share of the full price."""
        plans = [plan for plan in self.plans if plan.worst < math.inf] or [*self.plans]
        first, last = plans[0], plans[-1]

        def bargain(plan: Plan) -> float:
            gain = (first.worst - plan.worst) / (first.worst - last.worst)
            own, least, most = (shown_cost(self.instance, p.cost) for p in (plan, first, last))
            return gain - (own - least) / (most - least)

        return max(plans[1:], key=bargain, default=first)

    def rows(self) -> list[dict[str, Any]]:
        instance, limited = self.instance, has_radii(self.instance)
        return [
            {
                "open": [instance.facilities[i].id for i in plan.solution.open],
                "cost": plan.cost,
                "max_dilation": plan.worst if limited else None,
                "worst_trip": worst_trip(instance, plan.solution),
                "proven": proven,
            }
            for plan, proven in zip(self.plans, self.proven, strict=True)
        ]

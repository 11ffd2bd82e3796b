"""Formats an instance's lengths and demands in everyday units: km, minutes and people."""

import math
import re

import numpy as np

from pmatmed.model.arrays import Flags, weighted_sum
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import shown_cost, shown_factor
from pmatmed.model.units import symbol
from pmatmed.model.wording import counted, figure, length, percent
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.changes import weights
from pmatmed.tradeoffs.plans import Plan, has_radii, inhabited, worst_trip
from pmatmed.tradeoffs.questions.coverage import share_within

_LARGER = {"m": ("km", 1000.0, 2000), "s": ("min", 60.0, 120)}
"""Maps a small unit to a larger one, its size, and the trip length at which to switch to it."""


class Amounts:
    def __init__(self, instance: Instance, longest: float, within: float | None = None) -> None:
        """`longest` is a typical worst trip, which decides the unit. `within` is the standard."""
        self.longest, self.within = longest, within
        self.instance, self.unit, self.size = instance, instance.length_unit, 1.0
        larger, size, least = _LARGER.get(symbol(self.unit), ("", 1.0, math.nan))
        if longest >= least:
            self.unit, self.size = larger, size
        demands, radii = instance.demands, instance.radii
        self._shares = weights(demands, weighted=True)
        whole = bool((demands == demands.round()).all() and demands.max() > 1)
        self.counts_people = whole and not re.search("thousands|millions", instance.description)
        """Whether demands are worded as head counts."""
        self.powered = instance.power != 1
        self.travel_only = not (self.powered or instance.costs.any()) and bool(demands.any())
        """Whether the cost can be worded as the average trip."""
        limits = np.unique(radii[np.isfinite(radii) | inhabited(instance)])
        self.radius = float(limits[0]) if len(limits) == 1 and 0 < limits[0] < math.inf else None
        """The one radius that all people have, if there is one."""
        self.by_length = self.radius is not None or not has_radii(instance)
        """Whether fairness can be worded as the longest trip, and not as a multiple of a radius."""

    def length(self, value: float, digits: int = 3) -> str:
        return length(value / self.size, self.unit, digits) if value < math.inf else "no route"

    @property
    def standard(self) -> str:
        return "" if self.within is None else self.length(self.within, 6)

    def covered(self, solution: Solution) -> float:
        """The share of the demand within the standard; all of it, if none is set."""
        return 1.0 if self.within is None else share_within(self.instance, solution, self.within)

    def from_to(self, before: float, after: float, *, lengths: bool = True) -> str:
        """Word a change, with enough digits to tell the two values apart."""
        size, unit = (self.size, self.unit) if lengths else (1.0, "")
        old, new = before / size, after / size
        digits = next((d for d in range(3, 10) if figure(old, d) != figure(new, d)), 3)
        return f"from {figure(old, digits)} to {length(new, unit, digits)}"

    def cost(self, value: float) -> str:
        """A cost with its name."""
        if self.powered:
            return f"equivalent trip {self.length(shown_cost(self.instance, value))}"
        return f"cost {figure(value, 5)}"

    def extra(self, old: float, new: float) -> float:
        """The share by which the cost `new`, as it is shown, is above `old`."""
        return shown_factor(self.instance, new / old) - 1

    def people(self, who: Flags) -> str:
        """'1,200 people' where demands are head counts; else clients, or a share of the demand."""
        demands = self.instance.demands
        if self.counts_people:
            return counted(round(float(demands[who].sum())), "person", "people")
        if demands.min() == demands.max():
            return counted(int(who.sum()), "client")
        return f"{self.share(who)} of the demand"

    def share(self, who: Flags) -> str:
        return percent(float(self._shares[who].sum()))

    def mean_trip(self, solution: Solution, who: Flags | None = None) -> float:
        inside = slice(None) if who is None else who
        shares = weights(self.instance.demands[inside], weighted=True)
        return weighted_sum(shares, solution.distance[inside])

    def unfairness(self, solution: Solution) -> float:
        """The longest trip, or else the worst dilation, among the clients with demand."""
        if self.by_length:
            return worst_trip(self.instance, solution)
        return float(solution.dilation[inhabited(self.instance)].max())

    def place(self, plan: Plan) -> tuple[float, float]:
        """Return a plan's coordinates on the staircase chart, in the units of `axes`."""
        across = self.unfairness(plan.solution) / (self.size if self.by_length else 1)
        if self.powered:
            return across, shown_cost(self.instance, plan.cost) / self.size
        return across, self.mean_trip(plan.solution) / self.size if self.travel_only else plan.cost

    @property
    def axes(self) -> tuple[str, str]:
        unit = f" ({self.unit})" if self.unit else ""
        up = f"Average trip{unit}" if self.travel_only else "Cost of sites and travel"
        return (
            f"Longest trip{unit}" if self.by_length else "Worst trip, as a multiple of its limit",
            f"Equivalent trip{unit}, power {self.instance.power:g}" if self.powered else up,
        )

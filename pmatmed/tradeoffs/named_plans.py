"""The plans that can be put on the two maps, each with a name and a key for URLs."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmatmed.model.wording import at_least
from pmatmed.tradeoffs.plans import Frontier, Plan, has_radii, plan_of, worst_trip
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.quantities import Amounts

CHEAPEST, SUGGESTED, TODAY, MINE = "cheapest", "suggested", "today", "mine"


class NamedPlan(NamedTuple):
    key: str
    name: str
    plan: Plan
    proven: bool | None = None
    """Whether it is proven to be on the frontier; None for today's plan and the user's own."""


class PlanChoices:
    """The plans to choose from: the frontier's (`steps`), today's and the user's (`others`)."""

    def __init__(self, frontier: Frontier, mine: Sequence[int] = ()) -> None:
        """`frontier` must have a plan. `mine` are the sites of the user's own plan, if any."""
        self.frontier, self.instance = frontier, frontier.instance
        self.amounts = Amounts(self.instance, worst_trip(self.instance, frontier.plans[0].solution))
        self.complete = not frontier.gaps
        kept = np.flatnonzero(self.instance.kept).tolist()
        self.others = [
            NamedPlan(key, name, plan_of(self.instance, sites))
            for key, name, sites in ((TODAY, labels.TODAY, kept), (MINE, labels.MINE, mine))
            if sites
        ]

    @cached_property
    def suggested(self) -> Plan:
        """The knee or, if that breaks a radius, the cheapest plan that breaks none."""
        knee = self.frontier.knee
        breaks = has_radii(self.instance) and knee.solution.beyond.any()
        return (self.frontier.cheapest_within(1) if breaks else None) or knee

    @cached_property
    def is_bargain(self) -> bool:
        """Whether the suggestion meets radii that the cheapest breaks, or gains what it costs."""
        first, plan = self.frontier.plans[0], self.suggested
        if first.solution.beyond.any() and not plan.solution.beyond.any():
            return True
        if plan is first or not first.cost:
            return plan is not first
        return 1 - plan.worst / first.worst >= self.amounts.extra(first.cost, plan.cost)

    @cached_property
    def steps(self) -> list[NamedPlan]:
        """The frontier's plans. Keys are fairness limits, which stay valid as more are found."""
        plans, extreme = self.frontier.plans, "{name}" if self.complete else labels.SO_FAR
        names = [labels.NUMBERED.format(number=at + 1) for at in range(len(plans))]
        names[-1] = extreme.format(name=labels.FAIREST)
        if self.is_bargain:
            names[[plan is self.suggested for plan in plans].index(True)] = labels.SUGGESTED
        names[0] = extreme.format(name=labels.CHEAPEST)
        keys = [CHEAPEST, *(at_least(plan.worst, 10) for plan in plans[1:])]
        return [*map(NamedPlan, keys, names, plans, self.frontier.proven)]

    def pick(self, key: str) -> NamedPlan | None:
        """Look up a key. A number means the cheapest plan within it, or else the fairest."""
        if named := next((c for c in (*self.steps, *self.others) if c.key == key), None):
            return named
        try:
            plan = self.suggested if key == SUGGESTED else self.frontier.cheapest_within(float(key))
        except ValueError:
            return None
        return next((step for step in self.steps if step.plan is plan), self.steps[-1])

    def pair(self, first: str = "", second: str = "") -> tuple[NamedPlan, NamedPlan]:
        """Pick plans A and B, by default the cheapest and the suggested.

        If the frontier has only one plan, A defaults to today's.
        """
        alone = len(self.steps) == 1 and second != MINE
        before = self.pick(first) or (self.pick(TODAY) if alone else None) or self.steps[0]
        return before, self.pick(second) or self.pick(SUGGESTED) or self.steps[0]

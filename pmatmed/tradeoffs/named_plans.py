"""The plans that can be put on the two maps, each with a name and a key for URLs."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pmatmed.model.tolerances import within
from pmatmed.model.wording import at_least, fine_percent
from pmatmed.tradeoffs.plans import Plan, has_radii, plan_of, worst_trip
from pmatmed.tradeoffs.questions.answers import Answers
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.quantities import Amounts

CHEAPEST, SUGGESTED, FAIREST = "cheapest", "suggested", "fairest"
TODAY, MINE, COVERING = "today", "mine", "covering"
POWER, TRIP = "power", "trip"
"""Keys that go on with a number: the plan for that power, and the cheapest with no longer trip."""


class NamedPlan(NamedTuple):
    key: str
    name: str
    plan: Plan
    proven: bool | None = None
    """Whether it is proven to be on the frontier; None for a plan that is not from there."""
    remark: str = ""
    """For a plan that is the best by some other measure, how far that is proven."""


_Entry = tuple[str, str, Sequence[int], str]
"""A key, a name, the open sites and a remark."""


class PlanChoices:
    """The plans to choose from: the frontier's (`steps`), and those with other aims (`others`)."""

    def __init__(self, answers: Answers, mine: Sequence[int] = ()) -> None:
        """The frontier must have a plan. `mine` are the sites of the user's own plan, if any."""
        self.answers, frontier = answers, answers.frontier
        self.frontier, self.instance = frontier, frontier.instance
        longest = worst_trip(self.instance, frontier.plans[0].solution)
        self.amounts = Amounts(self.instance, longest, answers.within)
        self.complete = not frontier.gaps
        kept = np.flatnonzero(self.instance.kept).tolist()
        self.others = [
            NamedPlan(key, name, plan_of(self.instance, sites), remark=remark)
            for key, name, sites, remark in (
                *self._covering(),
                *self._compromises(),
                (TODAY, labels.TODAY, kept, ""),
                (MINE, labels.MINE, mine, ""),
            )
            if sites
        ]

    def _covering(self) -> Iterator[_Entry]:
        if (found := self.answers.coverage) and self.answers.within is not None:
            name = labels.COVERING.format(standard=self.amounts.standard)
            name = name if self.amounts.counts_people else name.replace("people", "demand")
            gap = f"up to {fine_percent(found.bound)} not ruled out"
            yield COVERING, name, found.sites, "" if found.proven else gap

    def _compromises(self) -> Iterator[_Entry]:
        for power, (sites, proven) in self.answers.powers.items():
            name = labels.COMPROMISE.format(power=power)
            yield f"{POWER}{power}", name, sites, "" if proven else labels.NOT_PROVEN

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
            plan = self._frontier_plan(key)
        except ValueError:
            return None
        return next((step for step in self.steps if step.plan is plan), self.steps[-1])

    def _frontier_plan(self, key: str) -> Plan | None:
        if key in (SUGGESTED, FAIREST):
            return self.suggested if key == SUGGESTED else None
        if not key.startswith(TRIP):
            return self.frontier.cheapest_within(float(key))
        trips = {worst_trip(self.instance, p.solution): p for p in reversed(self.frontier.plans)}
        limit = max(float(key.removeprefix(TRIP)), min(trips))
        return min((p for trip, p in trips.items() if within(trip, limit)), key=lambda p: p.cost)

    def lasting_key(self, choice: NamedPlan) -> str:
        """The key of this plan's nearest equivalent under other radii, quotas or totals."""
        if choice.proven is None or choice.key == CHEAPEST:
            return choice.key
        if choice.name == labels.SUGGESTED:
            return SUGGESTED
        if choice is self.steps[-1]:
            return FAIREST
        return TRIP + at_least(worst_trip(self.instance, choice.plan.solution), 10)

    def pair(self, first: str = "", second: str = "") -> tuple[NamedPlan, NamedPlan]:
        """Pick plans A and B, by default the cheapest and the suggested.

        If the frontier has only one plan, A defaults to today's.
        """
        alone = len(self.steps) == 1 and second != MINE
        before = self.pick(first) or (self.pick(TODAY) if alone else None) or self.steps[0]
        return before, self.pick(second) or self.pick(SUGGESTED) or self.steps[0]

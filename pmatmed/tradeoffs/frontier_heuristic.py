"""Finds good plans quickly by local search, so a large frontier can be shown before any proof."""

import math
from collections.abc import Iterator

import numpy as np

from pmatmed.analysis.swaps import SwapSearch
from pmatmed.model.arrays import Indices
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import shown_factor
from pmatmed.model.tolerances import within
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import assign
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.plans import Frontier, Plan, has_radii, just_below, limited_to

_PAIRS_PER_MOVE = 200_000
_SITES_PER_FACILITY = 15
_DESCENT = 15_000_000
"""The client-facility pairs that one descent may read. Unlike a time limit, this is repeatable."""
_DIVE, _FILLING = 4 * _DESCENT, 16 * _DESCENT
_RETRIES = 6
_FIRST_STEP, _LAST_STEP = 0.2, 0.01
_LEAST_SAVING = 0.02


def first_guess(instance: Instance) -> list[int]:
    """Open as many sites as allowed, then make a few swaps. It is quick, so has no time limit."""
    opened = instance.required_sites()
    most = instance.oracle.full_rank
    for site in np.random.default_rng(0).permutation(np.flatnonzero(~instance.kept)).tolist():
        if (
            len(opened) < most
            and site not in opened
            and instance.oracle.is_independent([*opened, site])
        ):
            opened.append(site)
    if not opened:
        return opened
    free = instance.without_radii()
    swaps = SwapSearch(free, 0, candidate_sites(free, np.array(opened)), Progress())
    return swaps.descend(opened, 0, _DESCENT)


def obvious_saving(run: Run) -> float:
    """The share of the rounded cost that a few swaps among the LP's sites save, or 0 if little.

    The swaps may not worsen the worst dilation, counting any up to 1 as equal.
    """
    rounded = run.rounded
    if not run.lp.bound < rounded.cost * (1 - _LEAST_SAVING) < math.inf:
        return 0.0
    sites = np.union1d(rounded.open, np.flatnonzero(run.lp.y))
    allowed = max(1, rounded.max_dilation)
    swaps = SwapSearch(run.instance, run.lp.value, sites, Progress())
    swaps.allow(min(allowed, 1e100))
    found = assign(run.instance, swaps.descend(rounded.open.tolist(), 0, _DESCENT // 5))
    saving = 1 - shown_factor(run.instance, found.cost / rounded.cost)
    return saving if saving >= _LEAST_SAVING and within(found.max_dilation, allowed) else 0.0


class FrontierHeuristic:
    """Adds plans by local search to a frontier that has one already. It proves no bounds."""

    def __init__(self, frontier: Frontier, progress: Progress) -> None:
        self._frontier, self._progress = frontier, progress
        instance, cheapest = frontier.instance, frontier.plans[0]
        used = np.concatenate([plan.solution.open for plan in frontier.plans])
        sites = candidate_sites(instance, used)
        self._swaps = SwapSearch(limited_to(instance, 1), cheapest.cost, sites, progress)

    def dive(self) -> Iterator[Frontier]:
        """Look for ever fairer plans, halving the step whenever none is found."""
        step = _FIRST_STEP
        if has_radii(self._frontier.instance) and not self._frontier.cheapest_within(1):
            self._descend(self._frontier.plans[-1], 1)
            yield self._frontier
        while step >= _LAST_STEP and self._swaps.work < _DIVE:
            self._progress.tick("Looking for a fairer plan")
            fairest = self._frontier.plans[-1]
            self._descend(fairest, just_below(fairest.worst) * (1 - step))
            if self._frontier.plans[-1].worst >= fairest.worst * (1 - step):
                step /= 2
            yield self._frontier

    def fill(self) -> Iterator[Frontier]:
        """Try the middle of each gap, widest first, from the plans on either side of it."""
        tried, budget = set[float](), self._swaps.work + _FILLING
        while self._swaps.work < budget:
            middles = ((gap.low + gap.high) / 2 for gap in self._frontier.gaps if gap.low)
            limit = next((at for at in middles if at < math.inf and at not in tried), None)
            if limit is None:
                return
            tried.add(limit)
            self._progress.tick("Looking for plans in between")
            before = self._frontier
            fairer = sum(plan.worst > limit for plan in before.plans)
            for start in before.plans[max(0, fairer - 1) : fairer + 1]:
                self._descend(start, limit)
            if self._frontier is not before:
                yield self._frontier

    def _descend(self, start: Plan, limit: float) -> None:
        self._swaps.allow(limit)
        budget = self._swaps.work + _DESCENT
        found = self._swaps.descend(start.solution.open.tolist(), _RETRIES, budget)
        self._frontier = self._frontier.with_plan(found)


def candidate_sites(instance: Instance, used: Indices) -> Indices:
    """Choose the sites that swaps may use: those `used`, and a sample small enough to be quick."""
    count, rank = len(instance.facilities), max(1, instance.oracle.full_rank)
    wanted = rank * max(_SITES_PER_FACILITY, _PAIRS_PER_MOVE // len(instance.clients))
    return np.union1d(used, np.random.default_rng(0).permutation(count)[:wanted])

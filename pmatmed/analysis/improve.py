"""The improved solution: local search with restarts. It is not part of the paper.

It is never less fair than the rounded solution, and at equal fairness never dearer. It stays
within the variant's guarantee, and has no better guarantee of its own.
"""

import numpy as np

from pmatmed.analysis.swaps import SwapSearch
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.matroids.custom import RankOracle
from pmatmed.model.tolerances import GAP, LENGTH, PROOF
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution, assign
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress

_RESTARTS = 24
_RETRIES = 8
_MIN_SITES, _SITES_A_FACILITY = 400, 15
_BUDGET = 40_000_000
"""The work limit in pairs examined, about half a second. The first descent gets ten times this."""


def improve(run: Run, progress: Progress, similar: Solution | None = None) -> Solution:
    """Minimise the worst dilation (all up to 1 count as equal), and then the cost.

    `similar` is a good solution of a similar instance: one more start, for a quarter of the budget.
    """
    if meets_lp_bound(run, run.rounded):
        return run.rounded
    search = _MultiStart(run, progress, _BUDGET // 4 if similar else _BUDGET)
    search.descend(search.from_lp(), _BUDGET * 10)
    starts = [run.rounded, similar]
    if (run.lp.y % 1).any() and not meets_lp_bound(run, search.best):
        shrunk = run_algorithm(run.instance, Variant("shrink"), progress, lp=run.lp)
        starts.insert(1, shrunk.rounded)
    search.run_restarts([start.open.tolist() for start in starts if start])
    if search.best.beyond.any():
        search.lower_dilation()
    return search.best


def meets_lp_bound(run: Run, solution: Solution) -> bool:
    """Whether the LP's certified bound proves `solution` optimal."""
    cheap = solution.cost <= run.lp.bound * (1 + GAP)
    return run.lp.certified and cheap and not solution.beyond.any()


def _candidates(run: Run) -> Indices:
    """The facilities to search: all if they are few, else those of least reduced cost in the LP."""
    instance, certificate = run.instance, run.lp.certificate
    count = max(_MIN_SITES, _SITES_A_FACILITY * round(run.lp.y.sum()))
    if count >= len(instance.facilities):
        return np.arange(len(instance.facilities))
    profit, chosen = certificate.earnings - instance.costs, certificate.chosen
    may_add, may_swap = instance.completions.exchanges(chosen.tolist())
    rival = np.where(may_swap, profit[chosen, None], np.inf).min(axis=0, initial=np.inf)
    behind = (
        np.where(may_add, np.minimum(rival, 0) if instance.oracle.minimums else 0, rival) - profit
    )
    closest = np.argsort(behind, kind="stable")[:count]
    return np.union1d(closest, [*chosen, *np.flatnonzero(run.lp.y)])


class _MultiStart:
    def __init__(self, run: Run, progress: Progress, budget: int) -> None:
        self._budget = budget
        self._run, self._progress, self.best = run, progress, run.rounded
        self._swaps = SwapSearch(run.instance, run.lp.value, _candidates(run), progress)
        self._random = np.random.default_rng(0)
        self._max_cost = run.guarantee.cost * run.lp.value if run.guarantee else np.inf
        # A user's rank function is slow: each move calls it for every pair of facilities.
        slow = isinstance(run.instance.oracle, RankOracle)
        self._restarts = _RESTARTS // 4 if slow else _RESTARTS

    def descend(self, start: list[int], budget: int) -> None:
        """Search from `start`, and keep the result if it is better."""
        opened = self._swaps.descend(start, _RETRIES, budget)
        found = assign(self._run.instance, opened)
        fairness, to_beat = (max(1.0, s.max_dilation) for s in (found, self.best))
        fairer = fairness * (1 + LENGTH) < to_beat
        cheaper = fairness <= to_beat * (1 + LENGTH) and found.cost < self.best.cost * (1 - LENGTH)
        if (fairer or cheaper) and found.cost <= self._max_cost:
            self.best = found

    def run_restarts(self, starts: list[list[int]]) -> None:
        budget = self._swaps.work + self._budget
        for restart in range(self._restarts):
            if self._swaps.work > budget or meets_lp_bound(self._run, self.best):
                return
            self._progress.tick(f"Improving: start {restart + 1}")
            fresh = (
                starts.pop() if starts else self._perturbed() if restart % 2 else self.from_lp(1)
            )
            self.descend(fresh, budget)

    def lower_dilation(self) -> None:
        """Lower the worst dilation step by step, when no set found meets every radius."""
        budget, misses = self._swaps.work + 2 * self._budget, 0
        while misses < self._restarts // 3 and self._swaps.work < budget:
            worst = min(self.best.max_dilation, 1e100)
            self._swaps.allow(max(1.0, worst * (1 - PROOF)))
            self.descend(self._perturbed() if misses else self.best.open.tolist(), budget)
            misses = 0 if self.best.max_dilation < worst else misses + 1
        self._swaps.allow(max(1.0, min(self.best.max_dilation, 1e100)))
        self.run_restarts([self.best.open.tolist()])

    def from_lp(self, noise: float = 0) -> list[int]:
        """A start with as many facilities as the LP opens, greedily by y with random `noise`."""
        y = np.round(self._run.lp.y, 6)
        draws = self._random.random(len(y)) ** noise
        return self._independent(y / np.where(y < 1, draws, 1e-9), round(y.sum()))

    def _perturbed(self) -> list[int]:
        """The best set, with a few facilities exchanged at random."""
        opened, size = self.best.open, len(self._run.lp.y)
        score = self._random.random(size) * (0.2 + np.ceil(self._run.lp.y))
        count = min(len(opened), int(self._random.integers(2, 5)))
        score[opened] = 2
        score[self._random.choice(opened, count, replace=False)] = 1e-9
        return self._independent(score, len(opened))

    def _independent(self, score: Floats, count: int) -> list[int]:
        """Greedy by falling `score`, after the kept sites and minimums, up to `count` in all."""
        instance = self._run.instance
        chosen = instance.required_sites(score)
        score[chosen] = 0
        for facility in np.argsort(-score, kind="stable")[: np.count_nonzero(score)].tolist():
            if len(chosen) >= max(1, count):
                break
            if instance.oracle.is_independent([*chosen, facility]):
                chosen.append(facility)
        return chosen

"""The improved solution: a quick search that goes beyond the paper.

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
_FEWEST_SITES, _SITES_A_FACILITY = 400, 15
_BUDGET = 40_000_000
"""Pairs to look at, about half a second's worth. The first descent may take ten times as many."""


def improve(run: Run, progress: Progress, similar: Solution | None = None) -> Solution:
    """Fairest first, counting any dilation up to 1 as equal, and then cheapest.

    Given a good solution of a `similar` instance, it starts there too, and tries less else.
    """
    if meets_lp_bound(run, run.rounded):
        return run.rounded
    search = _Search(run, progress, _BUDGET // 4 if similar else _BUDGET)
    search.descend(search.from_lp(), _BUDGET * 10)
    starts = [run.rounded, similar]
    if (run.lp.y % 1).any() and not meets_lp_bound(run, search.best):
        starts.insert(
            1, run_algorithm(run.instance, Variant("shrink"), progress, lp=run.lp).rounded
        )
    search.spend_on_restarts([start.open.tolist() for start in starts if start])
    if search.best.beyond.any():
        search.spend_on_fairness()
    return search.best


def meets_lp_bound(run: Run, solution: Solution) -> bool:
    """Whether the LP's certified bound proves `solution` optimal."""
    cheap = solution.cost <= run.lp.bound * (1 + GAP)
    return run.lp.certified and cheap and not solution.beyond.any()


def _promising(run: Run) -> Indices:
    """The facilities worth moving to: of many, those that the LP's prices nearly open."""
    instance, certificate = run.instance, run.lp.certificate
    count = max(_FEWEST_SITES, _SITES_A_FACILITY * round(run.lp.y.sum()))
    if count >= len(instance.facilities):
        return np.arange(len(instance.facilities))
    profit, chosen = certificate.earnings - instance.costs, certificate.chosen
    may_add, may_swap = instance.completions.exchanges(chosen.tolist())
    rival = np.where(may_swap, profit[chosen, None], np.inf).min(axis=0, initial=np.inf)
    behind = np.where(may_add, 0, rival) - profit
    return np.union1d(
        np.argsort(behind, kind="stable")[:count], [*chosen, *np.flatnonzero(run.lp.y)]
    )


class _Search:
    def __init__(self, run: Run, progress: Progress, budget: int) -> None:
        self._budget = budget
        self._run, self._progress, self.best = run, progress, run.rounded
        self._swaps = SwapSearch(run.instance, run.lp.value, _promising(run), progress)
        self._random = np.random.default_rng(0)
        self._dearest = run.guarantee.cost * run.lp.value if run.guarantee else np.inf
        # Each move asks a user's rank function about every pair of facilities.
        self._restarts = (
            _RESTARTS // 4 if isinstance(run.instance.oracle, RankOracle) else _RESTARTS
        )

    def descend(self, start: list[int], budget: int) -> None:
        """Search from `start`, and keep the result if it is better."""
        opened = self._swaps.descend(start, _RETRIES, budget)
        found = assign(self._run.instance, opened)
        fairness, to_beat = (max(1.0, s.max_dilation) for s in (found, self.best))
        fairer = fairness * (1 + LENGTH) < to_beat
        cheaper = fairness <= to_beat * (1 + LENGTH) and found.cost < self.best.cost * (1 - LENGTH)
        if (fairer or cheaper) and found.cost <= self._dearest:
            self.best = found

    def spend_on_restarts(self, starts: list[list[int]]) -> None:
        budget = self._swaps.work + self._budget
        for restart in range(self._restarts):
            if self._swaps.work > budget or meets_lp_bound(self._run, self.best):
                return
            self._progress.tick(f"Improving: start {restart + 1}")
            fresh = starts.pop() if starts else self._shaken() if restart % 2 else self.from_lp(1)
            self.descend(fresh, budget)

    def spend_on_fairness(self) -> None:
        """No set was found that meets every radius: lower the worst dilation step by step."""
        budget, misses = self._swaps.work + 2 * self._budget, 0
        while misses < self._restarts // 3 and self._swaps.work < budget:
            worst = min(self.best.max_dilation, 1e100)
            self._swaps.allow(max(1.0, worst * (1 - PROOF)))
            self.descend(self._shaken() if misses else self.best.open.tolist(), budget)
            misses = 0 if self.best.max_dilation < worst else misses + 1
        self._swaps.allow(max(1.0, min(self.best.max_dilation, 1e100)))
        self.spend_on_restarts([self.best.open.tolist()])

    def from_lp(self, noise: float = 0) -> list[int]:
        """As many facilities as the LP opens, those most open first."""
        y = np.round(self._run.lp.y, 6)
        draws = self._random.random(len(y)) ** noise
        return self._independent(y / np.where(y < 1, draws, 1e-9), round(y.sum()))

    def _shaken(self) -> list[int]:
        """The best set, with a few facilities exchanged at random."""
        opened, size = self.best.open, len(self._run.lp.y)
        liking = self._random.random(size) * (0.2 + np.ceil(self._run.lp.y))
        count = min(len(opened), int(self._random.integers(2, 5)))
        liking[opened] = 2
        liking[self._random.choice(opened, count, replace=False)] = 1e-9
        return self._independent(liking, len(opened))

    def _independent(self, liking: Floats, count: int) -> list[int]:
        chosen: list[int] = np.flatnonzero(kept := self._run.instance.kept).tolist()
        liking = np.where(kept, 0, liking)
        for facility in np.argsort(-liking, kind="stable")[: np.count_nonzero(liking)].tolist():
            if len(chosen) >= max(1, count):
                break
            if self._run.instance.oracle.is_independent([*chosen, facility]):
                chosen.append(facility)
        return chosen

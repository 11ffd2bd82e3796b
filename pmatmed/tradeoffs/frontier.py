"""Traces the Pareto frontier: the plans that no other plan beats on both cost and fairness.

Find the cheapest plan, ask for the cheapest that is a little fairer, and repeat until there is
none. Each step solves an LP, and an integer program only if the LP's bound does not settle it.
"""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from pmatmed.analysis.exact import solve_exactly
from pmatmed.analysis.improve import improve
from pmatmed.analysis.pipeline import run_explained
from pmatmed.errors import Infeasible, Stopped
from pmatmed.model.arrays import Indices
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import CertifiedInfeasible, solve_relaxation
from pmatmed.rounding.solution import assign
from pmatmed.rounding.variants import default_variant
from pmatmed.solver.engine import tightening_engine
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier_heuristic import FrontierHeuristic, first_guess
from pmatmed.tradeoffs.plans import Frontier, Gap, limited_to

_MOST_PAIRS_IN_ORDER = 100_000
_MOST_STEPS_IN_ORDER = 24
"""Past either limit, the heuristic sketches the whole frontier first, in case time runs out."""
_FIRST_SECONDS = 3.0
"""The first time limit for an integer program. It grows after each pass over all the gaps."""
_WIDE = 1.03
"""A gap is wide if its upper end is over this many times its lower end."""


def trace_frontier(
    instance: Instance, progress: Progress, known: Frontier | None = None
) -> Iterator[Frontier]:
    """Yield ever more complete frontiers, each with a plan at least, continuing from `known`.

    The search ends when all is proven or `progress` stops it. Raises `Infeasible` if no plan gives
    every client a route.
    """
    search, yielded = _FrontierSearch(known or Frontier(instance), progress), None
    try:
        for _ in search.steps():
            if search.frontier.plans and search.frontier is not yielded:
                yield (yielded := search.frontier)
    except Stopped:
        timed_out_empty = not (search.frontier.plans or progress.cancelled)
        if timed_out_empty and (guess := first_guess(instance)):
            search.frontier = search.frontier.with_plan(guess)
        if not search.frontier.plans:
            raise
    if not search.frontier.plans:
        # This raises if the LP shows why.
        run_explained(instance.without_radii(), default_variant(instance), progress)
        raise Infeasible(
            "No facilities that may open together give every client a route; only fractions can."
        )
    if search.frontier is not yielded:
        yield search.frontier


class _FrontierSearch:
    def __init__(self, known: Frontier, progress: Progress) -> None:
        self.frontier, self._instance, self._progress = known, known.instance, progress
        self._engine, self._last_limit = tightening_engine(known.instance), math.inf

    def steps(self) -> Iterator[None]:
        """Run the search, yielding whenever `frontier` is worth showing."""
        instance = self._instance
        large = len(instance.clients) * len(instance.facilities) > _MOST_PAIRS_IN_ORDER
        tried, seconds = {math.inf}, 0.0 if large else _FIRST_SECONDS
        if self.frontier.plans:
            tried = {limit for limit, _ in self.frontier.bounds}
        else:
            self._solve_within(math.inf, seconds)
        yield
        while not large and len(tried) < _MOST_STEPS_IN_ORDER:
            if len(gaps := self.frontier.gaps) != 1 or gaps[0].high in tried:
                break
            tried.add(gaps[0].high)
            self._solve_within(gaps[0].high, seconds)
            yield
        if self.frontier.plans and self.frontier.gaps:
            heuristic = FrontierHeuristic(self.frontier, self._progress)
            for self.frontier in chain(heuristic.dive(), heuristic.fill()):
                yield
        while gaps := self.frontier.gaps:
            limits = (at for gap in gaps for at in self._limits_to_try(gap, halving=large))
            if (limit := next((at for at in limits if at not in tried), None)) is None:
                if not self._progress.remaining() > seconds < 1e6:
                    return
                tried, seconds = set(), max(_FIRST_SECONDS, 4 * seconds)
                continue
            tried.add(limit)
            self._solve_within(limit, seconds)
            yield

    def _limits_to_try(self, gap: Gap, halving: bool) -> list[float]:
        """List the limits to try in a gap. Only its upper end closes it; its middle halves it."""
        middle = (gap.low + gap.high) / 2
        wide = halving and 0 < gap.low * _WIDE < gap.high < math.inf
        halve = wide and not self.frontier.rules_out(middle, gap.price)
        return [middle, gap.high] if halve else [gap.high]

    def _solve_within(self, limit: float, seconds: float) -> None:
        """Look for the cheapest plan within `limit`, with `seconds` for an integer program."""
        progress, limited = self._progress, limited_to(self._instance, limit)
        progress.tick()
        if limit > self._last_limit:
            self._engine = tightening_engine(limited)
        self._last_limit = limit
        try:
            lp = solve_relaxation(limited, self._engine, progress)
        except CertifiedInfeasible:
            self.frontier = self.frontier.with_bound(limit, math.inf)
            return
        self.frontier = self.frontier.with_bound(limit, lp.bound)
        if np.isin(lp.y, (0, 1)).all():
            self._add_plan(np.flatnonzero(lp.y))
        if not self._is_settled(limit):
            run = run_algorithm(limited, default_variant(limited), progress, lp=lp)
            self._improve(run, limit, seconds)

    def _improve(self, run: Run, limit: float, seconds: float) -> None:
        frontier = self.frontier
        near = frontier.cheapest_within(limit) or (frontier.plans[-1] if frontier.plans else None)
        best = improve(run, self._progress, near.solution if near else None)
        self._add_plan(best.open)
        if seconds and not self._is_settled(limit):
            known = self.frontier.cheapest_within(limit)
            start = assign(run.instance, known.solution.open) if known else best
            exact = solve_exactly(run, start, seconds, self._progress)
            if exact.solution:
                self._add_plan(exact.solution.open)
            self.frontier = self.frontier.with_bound(limit, exact.bound)

    def _add_plan(self, opened: Indices) -> None:
        if opened.size and self._instance.oracle.allows(sites := opened.tolist()):
            self.frontier = self.frontier.with_plan(sites)

    def _is_settled(self, limit: float) -> bool:
        best = self.frontier.cheapest_within(limit)
        return self.frontier.rules_out(limit, best.cost if best else math.inf)

"""Every plan worth considering: those that no other plan beats on both cost and fairness.

Find the cheapest plan, ask for the cheapest that is a little fairer, and repeat until there is
none. Each question is an LP, and an integer program only where the LP's bound does not settle it.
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
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import tightening_engine
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier_heuristic import FrontierHeuristic, first_guess
from pmatmed.tradeoffs.plans import Frontier, Gap, held_to

_MOST_PAIRS_IN_ORDER = 100_000
_MOST_STEPS_IN_ORDER = 24
"""Beyond either, the far end of the frontier is sketched first, in case time runs out."""
_FIRST_SECONDS = 3.0
"""For one integer program. It grows each time that every gap has had its turn."""
_WIDE = 1.03


def trace_frontier(
    instance: Instance, progress: Progress, known: Frontier | None = None
) -> Iterator[Frontier]:
    """Ever better knowledge of the frontier, from what is `known`, each with one plan at least.

    It ends when all is proven, or quietly when the watch says so. Raises `Infeasible` if no plan
    gives every client a route.
    """
    search, told = _Search(known or Frontier(instance), progress), None
    try:
        for _ in search.steps():
            if search.frontier.plans and search.frontier is not told:
                yield (told := search.frontier)
    except Stopped:
        if (
            not search.frontier.plans
            and not progress.cancelled
            and (guess := first_guess(instance))
        ):
            search.frontier = search.frontier.with_plan(guess)
        if not search.frontier.plans:
            raise
    if not search.frontier.plans:
        run_explained(instance.without_radii(), Variant(), progress)  # which may know the reason
        raise Infeasible(
            "No facilities that may open together give every client a route; only fractions can."
        )
    if search.frontier is not told:
        yield search.frontier


class _Search:
    def __init__(self, known: Frontier, progress: Progress) -> None:
        self.frontier, self._instance, self._progress = known, known.instance, progress
        self._engine, self._last_limit = tightening_engine(known.instance), math.inf

    def steps(self) -> Iterator[None]:
        """Pauses whenever `frontier` is worth showing."""
        instance = self._instance
        large = len(instance.clients) * len(instance.facilities) > _MOST_PAIRS_IN_ORDER
        tried, seconds = {math.inf}, 0.0 if large else _FIRST_SECONDS
        if self.frontier.plans:
            tried = {limit for limit, _ in self.frontier.bounds}
        else:
            self._settle(math.inf, seconds)
        yield
        while not large and len(tried) < _MOST_STEPS_IN_ORDER:
            if len(gaps := self.frontier.gaps) != 1 or gaps[0].high in tried:
                break
            tried.add(gaps[0].high)
            self._settle(gaps[0].high, seconds)
            yield
        if self.frontier.plans and self.frontier.gaps:
            scout = FrontierHeuristic(self.frontier, self._progress)
            for self.frontier in chain(scout.dive(), scout.fill()):
                yield
        while gaps := self.frontier.gaps:
            limits = (at for gap in gaps for at in self._trials(gap, halving=large))
            if (limit := next((at for at in limits if at not in tried), None)) is None:
                if not self._progress.remaining() > seconds < 1e6:
                    return
                tried, seconds = set(), max(_FIRST_SECONDS, 4 * seconds)
                continue
            tried.add(limit)
            self._settle(limit, seconds)
            yield

    def _trials(self, gap: Gap, halving: bool) -> list[float]:
        """Only its upper end can shut a gap, but its middle tells more about a wide one."""
        middle = (gap.low + gap.high) / 2
        wide = halving and 0 < gap.low * _WIDE < gap.high < math.inf
        return [middle] * (wide and not self.frontier.rules_out(middle, gap.price)) + [gap.high]

    def _settle(self, limit: float, seconds: float) -> None:
        """Look for the cheapest plan within `limit`, with `seconds` for an integer program."""
        progress, held = self._progress, held_to(self._instance, limit)
        progress.tick()
        if limit > self._last_limit:
            self._engine = tightening_engine(held)
        self._last_limit = limit
        try:
            lp = solve_relaxation(held, self._engine, progress)
        except CertifiedInfeasible:
            self.frontier = self.frontier.with_bound(limit, math.inf)
            return
        self.frontier = self.frontier.with_bound(limit, lp.bound)
        if np.isin(lp.y, (0, 1)).all():
            self._offer(np.flatnonzero(lp.y))
        if not self._is_settled(limit):
            self._search(run_algorithm(held, Variant(), progress, lp=lp), limit, seconds)

    def _search(self, run: Run, limit: float, seconds: float) -> None:
        frontier = self.frontier
        near = frontier.cheapest_within(limit) or (frontier.plans[-1] if frontier.plans else None)
        best = improve(run, self._progress, near.solution if near else None)
        self._offer(best.open)
        if seconds and not self._is_settled(limit):
            known = self.frontier.cheapest_within(limit)
            start = assign(run.instance, known.solution.open) if known else best
            exact = solve_exactly(run, start, seconds, self._progress)
            if exact.solution:
                self._offer(exact.solution.open)
            self.frontier = self.frontier.with_bound(limit, exact.bound)

    def _offer(self, opened: Indices) -> None:
        if opened.size and self._instance.oracle.is_independent(sites := opened.tolist()):
            self.frontier = self.frontier.with_plan(sites)

    def _is_settled(self, limit: float) -> bool:
        best = self.frontier.cheapest_within(limit)
        return self.frontier.rules_out(limit, best.cost if best else math.inf)

"""The exact solution: the cheapest independent set that meets every radius."""

import numpy as np

from pmatmed.analysis.improve import meets_lp_bound
from pmatmed.errors import SolverError, Stopped
from pmatmed.model.tolerances import PROOF
from pmatmed.rounding.record import Exact, Run
from pmatmed.rounding.solution import Solution, assign
from pmatmed.solver.integer import search_integers
from pmatmed.solver.progress import Progress

DEFAULT_TIME_LIMIT = 60.0
_FAR_ABOVE = 100


def solve_exactly(run: Run, known: Solution, time_limit: float, progress: Progress) -> Exact:
    """Search for `time_limit` seconds, starting from the solution `known`.

    The solver is not trusted: each set that it returns is checked for quotas and radii and
    costed again, and its bound must agree with that cost.
    """
    if meets_lp_bound(run, known):
        return Exact(known, proven=True, bound=min(run.lp.bound, known.cost), searched=False)
    instance, bound, part = run.instance, run.lp.bound, progress.within(time_limit)
    best = None if known.beyond.any() else known
    # HiGHS is scaled to the LP value, so rescale if integer solutions cost far more than that.
    scale = best.cost if best and best.cost > _FAR_ABOVE * bound else None
    try:
        while True:
            for attempt in search_integers(instance, best.cost if best else np.inf, scale, part):
                bound, opened = max(bound, float(attempt.bound)), attempt.opened
                if opened is not None and instance.oracle.allows(opened.tolist()):
                    found = assign(instance, opened)
                    if not found.beyond.any() and (best is None or found.cost < best.cost):
                        best = found
                if best and best.cost <= bound * (1 + PROOF / 10):
                    break
            if best is None or best.cost <= bound * (1 + PROOF) or scale == best.cost:
                break
            scale = best.cost
    except Stopped:
        if progress.cancelled:
            raise
    if best is None:
        return Exact(None, proven=bool(np.isinf(bound)), bound=bound, searched=True)
    if bound > best.cost * (1 + 100 * PROOF) + PROOF * run.rounded.cost:
        raise SolverError("The integer solver's bound is above the cost of a checked solution.")
    return Exact(best, best.cost <= bound * (1 + PROOF), min(bound, best.cost), searched=True)

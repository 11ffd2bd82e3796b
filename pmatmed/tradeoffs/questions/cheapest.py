"""The cheapest plan of an instance, whatever its radii."""

from typing import NamedTuple

from pmatmed.analysis.exact import solve_exactly
from pmatmed.analysis.improve import improve, meets_lp_bound
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.relaxation import CertifiedInfeasible
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress


class Found(NamedTuple):
    sites: tuple[int, ...]
    """Empty if no plan was found that gives every client a route."""
    proven: bool


def cheapest_plan(instance: Instance, seconds: float, progress: Progress) -> Found:
    """Round the LP and improve on it. If that proves nothing, give branch and bound `seconds`."""
    try:
        run = run_algorithm(instance.without_radii(), Variant("shrink"), progress)
    except CertifiedInfeasible:
        return Found((), proven=True)
    best = improve(run, progress)
    if not (proven := meets_lp_bound(run, best)) and seconds:
        exact = solve_exactly(run, best, seconds, progress)
        best, proven = exact.solution or best, exact.proven
    return Found(() if best.stranded.any() else tuple(best.open.tolist()), proven)

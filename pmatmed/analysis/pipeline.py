"""One run with whatever was asked for beyond the paper: the path that every front end takes."""

from dataclasses import replace

from pmatmed.analysis.exact import DEFAULT_TIME_LIMIT, solve_exactly
from pmatmed.analysis.improve import improve
from pmatmed.analysis.infeasibility import Explained, diagnose
from pmatmed.errors import Infeasible
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.watch import Watch


def run_explained(instance: Instance, variant: Variant, watch: Watch) -> Run:
    """The paper's algorithm. If the LP is infeasible, raises `Explained`."""
    try:
        return run_algorithm(instance, variant, watch)
    except Infeasible:
        raise Explained(instance, diagnose(instance, watch)) from None


def go_beyond(
    run: Run, watch: Watch, *, improved: bool, exact: bool, time_limit: float = DEFAULT_TIME_LIMIT
) -> Run:
    """`run` with the improved or the exact solution, or both. The second starts from the first."""
    if not (improved or exact):
        return run
    found = run.improved or improve(run, watch)
    return replace(
        run,
        improved=found if improved else None,
        exact=solve_exactly(run, found, time_limit, watch) if exact else None,
    )

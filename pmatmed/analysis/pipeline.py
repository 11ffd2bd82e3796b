"""One run with whatever was asked for beyond the paper: the path that every front end takes."""

from dataclasses import replace

from pmatmed.analysis.exact import DEFAULT_TIME_LIMIT, solve_exactly
from pmatmed.analysis.improve import improve
from pmatmed.analysis.infeasibility import Explained, diagnose
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import Refuted
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine
from pmatmed.solver.watch import Watch


def run_diagnosed(
    instance: Instance, variant: Variant, watch: Watch, engine: Engine | None = None
) -> Run:
    """The algorithm. If the LP is infeasible, raises `Explained` as soon as the cause is known."""
    try:
        return run_algorithm(instance, variant, watch, engine=engine)
    except Refuted as error:
        raise Explained(instance, diagnose(instance, error.certificate, watch)) from None


def run_explained(
    instance: Instance, variant: Variant, watch: Watch, engine: Engine | None = None
) -> Run:
    """Like `run_diagnosed`, but the error has its remedy too."""
    try:
        return run_diagnosed(instance, variant, watch, engine)
    except Explained as error:
        raise error.with_remedy(watch) from None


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

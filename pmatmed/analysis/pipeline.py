"""The pipeline that every front end uses: a run, then the improved and exact solutions."""

from dataclasses import replace

from pmatmed.analysis.exact import DEFAULT_TIME_LIMIT, solve_exactly
from pmatmed.analysis.improve import improve
from pmatmed.analysis.infeasibility import DiagnosedInfeasible, diagnose
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import CertifiedInfeasible
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine
from pmatmed.solver.progress import Progress


def run_diagnosed(
    instance: Instance, variant: Variant, progress: Progress, engine: Engine | None = None
) -> Run:
    """Run the algorithm. An infeasible LP raises `DiagnosedInfeasible`, with the cause."""
    try:
        return run_algorithm(instance, variant, progress, engine=engine)
    except CertifiedInfeasible as error:
        diagnosis = diagnose(instance, error.certificate, progress)
        raise DiagnosedInfeasible(instance, diagnosis) from None


def run_explained(
    instance: Instance, variant: Variant, progress: Progress, engine: Engine | None = None
) -> Run:
    """Like `run_diagnosed`, but the error also gives the least multiplier that is feasible."""
    try:
        return run_diagnosed(instance, variant, progress, engine)
    except DiagnosedInfeasible as error:
        raise error.with_remedy(progress) from None


def add_improved_and_exact(
    run: Run,
    progress: Progress,
    *,
    improved: bool,
    exact: bool,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Run:
    """`run` with the improved or the exact solution, or both. The second starts from the first."""
    if not (improved or exact):
        return run
    found = run.improved or improve(run, progress)
    return replace(
        run,
        improved=found if improved else None,
        exact=solve_exactly(run, found, time_limit, progress) if exact else None,
    )

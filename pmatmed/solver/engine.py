"""Which method solves an instance's programs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.solver import cutting_plane, vertex
from pmatmed.solver.program import FacilityProgram, LpResult
from pmatmed.solver.progress import Progress

_MAX_CVXPY_PAIRS = 1000


@dataclass(frozen=True)
class Engine:
    """Solvers for the LP and for the auxiliary programs."""

    name: str
    lp: Callable[[Instance, Progress, float | None], LpResult]
    """Solves the LP. If the cost of some solution is given, the objective is scaled by it."""
    vertex: Callable[[FacilityProgram, Oracle, Progress], Floats | None]
    """Finds an optimal vertex of a rounding's program, or None if its polytope is empty."""


def reference_engine() -> Engine:
    """The paper's programs in cvxpy, which is imported only now because that takes a second."""
    from pmatmed.solver import reference

    return Engine("cvxpy", reference.solve_lp, reference.solve_vertex)


def cutting_plane_engine() -> Engine:
    return Engine("cutting planes", cutting_plane.solve_lp, vertex.solve_vertex)


def engine_for(instance: Instance) -> Engine:
    """cvxpy while the paper's LP is small, and cutting planes beyond."""
    small = len(instance.clients) * len(instance.facilities) <= _MAX_CVXPY_PAIRS
    return reference_engine() if small else cutting_plane_engine()


def tightening_engine(instance: Instance) -> Engine:
    """An engine for `instance` under ever smaller radii. Each LP reuses the last one's cuts."""
    engine, last = engine_for(instance), list[cutting_plane.Benders]()

    def lp(tighter: Instance, progress: Progress, known_cost: float | None) -> LpResult:
        if last and known_cost is None and last[0].can_warm_start:
            last[0].tighten(tighter)
        else:
            last[:] = [cutting_plane.Benders(tighter, progress, known_cost)]
        return last[0].solve()

    return replace(engine, lp=lp) if engine.lp is cutting_plane.solve_lp else engine

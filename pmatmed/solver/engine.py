"""Which method solves an instance's programs."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.solver import cutting_plane, vertex
from pmatmed.solver.program import Answer, FacilityProgram
from pmatmed.solver.progress import Progress

_MOST_PAIRS_IN_CVXPY = 1000


@dataclass(frozen=True)
class Engine:
    """Solvers for the LP and for the auxiliary programs."""

    name: str
    lp: Callable[[Instance, Progress, float | None], Answer]
    """Given the cost of a known solution, it is scaled by that, and takes more care."""
    vertex: Callable[[FacilityProgram, Oracle, Progress], Floats | None]
    """None if the polytope is empty."""


def reference_engine() -> Engine:
    """The paper's programs in cvxpy, which is imported only now because that takes a second."""
    from pmatmed.solver import reference

    return Engine("cvxpy", reference.solve_lp, reference.solve_vertex)


def cutting_plane_engine() -> Engine:
    return Engine("cutting planes", cutting_plane.solve_lp, vertex.solve_vertex)


def engine_for(instance: Instance) -> Engine:
    """cvxpy while the paper's LP is small, and cutting planes beyond."""
    small = len(instance.clients) * len(instance.facilities) <= _MOST_PAIRS_IN_CVXPY
    return reference_engine() if small else cutting_plane_engine()


def tightening_engine(instance: Instance) -> Engine:
    """For LPs of `instance` under ever smaller radii: each starts from the last cuts and basis."""
    engine, last = engine_for(instance), list[cutting_plane.Benders]()

    def lp(tighter: Instance, progress: Progress, known_cost: float | None) -> Answer:
        if last and known_cost is None and last[0].has_hardly_moved:
            last[0].tighten(tighter)
        else:
            last[:] = [cutting_plane.Benders(tighter, progress, known_cost)]
        return last[0].solve()

    return replace(engine, lp=lp) if engine.lp is cutting_plane.solve_lp else engine

"""A HiGHS model that grows by rows and columns, and starts each solve from the last basis."""

import math
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, csr_array

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.tolerances import SOLVER
from pmatmed.solver.program import FacilityProgram, fresh_limits, incidence, normalised
from pmatmed.solver.watch import Watch

Status = highspy.HighsModelStatus

# A long simplex run is cut into slices, between which it can be cancelled.
_SLICE_SECONDS = 1.0


class Model:
    """Minimises over non-negative columns."""

    def __init__(self, **options: Any) -> None:
        self.highs = highspy.Highs()
        defaults = {"output_flag": False, "primal_feasibility_tolerance": SOLVER}
        self.set(**(defaults | options))

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    @property
    def columns(self) -> int:
        return self.highs.getNumCol()

    def add_columns(self, cost: Floats, upper: float, entries: csc_array | None = None) -> Indices:
        """Returns the numbers of the new columns."""
        first, count = self.columns, len(cost)
        matrix = csc_array((1, count)) if entries is None else entries
        self.highs.addCols(count, cost, np.zeros(count), np.full(count, upper), *_packed(matrix))
        return np.arange(first, first + count)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, entries: csr_array) -> None:
        count = entries.shape[0]
        low, high = (np.broadcast_to(side, count).astype(float) for side in (lower, upper))
        self.highs.addRows(count, low, high, *_packed(entries))

    def solve(self, watch: Watch) -> Floats | None:
        """The columns at an optimal vertex, or None if there is no solution."""
        seconds, restarted = _SLICE_SECONDS, False
        while True:
            watch.tick()
            status = self.run(min(seconds, watch.remaining()))
            if status == Status.kOptimal:
                return np.array(self.highs.getSolution().col_value)
            if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
                return None
            if status == Status.kTimeLimit:
                seconds += _SLICE_SECONDS / 4
            elif restarted:
                raise SolverError(f"HiGHS ended with '{self.highs.modelStatusToString(status)}'.")
            else:
                self.highs.clearSolver()
                restarted = True

    def run(self, seconds: float = math.inf) -> highspy.HighsModelStatus:
        self.set(time_limit=self.highs.getRunTime() + seconds)
        self.highs.run()
        return self.highs.getModelStatus()

    def duals(self) -> Floats:
        return np.array(self.highs.getSolution().row_dual)


def _packed(matrix: csr_array | csc_array) -> tuple[int, Indices, Indices, Floats]:
    return (
        matrix.nnz,
        matrix.indptr[:-1].astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
    )


def solve_vertex(program: FacilityProgram, oracle: Oracle, watch: Watch) -> Floats | None:
    """An optimal vertex of `program`, or None if its polytope is empty."""
    allowed = np.flatnonzero(program.allowed)
    model = Model(solver="simplex", presolve="off")
    model.add_columns(normalised(program.cost[allowed], len(allowed)), 1)
    model.add_rows(program.lower, program.upper, incidence(program.sets, oracle.size)[:, allowed])
    limits, seen = [*oracle.limits], set(oracle.limits)
    while True:
        rows = incidence([limit.members for limit in limits], oracle.size)[:, allowed]
        model.add_rows(-np.inf, [limit.capacity for limit in limits], rows)
        if (values := model.solve(watch)) is None:
            return None
        v = np.zeros(oracle.size)
        v[allowed] = np.clip(values, 0, 1)
        if not (limits := fresh_limits(oracle, v, seen)):
            return v

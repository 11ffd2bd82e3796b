"""A HiGHS model that grows by rows and columns, and starts each solve from the last basis."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.tolerances import SOLVER
from pmatmed.solver.program import FacilityProgram, fresh_limits, normalised
from pmatmed.solver.watch import Watch

Status = highspy.HighsModelStatus

# A long simplex run is cut into slices, between which it can be cancelled.
_SLICE_SECONDS = 1.0


class Entries(NamedTuple):
    """The non-zeros of some rows or columns, in rising order of `line`.

    SciPy's sparse matrices take longer to make than a small round of the LP takes to solve.
    """

    line: Indices
    """Which of the new rows, or columns, each entry is in."""
    across: Indices
    """Its column, or row."""
    value: Floats

    @staticmethod
    def of_sets(sets: Sequence[Sequence[int] | Indices]) -> "Entries":
        """A line of ones for each set."""
        across = np.concatenate([np.empty(0, np.intp), *(np.asarray(s, np.intp) for s in sets)])
        line = np.repeat(np.arange(len(sets)), np.fromiter(map(len, sets), np.intp))
        return Entries(line, across, np.ones(len(across)))

    def pick(self, chosen: Flags | Indices) -> "Entries":
        return Entries(self.line[chosen], self.across[chosen], self.value[chosen])

    def joined(self, other: "Entries") -> "Entries":
        return Entries._make(map(np.concatenate, zip(self, other, strict=True)))

    def ordered(self) -> "Entries":
        return self.pick(np.argsort(self.line, kind="stable"))

    def renumbered(self, number: Indices) -> "Entries":
        """With `across` mapped through `number`, and without the entries that it maps to -1."""
        across = number[self.across]
        return Entries(self.line, across, self.value).pick(across >= 0)


class Model:
    """Minimises over non-negative columns."""

    def __init__(self, **options: Any) -> None:
        self.highs = highspy.Highs()
        defaults = {"output_flag": False, "primal_feasibility_tolerance": SOLVER}
        # With its old factorisation, HiGHS can call a point optimal that is 1e-7 outside a row.
        self.set(**(defaults | options), no_unnecessary_rebuild_refactor=False)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    @property
    def columns(self) -> int:
        return self.highs.getNumCol()

    def add_columns(self, cost: Floats, upper: float, entries: Entries | None = None) -> Indices:
        """Returns the numbers of the new columns."""
        first, count = self.columns, len(cost)
        packed = _packed(Entries.of_sets([]) if entries is None else entries, count)
        self.highs.addCols(count, cost, np.zeros(count), np.full(count, upper), *packed)
        return np.arange(first, first + count)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, entries: Entries) -> None:
        """One bound at least must have a value for each row."""
        low, high = (side.astype(float) for side in np.broadcast_arrays(lower, upper))
        self.highs.addRows(len(low), low, high, *_packed(entries, len(low)))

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


def _packed(entries: Entries, count: int) -> tuple[int, Any, Any, Floats]:
    starts = np.searchsorted(entries.line, np.arange(count)).astype(np.int32)
    return len(entries.value), starts, entries.across.astype(np.int32), entries.value


def solve_vertex(program: FacilityProgram, oracle: Oracle, watch: Watch) -> Floats | None:
    """An optimal vertex of `program`, or None if its polytope is empty."""
    allowed = np.flatnonzero(program.allowed)
    model = Model(solver="simplex", presolve="off")
    column = np.full(oracle.size, -1)
    column[allowed] = model.add_columns(normalised(program.cost[allowed], len(allowed)), 1)
    model.add_rows(program.lower, program.upper, Entries.of_sets(program.sets).renumbered(column))
    limits, seen = [*oracle.limits], set(oracle.limits)
    while True:
        rows = Entries.of_sets([limit.members for limit in limits]).renumbered(column)
        model.add_rows(-np.inf, [limit.capacity for limit in limits], rows)
        if (values := model.solve(watch)) is None:
            return None
        v = np.zeros(oracle.size)
        v[allowed] = np.clip(values, 0, 1)
        if not (limits := fresh_limits(oracle, v, seen)):
            return v

"""A HiGHS model that grows by rows and columns, and starts each solve from the last basis.

Only this file calls highspy, and it reads the status of every call: a warning means that HiGHS
changed the program, as when it drops a small entry, so that is an error too.
"""

import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.tolerances import SOLVER
from pmatmed.solver.progress import Progress

Status = highspy.HighsModelStatus

# A long simplex run is cut into slices, between which it can be cancelled.
_SLICE_SECONDS = 1.0
_SMALLEST_ENTRY = 1e-12
"""HiGHS takes no smaller one. Rows are scaled to about 1, so it is far below the tolerance."""
_NO_SOLUTION = (Status.kInfeasible, Status.kUnboundedOrInfeasible)


class Entries(NamedTuple):
    """The non-zeros of some rows or columns, in rising order of `major`.

    SciPy's sparse matrices take longer to make than a small round of the LP takes to solve.
    """

    major: Indices
    """Each entry's row if rows are being added, and its column if columns are."""
    minor: Indices
    """Each entry's other index."""
    value: Floats

    @staticmethod
    def of_sets(sets: Sequence[Sequence[int] | Indices]) -> "Entries":
        """A row of ones for each set."""
        minor = np.concatenate([np.empty(0, np.intp), *(np.asarray(s, np.intp) for s in sets)])
        major = np.repeat(np.arange(len(sets)), np.fromiter(map(len, sets), np.intp))
        return Entries(major, minor, np.ones(len(minor)))

    def pick(self, chosen: Flags | Indices) -> "Entries":
        return Entries(self.major[chosen], self.minor[chosen], self.value[chosen])

    def joined(self, other: "Entries") -> "Entries":
        return Entries._make(map(np.concatenate, zip(self, other, strict=True)))

    def ordered(self) -> "Entries":
        return self.pick(np.argsort(self.major, kind="stable"))

    def summed(self) -> "Entries":
        """Add up duplicate entries. It uses a dense table, so `major` must span a short range."""
        if not self.major.size:
            return self
        used = np.bincount(self.minor) > 0
        first, width = self.major.min(), np.count_nonzero(used)
        sums = np.bincount(
            (self.major - first) * width + (np.cumsum(used) - 1)[self.minor], self.value
        )
        major, minor = np.divmod(places := np.flatnonzero(sums), width)
        return Entries(major + first, np.flatnonzero(used)[minor], sums[places].astype(float))

    def renumbered(self, number: Indices) -> "Entries":
        """Map `minor` through `number`, and drop the entries that it maps to -1."""
        minor = number[self.minor]
        return Entries(self.major, minor, self.value).pick(minor >= 0)


class MipResult(NamedTuple):
    values: Floats | None
    """The best solution that was found."""
    bound: float
    """No solution has a smaller objective; infinite if there is none."""
    finished: bool


class Model:
    """A minimisation over non-negative columns. Deleting rows does not renumber the others."""

    def __init__(self, **options: Any) -> None:
        self._highs = highspy.Highs()
        self._place, self._lower = np.empty(0, np.intp), np.empty(0)
        """For each row ever added: its index in HiGHS (-1 once deleted), and its lower bound."""
        self.pivots = 0
        """The number of simplex iterations in the last `solve`."""
        self.set(output_flag=False, small_matrix_value=_SMALLEST_ENTRY)
        self.set(solver="simplex", presolve="off", primal_feasibility_tolerance=SOLVER)
        # With its old factorisation, HiGHS can call a point optimal that is 1e-7 outside a row.
        self.set(no_unnecessary_rebuild_refactor=False, **options)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            _require(self._highs.setOptionValue(name, value), f"set the option {name}")

    def add_columns(
        self, cost: Floats, upper: ArrayLike, entries: Entries | None = None
    ) -> Indices:
        """Returns the numbers of the new columns."""
        first, count = self._highs.getNumCol(), len(cost)
        packed = _packed((entries or Entries.of_sets([])).renumbered(self._place), count)
        low, high = np.zeros(count), np.full(count, upper, dtype=float)
        _require(self._highs.addCols(count, cost, low, high, *packed), "add columns")
        return np.arange(first, first + count)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, entries: Entries) -> Indices:
        """Returns the numbers of the new rows. `lower` or `upper` may be a scalar, but not both."""
        first, numbers = self._highs.getNumRow(), len(self._place)
        low, high = (side.astype(float) for side in np.broadcast_arrays(lower, upper))
        _require(self._highs.addRows(len(low), low, high, *_packed(entries, len(low))), "add rows")
        self._place = np.append(self._place, np.arange(first, first + len(low)))
        self._lower = np.append(self._lower, low)
        return np.arange(numbers, len(self._place))

    def delete_rows(self, rows: Indices) -> None:
        """The basis is kept if these rows are slack."""
        places = self._place[rows].astype(np.int32)
        _require(self._highs.deleteRows(len(places), places), "delete rows")
        self._place[rows] = -1
        self._place[self._place >= 0] = np.arange(self._highs.getNumRow())

    def set_lower(self, row: int, lower: float) -> None:
        _require(self._highs.changeRowBounds(int(self._place[row]), lower, np.inf), "change a row")

    def fix_at_zero(self, columns: Indices) -> None:
        zeros = np.zeros(len(columns))
        changed = self._highs.changeColsBounds(len(columns), columns.astype(np.int32), zeros, zeros)
        _require(changed, "fix columns")

    def set_offset(self, offset: float) -> None:
        _require(self._highs.changeObjectiveOffset(offset), "change the objective")

    def solve(self, progress: Progress) -> Floats | None:
        """The columns at an optimal vertex, or None if there is no solution."""
        seconds, restarted, self.pivots = _SLICE_SECONDS, False, 0
        while True:
            progress.tick()
            status = self._run(min(seconds, progress.remaining()))
            self.pivots += self._highs.getInfo().simplex_iteration_count
            if status == Status.kOptimal:
                return np.array(self._highs.getSolution().col_value)
            if status in _NO_SOLUTION:
                return None
            if status == Status.kTimeLimit:
                seconds += _SLICE_SECONDS / 4
            elif restarted:
                raise self._failure(status)
            else:
                _require(self._highs.clearSolver(), "start afresh")
                restarted = True

    @property
    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def duals(self) -> Floats:
        return self._by_row(self._highs.getSolution().row_dual)

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def slacks(self) -> Floats:
        """By how much each row exceeds its lower bound; 0 for a deleted one."""
        values = self._by_row(self._highs.getSolution().row_value)
        return np.where(self._place < 0, 0, values - self._lower)

    def _by_row(self, values: Sequence[float]) -> Floats:
        return np.append(values, 0.0)[self._place]

    def make_integer(self, columns: Indices, gap: float) -> None:
        """Make `columns` integer, for `solve_mip`, which stops at the relative gap `gap`."""
        whole = np.full(len(columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        changed = self._highs.changeColsIntegrality(len(columns), columns.astype(np.int32), whole)
        _require(changed, "make columns whole")
        self.set(solver="choose", presolve="on", mip_rel_gap=gap, mip_abs_gap=0.0)
        self.set(mip_feasibility_tolerance=10 * SOLVER)

    def solve_mip(self, progress: Progress) -> MipResult:
        """Run branch and bound until it finishes, or `progress` is cancelled or out of time.

        HiGHS runs in its own thread. In the main thread, Ctrl-C would be raised inside its
        callback, where HiGHS swallows it and reports a failure.
        """
        abandoned, done, statuses = threading.Event(), threading.Event(), []

        def interrupt(event: Any) -> None:
            event.interrupt(abandoned.is_set() or progress.cancelled or not progress.remaining())

        def search() -> None:
            try:
                statuses.append(self._run(progress.remaining()))
            finally:
                done.set()

        self._highs.cbMipInterrupt.subscribe(interrupt)
        try:
            threading.Thread(target=search).start()
            while not done.wait(0.1):
                if progress.remaining():
                    progress.tick()
        finally:
            abandoned.set()
        self._highs.cbMipInterrupt.unsubscribe(interrupt)
        status = statuses[0] if statuses else Status.kSolveError
        if status in _NO_SOLUTION:
            return MipResult(None, np.inf, finished=True)
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            raise self._failure(status)
        solution = self._highs.getSolution()
        values = np.array(solution.col_value) if solution.value_valid else None
        return MipResult(values, self._highs.getInfo().mip_dual_bound, status == Status.kOptimal)

    def _run(self, seconds: float) -> highspy.HighsModelStatus:
        self.set(time_limit=self._highs.getRunTime() + seconds)
        # A warning here only repeats the model's status, such as a time limit.
        failed = self._highs.run() == highspy.HighsStatus.kError
        return Status.kSolveError if failed else self._highs.getModelStatus()

    def _failure(self, status: highspy.HighsModelStatus) -> SolverError:
        return SolverError(f"HiGHS ended with '{self._highs.modelStatusToString(status)}'.")


def _require(status: highspy.HighsStatus, action: str) -> None:
    if status != highspy.HighsStatus.kOk:
        raise SolverError(f"HiGHS could not {action} as asked ({status.name[1:].lower()}).")


def _packed(entries: Entries, count: int) -> tuple[int, Any, Any, Floats]:
    major, minor, value = entries.pick(np.abs(entries.value) > _SMALLEST_ENTRY)
    starts = np.searchsorted(major, np.arange(count)).astype(np.int32)
    return len(value), starts, minor.astype(np.int32), value

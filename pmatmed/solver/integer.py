"""The integer program: the cutting-plane model with whole facilities."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import highspy
import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import PROOF
from pmatmed.solver.cutting_plane import CutSearch
from pmatmed.solver.highs import Status
from pmatmed.solver.watch import Watch


class Attempt(NamedTuple):
    opened: Indices | None
    """The model's best set. It may break a radius or a limit that the model did not hold yet."""
    bound: float
    """No solution costs less; infinite if there is none."""


def search_integers(instance: Instance, ceiling: float, watch: Watch) -> Iterator[Attempt]:
    """Rising bounds, until one is met. `ceiling` is the cost of a known solution, or infinity.

    Raises `Stopped` when the watch says so.
    """
    search = CutSearch(instance, watch)
    if search.solve() is None:
        yield Attempt(None, np.inf)
        return
    master, model = search.master, search.master.model
    # A facility whose reduced cost exceeds the gap is in no solution as cheap as the known one.
    gap = ceiling * (1 + PROOF) / master.cost_unit - model.highs.getObjectiveValue()
    master.add_facilities(master.idle[master.reduced_costs()[master.idle] <= gap])
    search.add_nearby_cuts()
    columns = master.column[master.column >= 0].astype(np.int32)
    whole = np.full(len(columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
    model.highs.changeColsIntegrality(len(columns), columns, whole)
    model.set(solver="choose", presolve="on", mip_rel_gap=PROOF / 100, mip_abs_gap=0.0)
    model.set(mip_feasibility_tolerance=1e-8)

    def stop_if_asked(event: Any) -> None:
        event.interrupt(watch.cancelled or not watch.remaining())

    model.highs.cbMipInterrupt.subscribe(stop_if_asked)
    while True:
        watch.tick("Searching for the exact solution")
        status = model.run(watch.remaining())
        if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            yield Attempt(None, np.inf)
            return
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            raise SolverError(f"HiGHS ended with '{model.highs.modelStatusToString(status)}'.")
        bound = model.highs.getInfo().mip_dual_bound * master.cost_unit
        solution = model.highs.getSolution()
        if not solution.value_valid:
            yield Attempt(None, bound)
            continue
        values = np.array(solution.col_value)
        values[columns] = np.round(values[columns])
        yield Attempt(np.flatnonzero(master.read(values)[0]), bound)
        if not search.separate(values)[1] and status == Status.kOptimal:
            return

"""The roundings' auxiliary programs, solved to a vertex through highspy."""

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.solver.highs import Entries, Model
from pmatmed.solver.program import FacilityProgram, cheapest_vertex, violated_limits
from pmatmed.solver.progress import Progress


def solve_vertex(program: FacilityProgram, oracle: Oracle, progress: Progress) -> Floats | None:
    """An optimal vertex of `program`, or None if its polytope is empty."""
    allowed = np.flatnonzero(program.allowed)
    column = np.full(oracle.size, -1)
    column[allowed] = np.arange(len(allowed))

    def spread(values: Floats) -> Floats:
        return np.bincount(allowed, values, oracle.size).astype(float)

    def solve(cost: Floats) -> Floats | None:
        model, sets = Model(), Entries.of_sets(program.sets)
        model.add_columns(cost, 1)
        model.add_rows(program.lower, program.upper, sets.renumbered(column))
        if oracle.minimums:
            groups = Entries.of_sets([minimum.members for minimum in oracle.minimums])
            least = [minimum.least for minimum in oracle.minimums]
            model.add_rows(least, np.full(len(least), np.inf), groups.renumbered(column))
        limits, seen = [*oracle.limits], set(oracle.limits)
        while True:
            rows = Entries.of_sets([limit.members for limit in limits]).renumbered(column)
            model.add_rows(-np.inf, [limit.capacity for limit in limits], rows)
            if (values := model.solve(progress)) is None:
                return None
            values = np.clip(values, 0, 1)
            if not (limits := violated_limits(oracle, spread(values), seen)):
                return values

    found = cheapest_vertex(program.cost[allowed], solve)
    return None if found is None else spread(found)

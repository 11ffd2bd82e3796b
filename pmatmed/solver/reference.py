"""The paper's programs stated in cvxpy, and solved to a vertex by HiGHS's simplex method."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.tolerances import SOLVER, reaches
from pmatmed.solver.covering import Covering
from pmatmed.solver.highs import Entries
from pmatmed.solver.program import Answer, FacilityProgram, cheapest_vertex, fresh_limits
from pmatmed.solver.scaling import HEADROOM, objective
from pmatmed.solver.watch import Watch

# Browser tabs are threads of one process, and cvxpy is not thread-safe.
_CVXPY = threading.Lock()

# cvxpy's default solver returns interior points, and the rounding needs vertices.
_SIMPLEX = {"solver": "simplex", "primal_feasibility_tolerance": SOLVER, "output_flag": False}

_Statement = Callable[[], tuple[Any, Any, list[Any]]]


def solve_lp(instance: Instance, watch: Watch, known_cost: float | None = None) -> Answer:
    """The LP of section 2.3. The prices are the duals of its first rows.

    minimise    Σ f_i y_i + Σ a_j d(i,j) x_ij
    subject to  Σ_i x_ij ≥ 1,  0 ≤ x_ij ≤ y_i,  y in the matroid polytope,
                with x_ij only where d(i,j) ≤ r_j.
    """
    clients, facilities = len(instance.clients), len(instance.facilities)
    distances = instance.space.block(np.arange(clients), np.arange(facilities))
    reachable = reaches(distances, instance.radii[:, None])
    client, facility = np.nonzero(reachable)
    travel = instance.demands[client] * distances[client, facility]
    ceiling = HEADROOM * known_cost if known_cost else np.inf
    cost, unit = objective(np.concatenate([instance.added_costs, travel]), facilities, ceiling)
    pairs_of = _incidence(client[:, None].tolist(), clients).T
    facility_of = _incidence(facility[:, None].tolist(), facilities)

    def statement() -> tuple[Any, Any, list[Any]]:
        y = cp.Variable(facilities, bounds=[instance.kept * 1.0, np.ones(facilities)])
        x = cp.Variable(len(client), bounds=[0, None])
        total = cost[:facilities] @ y + cost[facilities:] @ x
        return y, total, [pairs_of @ x >= 1, x <= facility_of @ y]

    found = reachable.any(axis=1).all() and _minimise(statement, instance.completions, watch)
    if found:
        return Answer(found[0], found[1] * unit)
    return Covering(instance, watch).solve()


def solve_vertex(program: FacilityProgram, oracle: Oracle, watch: Watch) -> Floats | None:
    """An optimal vertex of `program`, or None if its polytope is empty."""
    rows = _incidence(program.sets, oracle.size)

    def solve(cost: Floats) -> Floats | None:
        def statement() -> tuple[Any, Any, list[Any]]:
            v = cp.Variable(oracle.size, bounds=[np.zeros(oracle.size), program.allowed * 1.0])
            return v, cost @ v, [rows @ v >= program.lower, rows @ v <= program.upper]

        found = _minimise(statement, oracle, watch)
        return found[0] if found else None

    return cheapest_vertex(np.where(program.allowed, program.cost, 0), solve)


def _minimise(statement: _Statement, oracle: Oracle, watch: Watch) -> tuple[Floats, Floats] | None:
    """The opening, and the duals of the first constraint.

    The matroid's inequalities are added as needed. A vertex that breaks none is a true vertex.
    """
    limits, seen = [*oracle.limits], set(oracle.limits)
    while True:
        watch.tick()
        with _CVXPY:
            opening, total, constraints = statement()
            if limits:
                rows = _incidence([limit.members for limit in limits], oracle.size)
                constraints.append(rows @ opening <= np.array([limit.capacity for limit in limits]))
            problem = cp.Problem(cp.Minimize(total), constraints)
            try:
                problem.solve(solver=cp.HIGHS, highs_options=dict(_SIMPLEX))
            except (cp.SolverError, ValueError) as error:
                raise SolverError("HiGHS could not solve a linear program.") from error
        if "infeasible" in problem.status:
            return None
        if problem.status != cp.OPTIMAL:
            raise SolverError(f"HiGHS ended with the status '{problem.status}'.")
        y: Floats = np.clip(opening.value, 0, 1)
        if not (broken := fresh_limits(oracle, y, seen)):
            return y, np.asarray(constraints[0].dual_value, dtype=float)
        limits += broken


def _incidence(sets: Sequence[Sequence[int] | Indices], size: int) -> csr_array:
    """The 0/1 matrix with a row for each set."""
    row, column, ones = Entries.of_sets(sets)
    return csr_array((ones, (row, column)), shape=(len(sets), size))

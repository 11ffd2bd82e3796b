"""The paper's programs stated in cvxpy, and solved to a vertex by HiGHS's simplex method."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import cvxpy as cp
import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.tolerances import SOLVER, reaches
from pmatmed.solver.covering import Covering
from pmatmed.solver.program import FacilityProgram, LpResult, cheapest_vertex, violated_limits
from pmatmed.solver.progress import Progress
from pmatmed.solver.scaling import HEADROOM, objective

# cvxpy is not thread-safe, and a user's program may solve in several threads.
_CVXPY = threading.Lock()

# cvxpy's default solver returns interior points, and the rounding needs vertices.
_SIMPLEX = {"solver": "simplex", "primal_feasibility_tolerance": SOLVER, "output_flag": False}

_Statement = Callable[[Floats, Floats], tuple[Any, Any, list[Any]]]
"""Given the matroid's rows and capacities, builds the opening variable, cost and constraints."""


def solve_lp(instance: Instance, progress: Progress, known_cost: float | None = None) -> LpResult:
    """The LP of section 2.3. The prices are the duals of its first rows.

    minimise    Σ f_i y_i + Σ a_j d(i,j) x_ij
    subject to  Σ_i x_ij ≥ 1,  0 ≤ x_ij ≤ y_i,  y in the matroid polytope,
                with x_ij only where d(i,j) ≤ r_j.

    Minimums are rows of the polytope. Under a power, d^p takes the place of d in the objective.
    """
    instance = instance.linear()
    clients, facilities = len(instance.clients), len(instance.facilities)
    distances = instance.space.block(np.arange(clients), np.arange(facilities))
    reachable = reaches(distances, instance.radii[:, None])
    client, facility = np.nonzero(reachable)
    travel = instance.demands[client] * distances[client, facility]
    ceiling = HEADROOM * known_cost if known_cost else np.inf
    cost, unit = objective(np.concatenate([instance.added_costs, travel]), facilities, ceiling)
    pairs_of = _incidence(client[:, None].tolist(), clients).T
    facility_of = _incidence(facility[:, None].tolist(), facilities)

    def statement(limits: Floats, capacities: Floats) -> tuple[Any, Any, list[Any]]:
        y = cp.Variable(facilities, bounds=[instance.kept * 1.0, np.ones(facilities)])
        x = cp.Variable(len(client), bounds=[0, None])
        total = cost[:facilities] @ y + cost[facilities:] @ x
        matroid = [limits @ y <= capacities] if len(capacities) else []
        return y, total, [pairs_of @ x >= 1, x <= facility_of @ y, *matroid]

    found = reachable.any(axis=1).all() and _minimise(statement, instance.completions, progress)
    if found:
        return LpResult(found[0], found[1] * unit)
    return Covering(instance, progress).solve()


def solve_vertex(program: FacilityProgram, oracle: Oracle, progress: Progress) -> Floats | None:
    """An optimal vertex of `program`, or None if its polytope is empty."""
    rows, allowed = _incidence(program.sets, oracle.size), program.allowed.astype(float)
    # If each allowed facility is forced open, no solver is needed. That is nearly always so in R.
    alone = rows[(rows.sum(axis=1) == 1) & (program.lower == 1)].any(axis=0)
    if (alone == program.allowed).all():
        used = rows @ allowed
        fits = (program.lower <= used).all() and (used <= program.upper).all()
        return (
            allowed if fits and not (oracle.violated(allowed) or oracle.missed(allowed)) else None
        )

    def solve(cost: Floats) -> Floats | None:
        def statement(limits: Floats, capacities: Floats) -> tuple[Any, Any, list[Any]]:
            v = cp.Variable(oracle.size, bounds=[np.zeros(oracle.size), allowed])
            # One stacked constraint: cvxpy's time depends on their number, hardly on their size.
            sides = np.concatenate([-program.lower, program.upper, capacities])
            return v, cost @ v, [np.vstack([-rows, rows, limits]) @ v <= sides]

        found = _minimise(statement, oracle, progress)
        return found[0] if found else None

    return cheapest_vertex(np.where(program.allowed, program.cost, 0), solve)


def _minimise(
    statement: _Statement, oracle: Oracle, progress: Progress
) -> tuple[Floats, Floats] | None:
    """Solve `statement`. Returns the opening and the first constraint's duals, or None.

    The matroid's inequalities are added as needed. A vertex that breaks none is a true vertex.
    """
    limits, seen = [*oracle.limits], set(oracle.limits)
    groups = _incidence([minimum.members for minimum in oracle.minimums], oracle.size)
    least = [-minimum.least for minimum in oracle.minimums]
    while True:
        progress.tick()
        rows = np.vstack([_incidence([limit.members for limit in limits], oracle.size), -groups])
        capacities = np.array([limit.capacity for limit in limits] + least, dtype=float)
        with _CVXPY:
            opening, total, constraints = statement(rows, capacities)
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
        if not (broken := violated_limits(oracle, y, seen)):
            return y, np.asarray(constraints[0].dual_value, dtype=float)
        limits += broken


def _incidence(sets: Sequence[Sequence[int] | Indices], size: int) -> Floats:
    """The 0/1 matrix with a row for each set. At this size, a sparse one is slower."""
    matrix = np.zeros((len(sets), size))
    for row, members in zip(matrix, sets, strict=True):
        row[[*members]] = 1
    return matrix

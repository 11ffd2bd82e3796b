"""The feasibility problem: can the radii be met at any cost, and if not, what prevents it?"""

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Limit, Minimum
from pmatmed.model.tolerances import SOLVER
from pmatmed.solver.highs import Model
from pmatmed.solver.program import LpResult
from pmatmed.solver.progress import Progress
from pmatmed.solver.restricted import RestrictedLp, violated_covers


class Covering:
    """Minimise t such that y(B(j, r_j)) + t ≥ 1 for all clients, over the matroid polytope.

    These rows are the "covers". The LP is feasible exactly when t is 0; otherwise their duals
    are a certificate of infeasibility. Rows and columns are generated as needed.
    """

    def __init__(self, instance: Instance, progress: Progress) -> None:
        self._instance, self._progress = instance, progress
        model = Model(simplex_dual_edge_weight_strategy=1, dual_feasibility_tolerance=SOLVER)
        self._shortfall = int(model.add_columns(np.ones(1), 1)[0])
        self._program = RestrictedLp(instance, model)
        self._add_facilities(self._program.required)

    def start_from(self, clients: Indices, facilities: Indices) -> "Covering":
        """Begin with the rows and columns that mattered in a similar instance."""
        self._add_facilities(np.intersect1d(facilities, self._program.idle))
        self._program.add_covers(clients, self._instance.radii, self._shortfall)
        return self

    def solve(self) -> LpResult:
        instance, program = self._instance, self._program
        everyone = np.arange(len(instance.clients))
        while (y := self._solve_rows()) is not None:
            if not (short := violated_covers(instance, instance.radii, y, everyone)).size:
                return LpResult(y, np.zeros(len(everyone)))
            if np.isin(short, program.covered).all():
                raise SolverError("HiGHS returned a point that misses a radius.")
            program.add_covers(short, instance.radii, self._shortfall)
        return LpResult(None, program.cover_prices(program.model.duals()))

    def active_set(self) -> tuple[Indices, Indices]:
        """The clients whose covers are tight or nearly so, and the facilities in use."""
        program = self._program
        tight = program.model.slacks()[program.cover_rows] < 0.5
        return program.covered[tight], np.flatnonzero(program.opening(self._values))

    def conflict(self) -> tuple[list[int], list[Limit], list[Minimum], Floats]:
        """After an infeasible `solve`: a minimal set of clients that cannot all be served.

        Also returns the binding limits and minimums, and the prices that prove it. This is a
        deletion filter.
        """
        program, model = self._program, self._program.model
        client_of = dict(zip(program.cover_rows.tolist(), program.covered.tolist(), strict=True))
        doubtful, duals = set(client_of), model.duals()
        while True:
            binding = set(np.flatnonzero(np.abs(duals) > SOLVER).tolist())
            for row in doubtful - binding:
                model.set_lower(row, -np.inf)
            doubtful &= binding
            if not doubtful:
                break
            doubtful.remove(trial := max(doubtful))
            model.set_lower(trial, -np.inf)
            if self._solve_rows() is None:
                duals = model.duals()
            else:
                model.set_lower(trial, 1)
        clients = sorted(client_of[row] for row in binding if row in client_of)
        limits = [limit for row, limit in program.limit_rows.items() if row in binding]
        minimums = [minimum for row, minimum in program.minimum_rows.items() if row in binding]
        return clients, limits, minimums, program.cover_prices(duals)

    def _solve_rows(self) -> Floats | None:
        """A y that meets the covers which the model holds, or None."""
        program = self._program
        while True:
            if (values := program.model.solve(self._progress)) is None:
                raise SolverError("HiGHS found no solution to a program that always has one.")
            self._values, y = values, program.opening(values)
            if values[self._shortfall] <= 10 * SOLVER:
                if not program.separate_limits(y):
                    return y
            elif (entering := self._entering()).size:
                self._add_facilities(entering)
            else:
                return None

    def _entering(self) -> Indices:
        """For each cover with a positive dual, the best facility to give a column, if one helps."""
        program, duals = self._program, self._program.model.duals()
        set_duals = np.where(program.column < 0, program.set_duals(duals), 0)
        row, facility, _ = program.sets
        # Break ties in favour of the facility that lies in the most covers.
        covers = np.bincount(facility, minlength=len(set_duals))
        score = np.round(set_duals, 9) + 1e-3 * covers / len(duals)
        chosen = (duals[row] > 0) & (set_duals[facility] > SOLVER)
        row, facility = row[chosen], facility[chosen]
        order = np.argsort(-score[facility], kind="stable")
        return np.unique(facility[order[np.unique(row[order], return_index=True)[1]]])

    def _add_facilities(self, facilities: Indices) -> None:
        self._program.add_facilities(facilities, np.zeros(len(facilities)))

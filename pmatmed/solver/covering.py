"""Whether the radii can be met at all, whatever the cost, and which constraints prevent it."""

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Limit
from pmatmed.model.tolerances import AMOUNT, SOLVER, within
from pmatmed.solver.highs import Entries, Model
from pmatmed.solver.program import fresh_limits
from pmatmed.solver.watch import Watch

_FIRST_BATCH = 100


class Covering:
    """Minimise t such that y(B(j, r_j)) + t ≥ 1 for all clients, over the matroid polytope.

    The LP is feasible exactly when t is 0. Otherwise the rows with a dual value conflict.
    """

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._instance, self._watch = instance, watch
        self._size = len(instance.facilities)
        self._model = Model(solver="simplex", presolve="off", simplex_dual_edge_weight_strategy=1)
        self._model.add_columns(np.append(np.zeros(self._size), 1), 1)
        self._rows: list[int | Limit] = []
        self._seen = set(instance.oracle.limits)
        self._add_limits([*instance.oracle.limits])

    def solve(self) -> Floats | None:
        """A y that meets every radius, or None. Clients get rows as they are found uncovered."""
        instance = self._instance
        clients = np.argsort(instance.radii, kind="stable")
        while (y := self._solve_rows()) is not None:
            support = np.flatnonzero(y)
            covered = [
                self._reach(rows, support) @ y[support] for rows in blocks(clients, len(support))
            ]
            short = clients[np.concatenate(covered) < 1 - AMOUNT]
            if not short.size:
                return y
            stride = -(-len(short) // max(_FIRST_BATCH, len(self._rows) // 2))
            for rows in blocks(short[::stride], self._size):
                balls = np.column_stack(
                    [self._reach(rows, np.arange(self._size)), np.ones(len(rows))]
                )
                line, column = np.nonzero(balls)
                self._model.add_rows(
                    np.ones(len(rows)), np.inf, Entries(line, column, np.ones(len(line)))
                )
                self._rows += rows.tolist()
        return None

    def conflict(self) -> tuple[list[int], list[Limit]]:
        """After `solve` found none: clients that cannot all be served, and the limits in the way.

        Without any one of these clients the rest could be served.
        """
        highs = self._model.highs
        doubtful = {row for row, about in enumerate(self._rows) if isinstance(about, int)}
        binding = self._binding()
        while True:
            for row in doubtful - binding:
                highs.changeRowBounds(row, -np.inf, np.inf)
            doubtful &= binding
            if not doubtful:
                break
            doubtful.remove(trial := max(doubtful))
            highs.changeRowBounds(trial, -np.inf, np.inf)
            if self._solve_rows() is None:
                binding = self._binding()
            else:
                highs.changeRowBounds(trial, 1, np.inf)
        reasons = [self._rows[row] for row in sorted(binding)]
        clients = sorted(about for about in reasons if isinstance(about, int))
        return clients, [about for about in reasons if isinstance(about, Limit)]

    def _binding(self) -> set[int]:
        return set(np.flatnonzero(np.abs(self._model.duals()) > SOLVER).tolist())

    def _solve_rows(self) -> Floats | None:
        while True:
            if (values := self._model.solve(self._watch)) is None:
                raise SolverError("HiGHS found no solution to a program that always has one.")
            if values[-1] > 10 * SOLVER:
                return None
            y = np.clip(values[:-1], 0, 1)
            if not (limits := fresh_limits(self._instance.oracle, y, self._seen)):
                return y
            self._add_limits(limits)

    def _add_limits(self, limits: list[Limit]) -> None:
        rows = Entries.of_sets([limit.members for limit in limits])
        self._model.add_rows(-np.inf, [limit.capacity for limit in limits], rows)
        self._rows += limits

    def _reach(self, clients: Indices, facilities: Indices) -> Floats:
        distances = self._instance.space.block(clients, facilities)
        return within(distances, self._instance.radii[clients, None]).astype(float)

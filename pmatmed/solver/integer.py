"""The integer program: the Benders master problem with each y_i restricted to 0 or 1."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import CUT, PROOF
from pmatmed.solver.cutting_plane import Benders
from pmatmed.solver.progress import Progress


class SearchResult(NamedTuple):
    opened: Indices | None
    """The model's best set. It may break a radius or a limit that the model did not hold yet."""
    bound: float
    """No solution costs less; infinite if there is none."""


def search_integers(
    instance: Instance, ceiling: float, known_cost: float | None, progress: Progress
) -> Iterator[SearchResult]:
    """Solve the integer master, add the cuts that it violates, and repeat, yielding each result.

    `ceiling` is the cost of a known solution, or infinity. `known_cost` is passed to `Benders`.
    Raises `Stopped` when `progress` is cancelled or out of time.
    """
    search = Benders(instance, progress, known_cost)
    if search.solve().y is None:
        yield SearchResult(None, np.inf)
        return
    master, model, cost_scale = search.master, search.master.model, search.master.scaled.cost_scale
    kept = float(instance.costs[instance.kept].sum())
    # A facility whose reduced cost exceeds the gap is in no solution as cheap as the known one.
    noise = CUT * len(instance.clients)  # HiGHS may be out by its tolerance for each client
    gap = (ceiling * (1 + PROOF) - kept) / cost_scale - model.objective + noise
    master.add_columns(master.idle[search.reduced_costs()[master.idle] <= gap])
    search.add_nearby_cuts()
    columns = master.column[master.column >= 0]
    model.make_integer(columns, gap=PROOF / 100)
    while True:
        progress.tick("Searching for the exact solution")
        values, bound, finished = model.solve_mip(progress)
        bound = (bound - noise) * cost_scale + kept
        if values is None:
            yield SearchResult(None, bound)
        else:
            values[columns] = np.round(values[columns])
            yield SearchResult(np.flatnonzero(master.opening(values)), bound)
        if (values is None or not search.separate(values, stabilised=False)[1]) and finished:
            return

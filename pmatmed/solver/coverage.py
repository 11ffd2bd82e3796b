"""Two integer programs about a standard: the most demand within it, and the fewest sites for all.

They are Church and ReVelle's maximal covering problem, and set covering, over the instance's
matroid, minimums and kept sites. Radii and costs play no part, but every client needs a route.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from pmatmed.errors import InputError
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.limits import MAX_PAIRS_WITHIN
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.tolerances import AMOUNT, LENGTH, PROOF
from pmatmed.solver.highs import Entries, Model
from pmatmed.solver.progress import Progress
from pmatmed.solver.restricted import RestrictedLp, violated_covers

_MOST_COMPARED = 6000
"""With more facilities than this, comparing each pair of them would take too much memory."""


class Outcome(NamedTuple):
    opened: Indices | None
    """An allowed set, if one was found."""
    bound: float
    """No allowed set has a lower objective. It is infinite if there is no allowed set."""


class Reach:
    """Which facilities are within the standard of which clients. Clients alike share a row."""

    def __init__(self, instance: Instance, within: float, weights: Floats) -> None:
        """Clients with no weight are left out."""
        self.instance, people = instance, np.flatnonzero(weights)
        table = _pairs_within(instance, people, within)
        self.useful = ~_dominated(instance, table)
        """False for a facility that another can always stand in for."""
        table = csr_array(table.multiply(self.useful))
        table.eliminate_zeros()
        table.sort_indices()
        rows = np.split(table.indices, table.indptr[1:-1])
        number: dict[bytes, int] = {}
        alike = np.array([number.setdefault(row.tobytes(), len(number)) for row in rows])
        self.table: csr_array = table[np.unique(alike, return_index=True)[1]]
        self.weights: Floats = np.bincount(alike, weights[people]) / weights.sum()
        """Each row's share of the weight."""

    def most_covered(self, known: float, progress: Progress) -> Outcome:
        """Minimise the share left out. `known` is the share that some allowed set leaves out."""
        program, count = self._program(0), len(self.weights)
        model, lines = program.model, np.arange(count)
        # Scaled so that the average row weighs 1, since HiGHS's tolerances are absolute.
        missed = model.add_columns(self.weights * count, 1)
        covers = self._entries().renumbered(program.column)
        covers = covers.joined(Entries(lines, missed, np.ones(count))).ordered()
        model.add_rows(np.ones(count), np.inf, covers)
        opened, bound = _search(program, self.instance, known * count, progress)
        return Outcome(opened, bound / count)

    def fewest_for_all(self, progress: Progress) -> Outcome:
        """Minimise the number of sites, kept ones included, that leave nobody out."""
        program, ones = self._program(1), np.ones(len(self.weights))
        program.add_sets(self._entries(), ones, ones * np.inf)
        opened, bound = _search(program, self.instance, np.inf, progress)
        return Outcome(opened, float(np.ceil(bound - PROOF)) + int(self.instance.kept.sum()))

    def _entries(self) -> Entries:
        row, facility = self.table.nonzero()
        return Entries(row.astype(np.intp), facility.astype(np.intp), np.ones(len(row)))

    def _program(self, cost_of_a_site: float) -> RestrictedLp:
        program, sites = RestrictedLp(self.instance, Model()), np.flatnonzero(self.useful)
        program.add_facilities(sites, np.where(self.instance.kept[sites], 0.0, cost_of_a_site))
        return program


def _search(program: RestrictedLp, instance: Instance, known: float, progress: Progress) -> Outcome:
    """Branch and bound, adding the limits and routes that its answers break, while time lasts."""
    model, columns = program.model, program.column[program.column >= 0]
    if (values := model.solve(progress)) is None:
        return Outcome(None, np.inf)
    if (bound := model.objective) >= known * (1 - PROOF / 10):
        return Outcome(None, bound)
    # A facility whose reduced cost exceeds the gap is in no set as good as the known one.
    hopeless = columns[model.reduced_costs()[columns] > known * (1 + PROOF) - bound + PROOF]
    is_whole = np.abs(values - np.round(values)).max() <= AMOUNT
    if is_whole and _is_allowed(program, instance, y := program.opening(np.round(values))):
        return Outcome(np.flatnonzero(y), bound)
    model.fix_at_zero(hopeless)
    model.make_integer(columns, gap=PROOF / 100)
    model.set(objective_bound=known * (1 + PROOF))
    while True:
        values, proved, finished = model.solve_mip(progress)
        bound = max(bound, min(proved, known))
        if values is None:
            return Outcome(None, bound)
        if _is_allowed(program, instance, y := program.opening(np.round(values))):
            return Outcome(np.flatnonzero(y), bound)
        if not finished:
            return Outcome(None, bound)


def _is_allowed(program: RestrictedLp, instance: Instance, y: Floats) -> bool:
    """Whether `y` keeps the matroid and gives all a route. Rows that it breaks are added."""
    everyone, unlimited = np.arange(len(instance.clients)), np.full(len(instance.clients), np.inf)
    if (stranded := violated_covers(instance, unlimited, y, everyone)).size:
        program.add_covers(stranded, unlimited)
    return not (program.separate_limits(y) or stranded.size)


def _pairs_within(instance: Instance, clients: Indices, within: float) -> csr_array:
    limits, sites = np.full(len(clients), within * (1 + LENGTH)), len(instance.facilities)
    pieces, count = [], 0
    for place, facility, _ in instance.space.near(clients, limits, np.arange(sites)):
        pieces.append((place.astype(np.int32), facility.astype(np.int32)))
        if (count := count + len(place)) > MAX_PAIRS_WITHIN:
            raise InputError(
                f"Over {MAX_PAIRS_WITHIN:,} pairs of a place and a site are within the standard, "
                "which is the limit. Choose a shorter standard, or fewer candidate sites."
            )
    rows, columns = map(np.concatenate, zip(*pieces, strict=True))
    return csr_array((np.ones(count, np.float32), (rows, columns)), (len(clients), sites))


def _dominated(instance: Instance, table: csr_array) -> Flags:
    """The facilities for which another, under the same quotas, reaches all the same clients."""
    oracle, sites = instance.oracle, len(instance.facilities)
    plain = isinstance(oracle, LaminarOracle) and not instance.space.missing_routes
    if not plain or oracle.minimums or sites > _MOST_COMPARED or sites * table.shape[0] > 4e7:
        return np.zeros(sites, dtype=bool)
    innermost = np.full(sites, -1)
    for place, limit in sorted(enumerate(oracle.limits), key=lambda each: -len(each[1].members)):
        innermost[[*limit.members]] = place
    dense = table.toarray()
    shared = dense.T @ dense
    # Ties go to the first facility, so that of two alike only one is dropped.
    rank = (sizes := shared.diagonal()).astype(float) - np.arange(sites) / sites
    stands_in = (shared == sizes[:, None]) & (rank > rank[:, None])
    dominated: Flags = (stands_in & (innermost == innermost[:, None])).any(axis=1)
    return dominated & ~instance.kept

"""Column generation: a program over the matroid polytope with columns for some facilities only."""

from collections.abc import Sequence

import numpy as np

from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Limit, Minimum
from pmatmed.model.tolerances import AMOUNT, reaches
from pmatmed.solver.highs import Entries, Model
from pmatmed.solver.program import violated_limits

_NONE = np.empty(0, np.intp)


class RestrictedLp:
    """Holds the rows that add up a set of facilities: quotas, and covers y(B(j, r_j)) ≥ 1.

    Each set is stored in full, so that a facility with no column can be priced and added later.
    The first columns must include `required`.
    """

    def __init__(self, instance: Instance, model: Model) -> None:
        self.model, self._instance, self._oracle = model, instance, instance.completions
        self.column = np.full(len(instance.facilities), -1)
        """For each facility, its column in the model, or -1."""
        self.limit_rows: dict[int, Limit] = {}
        self.cover_rows, self.covered = _NONE, _NONE
        """The rows of the covers, and the client of each."""
        self.sets = Entries.of_sets([])
        """The members of each set: `major` is its row in the model, and `minor` a facility."""
        self._seen = set(self._oracle.limits)
        self._add_limits(self._oracle.limits)
        self.minimum_rows = self._add_minimums(self._oracle.minimums)

    @property
    def required(self) -> Indices:
        """The kept sites, and enough other facilities to meet the minimums."""
        return np.array(self._instance.required_sites(-self._instance.costs), dtype=np.intp)

    @property
    def idle(self) -> Indices:
        """The facilities with no column yet."""
        return np.flatnonzero(self.column < 0)

    def add_facilities(
        self, facilities: Indices, cost: Floats, more: Entries | None = None
    ) -> None:
        """Add columns. `more` holds their entries in the other rows, laid out like `sets`."""
        place = np.full(len(self.column), -1)
        place[facilities] = np.arange(len(facilities))
        row, column, value = (self.sets.joined(more) if more else self.sets).renumbered(place)
        entries = Entries(column, row, value).ordered()
        self.column[facilities] = self.model.add_columns(cost, 1, entries)

    def add_sets(self, sets: Entries, lower: Floats, upper: Floats, slack: int = -1) -> Indices:
        """Add a row for each set, and return the rows. Each also holds column `slack`, if given."""
        placed, lines = sets.renumbered(self.column), np.arange(len(lower))
        if slack >= 0:
            placed = placed.joined(Entries(lines, np.full_like(lines, slack), np.ones(len(lines))))
        rows = self.model.add_rows(lower, upper, placed.ordered())
        self.sets = self.sets.joined(sets._replace(major=rows[sets.major]))
        return rows

    def add_covers(self, clients: Indices, radii: Floats, slack: int = -1) -> None:
        everything = np.arange(len(self.column))
        for part in blocks(clients, len(everything)):
            near = reaches(self._instance.space.block(part, everything), radii[part, None])
            line, facility = np.nonzero(near)
            sets, one = Entries(line, facility, np.ones(len(line))), np.ones(len(part))
            rows = self.add_sets(sets, one, one * np.inf, slack)
            self.cover_rows = np.append(self.cover_rows, rows)
        self.covered = np.append(self.covered, clients)

    def separate_limits(self, y: Floats) -> int:
        """Add the matroid's limits that `y` breaks. Returns how many."""
        if limits := violated_limits(self._oracle, y, self._seen):
            self._add_limits(limits)
        return len(limits)

    def opening(self, values: Floats) -> Floats:
        """y, from the model's columns."""
        y = np.where(self.column < 0, 0, np.clip(values[self.column], 0, 1))
        return np.where(self._instance.kept, 1.0, y)

    def set_duals(self, duals: Floats) -> Floats:
        """For each facility, the sum of the duals of the sets that hold it."""
        row, facility, _ = self.sets.pick(self.sets.major < len(duals))
        return np.bincount(facility, duals[row], len(self.column)).astype(float)

    def cover_prices(self, duals: Floats) -> Floats:
        """For each client, the duals of its covers."""
        prices = np.maximum(duals[self.cover_rows], 0)
        return np.bincount(self.covered, prices, len(self._instance.clients)).astype(float)

    def _add_limits(self, limits: Sequence[Limit]) -> None:
        capacities = np.array([limit.capacity for limit in limits], dtype=float)
        sets = Entries.of_sets([limit.members for limit in limits])
        rows = self.add_sets(sets, np.full(len(limits), -np.inf), capacities)
        self.limit_rows |= dict(zip(rows.tolist(), limits, strict=True))

    def _add_minimums(self, minimums: Sequence[Minimum]) -> dict[int, Minimum]:
        if not minimums:
            return {}
        least = np.array([minimum.least for minimum in minimums], dtype=float)
        sets = Entries.of_sets([minimum.members for minimum in minimums])
        return dict(zip(self.add_sets(sets, least, least * np.inf).tolist(), minimums, strict=True))


def violated_covers(instance: Instance, radii: Floats, y: Floats, clients: Indices) -> Indices:
    """Choose a few of the `clients` whose covers `y` violates.

    Neighbours have nearly equal covers, so only the worst client near each open facility is taken.
    """
    support, pieces = np.flatnonzero(y), []
    if not support.size or not clients.size:
        return clients[:: 1 + len(clients) // 50]
    for part in blocks(clients, len(support)):
        table = instance.space.block(part, support)
        amount = reaches(table, radii[part, None]) @ y[support]
        short = amount < 1 - AMOUNT / 2
        part, table = part[short], table[short]
        nearest, distance = table.argmin(axis=1), table.min(axis=1)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            stretch = np.where(np.isinf(distance), np.inf, distance / radii[part])
        # Clients with no route to an open facility are spread over 50 groups of their own.
        nearest = np.where(np.isinf(distance), -1 - part % 50, nearest)
        pieces.append((part, nearest, amount[short], stretch))
    short, nearest, amount, stretch = map(np.concatenate, zip(*pieces, strict=True))
    order = np.lexsort((-np.round(np.minimum(stretch, 1e9), 6), np.round(amount, 6)))
    return np.sort(short[order[np.unique(nearest[order], return_index=True)[1]]])

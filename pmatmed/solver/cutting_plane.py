"""The paper's LP by cutting planes, for instances with many pairs.

It has the same optimum as the statement in reference.py, with a variable a facility in place of
one a pair (Benders decomposition; Duran-Mateluna, Ales and Elloumi, EJOR 2023). Estimated prices
say which facilities and cuts to start with. Each round adds the cuts that y breaks, and the
facilities whose reduced cost is negative; y is optimal when there are none of either.
"""

import numpy as np

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.oracle import Limit
from pmatmed.model.tolerances import AMOUNT, CUT, REDUCED_COST
from pmatmed.solver.highs import Model
from pmatmed.solver.master import COVER, Master
from pmatmed.solver.neighbours import Neighbours
from pmatmed.solver.prices import estimate_prices
from pmatmed.solver.program import fresh_limits
from pmatmed.solver.watch import Watch

# Rows come scaled, and Devex pricing needs no fresh weights each time that rows are added.
_OPTIONS = {
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_FIRST_TRUST = 0.04
_ROUNDS_BEFORE_BRACKETS = 2
_SHORT_ROW = 12
_NEARBY_SHARES = (0.5, 0.75, 1.25, 1.6)
_LONGEST_BASE = 3.0
"""No two points of a metric are farther apart, in the units of `Neighbours`."""


def solve_lp(instance: Instance, watch: Watch) -> Floats | None:
    """An optimal y of the LP of section 2.3, or None if there is none."""
    return CutSearch(instance, watch).solve()


class CutSearch:
    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._watch, self._oracle = watch, instance.oracle
        self._near = near = Neighbours(instance)
        bids, promising = estimate_prices(near, watch)
        longest = np.where(near.radii > 0, np.minimum(near.radii, _LONGEST_BASE), _LONGEST_BASE)
        self.master = master = Master(near, np.minimum(bids, longest), Model(**_OPTIONS))
        promising[0] = True
        master.add_facilities(np.flatnonzero(promising))
        master.add_limits([Limit(tuple(range(len(promising))), len(promising))], least=1)
        master.add_limits(self._oracle.limits)
        needy = np.flatnonzero(bids > near.radii)
        master.add_cuts(needy, np.full(len(needy), COVER))
        self._limits = set(self._oracle.limits)
        self._cuts: set[tuple[int, float]] = set()
        self._trust = np.full(len(bids), _FIRST_TRUST)

    def solve(self) -> Floats | None:
        master, round_ = self.master, 0
        while True:
            values, round_ = master.model.solve(self._watch), round_ + 1
            idle = master.idle
            if values is None:
                if not idle.size:
                    return None
                master.add_facilities(idle)
                continue
            reduced = master.reduced_costs()[idle]
            y, cuts = self.separate(values)
            wanted = idle[np.argsort(reduced, kind="stable")[: (reduced < -REDUCED_COST).sum()]]
            if not cuts and not wanted.size:
                return y
            if wanted.size:
                master.add_facilities(wanted[: max(50, len(y) - len(idle))])
            if round_ == _ROUNDS_BEFORE_BRACKETS and len(self._trust) < _SHORT_ROW * y.sum():
                self._bracket()
            used = np.count_nonzero(y)
            self._watch.tick(f"LP round {round_}: {cuts:,} cuts added, {used:,} facilities in use")

    def separate(self, values: Floats) -> tuple[Floats, int]:
        """The y of these columns, and how many rows that it breaks were added."""
        y, excess = self.master.read(values)
        clients, lengths = self._broken_cuts(y, excess)
        cuts = self._add_cuts(clients, lengths)
        self._trust[clients] = np.minimum(2 * self._trust[clients], 1e6)
        if limits := fresh_limits(self._oracle, y, self._limits):
            self.master.add_limits(limits)
        return y, cuts + len(limits)

    def add_nearby_cuts(self) -> None:
        """Cuts on both sides of each base, for a search that will stray from the LP's solution."""
        near, base = self._near, self.master.base
        clients = np.flatnonzero(near.demands > 0)
        self._bracket()
        for share in _NEARBY_SHARES:
            self._add_cuts(clients, np.minimum(base * share, near.radii)[clients])
        self._trust[:] = 1e6
        bound = np.flatnonzero(near.radii <= base * max(_NEARBY_SHARES))
        self._add_cuts(bound, np.full(len(bound), COVER))

    def _bracket(self) -> None:
        """Where many solutions tie, y would move on to the next of them for a cut or two a round.

        That happens when few clients share a facility. Their rows are short, so add them all: the
        cuts at the distances just below and just above each base.
        """
        near, base = self._near, self.master.base
        owner, length = near.owners(), near.lengths.data.astype(float)
        inside = length < base[owner]
        sparse = (np.bincount(owner[inside], minlength=len(base)) <= _SHORT_ROW) & (
            near.demands > 0
        )
        below, above = np.full(len(base), -np.inf), np.full(len(base), np.inf)
        np.maximum.at(below, owner[inside], length[inside])
        np.minimum.at(above, owner[~inside], length[~inside])
        for lengths in (below, above):
            clients = np.flatnonzero(sparse & np.isfinite(lengths))
            self._add_cuts(clients, lengths[clients])

    def _add_cuts(self, clients: Indices, lengths: Floats) -> int:
        cuts = [*zip(clients.tolist(), lengths.tolist(), strict=True)]
        fresh = np.array([cut not in self._cuts for cut in cuts], dtype=bool)
        self._cuts.update(cuts)
        if fresh.any():
            self.master.add_cuts(clients[fresh], lengths[fresh])
        return int(fresh.sum())

    def _broken_cuts(self, y: Floats, excess: Floats) -> tuple[Indices, Floats]:
        near, base = self._near, self.master.base
        gathered, owner, length, amount = self._gather(y)

        def cut(at: Floats) -> Floats:
            return at - np.bincount(owner, np.maximum(at[owner] - length, 0) * amount, len(at))

        uncovered, counted = np.isinf(gathered), cut(base) + excess
        best = np.where(uncovered, base, gathered)
        # A cut near the base has fewer entries, and is likelier to matter in the end.
        modest = np.clip(best, base / (1 + self._trust), base * (1 + self._trust))
        chosen = np.where(cut(modest) - counted > 100 * CUT * base, modest, best)
        broken = (cut(chosen) - counted > CUT * np.maximum(chosen, base)) & (near.demands > 0)
        clients = np.flatnonzero(broken | uncovered)
        return clients, np.where(uncovered, COVER, chosen)[clients]

    def _gather(self, y: Floats) -> tuple[Floats, Indices, Floats, Floats]:
        """Where each client has gathered a unit of y, or infinity; and the pairs that y opens."""
        near, count = self._near, len(self._trust)
        while True:
            table = near.lengths
            used = np.flatnonzero((y > 0)[table.indices])
            owner = np.searchsorted(table.indptr, used, side="right") - 1
            length, amount = table.data[used].astype(float), y[table.indices[used]]
            total = np.bincount(owner, amount * (length <= near.horizon[owner]), count)
            short = np.flatnonzero((total < 1 - AMOUNT / 2) & np.isfinite(near.horizon))
            if not short.size:
                break
            near.widen(short, 2 * near.horizon[short])
        order = np.lexsort((length, owner))
        owner, length, amount = owner[order], length[order], amount[order]
        running = np.append(0, np.cumsum(amount))
        enough = running[1:] - running[np.searchsorted(owner, owner)] >= 1 - AMOUNT / 2
        gathered = np.full(count, np.inf)
        np.minimum.at(gathered, owner[enough], length[enough])
        return gathered, owner, length, amount

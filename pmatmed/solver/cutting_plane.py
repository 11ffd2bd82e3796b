"""The paper's LP by Benders decomposition, for instances with many pairs.

It has the same optimum as the statement in reference.py, with a variable a facility in place of
one a pair (Duran-Mateluna, Ales and Elloumi, EJOR 2023). Each round solves the master problem, adds
the cuts that its y violates, and adds the facilities whose reduced cost is negative. y is optimal
when there are none of either.
"""

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import LENGTH, REDUCED_COST, SOLVER
from pmatmed.solver.covering import Covering
from pmatmed.solver.highs import Model
from pmatmed.solver.master import Master
from pmatmed.solver.program import LpResult
from pmatmed.solver.progress import Progress
from pmatmed.solver.restricted import violated_covers
from pmatmed.solver.scaling import scale
from pmatmed.solver.separation import InOut, Separation, Stabiliser, TrustRegion
from pmatmed.solver.start import find_start

# Rows come scaled, and Devex pricing needs no fresh weights each time that rows are added.
_QUICK = {"simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 1}
_CAREFUL = {"dual_feasibility_tolerance": SOLVER}
_STEEPEST_EDGE = {"simplex_dual_edge_weight_strategy": 2}
_MANY_PIVOTS = 500
"""After a round with more pivots than this, switch to steepest edge, which halves them."""
_FEW_FACILITIES = 400
"""With grouped clients and up to this many facilities, all get a column from the start."""
_MIN_NEW_COLUMNS = 50
"""A round may add this many columns, or double their number if that is more."""
_COVERS_A_FACILITY = 4
"""The master starts with at most this many covers for each facility that may open."""
_FULL_PRICING_EVERY = 12
"""How often the facilities that are not admitted are priced, which takes a pass over all pairs."""
_ROUNDS_OF_DROPPING = 40
"""No cut is deleted after this many rounds, so that the method cannot cycle."""
_ROUNDS_BEFORE_BRACKETS = 2
_SHORT_ROW = 12
"""A client with at most this many facilities inside its base bid gets bracketing cuts."""
_WARM_START_RISE = 0.015
"""A sweep reuses its cuts until the optimum has risen by this share."""
_NEARBY_SHARES = (0.5, 0.75, 1.25, 1.6)
"""The integer search starts with cuts at these multiples of each base bid."""
_MAX_NEARBY_COVERS = 3000


def solve_lp(instance: Instance, progress: Progress, known_cost: float | None = None) -> LpResult:
    return Benders(instance, progress, known_cost).solve()


class Benders:
    def __init__(
        self, instance: Instance, progress: Progress, known_cost: float | None = None
    ) -> None:
        """If `known_cost` is given, scale the objective by it and use HiGHS's careful settings."""
        instance = instance.linear()
        self.instance, self._progress, self._round = instance, progress, 0
        self._optima: list[float] = []
        self._stale_covers = 0
        """How many of the master's covers were added under earlier, wider radii."""
        scaled = scale(instance, known_cost)
        start = find_start(instance, scaled, progress)
        model = Model(**(_QUICK if known_cost is None else _CAREFUL))
        self.master = master = Master(instance, model, scaled, start.near, start.base, start.group)
        self.separation = Separation(master, instance.space)
        self._grouped = start.grouped
        self._stabiliser: Stabiliser = (
            InOut(self.separation, start.opening) if start.grouped else TrustRegion(self.separation)
        )
        first, admitted = start.opening > 0, start.near.admitted
        first[master.required] = True
        all_at_once = start.grouped and len(admitted) <= _FEW_FACILITIES
        first[admitted if all_at_once else admitted[:1]] = True
        master.add_columns(np.flatnonzero(first))
        most = _COVERS_A_FACILITY * max(1, instance.oracle.full_rank)
        master.add_covers(start.binding[:: 1 + len(start.binding) // most], instance.radii)

    @property
    def can_warm_start(self) -> bool:
        """Whether the last optimum is near the first. Otherwise a fresh start is quicker."""
        return bool(self._optima) and self._optima[-1] <= self._optima[0] * (1 + _WARM_START_RISE)

    def tighten(self, instance: Instance) -> None:
        """Switch to `instance`, which differs only by smaller radii. Cuts and basis are kept."""
        self.instance, self._stale_covers = instance.linear(), len(self.master.covered)
        self.separation.radii = self.master.scaled.lengths(self.instance.radii)

    def solve(self) -> LpResult:
        master, retried, first = self.master, False, self._round
        while True:
            self._round += 1
            if (values := master.model.solve(self._progress)) is None:
                if (feasible := self._feasibility()).y is None:
                    return feasible
                if retried:
                    raise SolverError("HiGHS found no solution to a program that has one.")
                master.add_columns(np.intersect1d(np.flatnonzero(feasible.y), master.idle))
                retried = True
                continue
            if master.model.pivots > _MANY_PIVOTS:
                master.model.set(**_STEEPEST_EDGE)
            duals, objective = master.model.duals(), master.model.objective
            bids = master.dual_bids(duals)
            entering = self._price_admitted(duals, bids)
            slacks = master.model.slacks()
            y, cuts = self.separate(values)
            if not (cuts or entering.size) or self._round % _FULL_PRICING_EVERY == 0:
                entering = np.append(entering, self._price_others(duals, bids))
            if not (cuts or entering.size):
                self._optima.append(objective)
                return LpResult(y, master.prices(duals, bids))
            if self._round - first < _ROUNDS_OF_DROPPING and master.drop_slack_cuts(slacks):
                self.separation.forget()
            if entering.size:
                master.add_columns(entering)
            if self._round == _ROUNDS_BEFORE_BRACKETS and len(bids) < _SHORT_ROW * y.sum():
                self._bracket()
            used = np.count_nonzero(y)
            self._progress.tick(
                f"LP round {self._round}: {cuts:,} cuts added, {used:,} facilities in use"
            )

    def separate(self, values: Floats, *, stabilised: bool = True) -> tuple[Floats, int]:
        """Add the cuts that the master's solution violates. Returns its y, and how many."""
        master, separation, instance = self.master, self.separation, self.instance
        y = master.opening(values)
        short = master.clients[:0]
        if instance.space.missing_routes or np.isfinite(instance.radii).any():
            # Whether a radius is met is decided on the true lengths.
            doubtful = separation.unit_lengths(y) >= separation.radii * (1 - 10 * LENGTH)
            short = violated_covers(instance, instance.radii, y, np.flatnonzero(doubtful))
            # Skip the covers that the master holds already, or the loop would never end.
            short = np.setdiff1d(short, master.covered[self._stale_covers :])
            master.add_covers(short, instance.radii)
        stabiliser = self._stabiliser if stabilised else None
        cuts = separation.separate(y, master.excess(values), stabiliser)
        return y, cuts + len(short) + master.separate_limits(y)

    def reduced_costs(self) -> Floats:
        """After `solve`: the least by which opening each facility raises the objective."""
        master, duals = self.master, self.master.model.duals()
        bids = master.dual_bids(duals)
        reduced = master.reduced_costs(duals, bids)
        outside, earnings, _ = self._outside_earnings(bids)
        reduced[outside] -= earnings
        return reduced

    def add_nearby_cuts(self) -> None:
        """Add cuts on both sides of each base bid, which branch and bound is likely to need."""
        master, separation = self.master, self.separation
        self._bracket()
        paying = master.by_group(master.base) > 0
        for share in _NEARBY_SHARES:
            separation.add(paying, separation.allowed(master.base * share))
        near_radius = np.flatnonzero(separation.radii <= master.base * max(_NEARBY_SHARES))
        fresh = np.setdiff1d(near_radius, master.covered)
        master.add_covers(fresh[:: 1 + len(fresh) // _MAX_NEARBY_COVERS], self.instance.radii)

    def _bracket(self) -> None:
        """Add the cuts at the distances just below and just above each client's base bid.

        When few clients share a facility, many solutions tie, and each round would cut off only
        one of them. These cuts have few entries then, so adding them all at once is quicker.
        """
        if self._grouped:
            return
        master, pairs = self.master, self.master.near.pairs
        starts, ends = master.near.below(master.clients, master.base)
        short = (ends - starts <= _SHORT_ROW) & (master.scaled.weights > 0)
        length = np.append(pairs.length, 0)
        has_next = np.append(pairs.client, -1)[ends] == master.clients
        self.separation.add(short & (ends > starts), length[ends - 1])
        self.separation.add(short & has_next, self.separation.allowed(length[ends]))

    def _price_admitted(self, duals: Floats, bids: Floats) -> Indices:
        """The admitted facilities that should get a column, best first."""
        master = self.master
        idle = master.near.admitted[master.column[master.near.admitted] < 0]
        if not idle.size:
            return idle
        reduced = master.reduced_costs(duals, bids)[idle]
        most = max(_MIN_NEW_COLUMNS, (master.column >= 0).sum())
        count = min((reduced < -REDUCED_COST).sum(), most)
        return idle[np.argsort(reduced, kind="stable")[:count]]

    def _price_others(self, duals: Floats, bids: Floats) -> Indices:
        """Price the facilities that are not admitted, and take the best near each group."""
        master = self.master
        outside, earnings, home = self._outside_earnings(bids)
        if not outside.size:
            return outside
        reduced = (master.scaled.costs - master.set_duals(duals))[outside] - earnings
        order = np.argsort(reduced, kind="stable")[: (reduced < -REDUCED_COST).sum()]
        return outside[order[np.unique(home[order], return_index=True)[1]]]

    def _outside_earnings(self, bids: Floats) -> tuple[Indices, Floats, Indices]:
        """The facilities not admitted, what each earns, and the group of its nearest client."""
        master, space = self.master, self.instance.space
        outside = np.setdiff1d(np.arange(space.facilities), master.near.admitted, True)
        earnings, home = np.empty(len(outside)), np.empty_like(outside)
        limits = bids[:, None] * master.scaled.length
        for part in blocks(np.arange(len(outside)), space.clients):
            self._progress.tick()
            table = space.block(master.clients, outside[part])
            home[part] = master.group[table.argmin(axis=0)]
            gain = np.maximum(np.subtract(limits, table, out=table), 0, out=table)
            earnings[part] = master.scaled.weights @ gain / master.scaled.length
        return outside, earnings, home

    def _feasibility(self) -> LpResult:
        """Solve the feasibility problem: the master may be infeasible only for lack of columns."""
        covered, no_facilities = np.unique(self.master.covered), self.master.idle[:0]
        return Covering(self.instance, self._progress).start_from(covered, no_facilities).solve()

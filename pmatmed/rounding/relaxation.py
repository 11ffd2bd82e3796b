"""The LP relaxation (section 2.3), solved and certified: line 0 of the paper's algorithm 2."""

from dataclasses import dataclass, replace

import numpy as np

from pmatmed.errors import Infeasible, SolverError
from pmatmed.model.arrays import Floats, FrozenArrays, Indices, blocks, weighted_sum
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, GAP, PROOF, SOLVER, reaches, tie_order
from pmatmed.rounding.certificate import Certificate, certify, refute
from pmatmed.solver.covering import Covering
from pmatmed.solver.engine import Engine, cutting_plane_engine
from pmatmed.solver.program import LpResult
from pmatmed.solver.progress import Progress


@dataclass(frozen=True, eq=False)
class Shares(FrozenArrays):
    """The non-zero x_ij, by client and then nearest facility first."""

    client: Indices
    facility: Indices
    amount: Floats
    distance: Floats

    def of(self, client: int) -> slice:
        """The slice of the arrays that holds one client's entries."""
        start, end = np.searchsorted(self.client, [client, client + 1])
        return slice(int(start), int(end))


@dataclass(frozen=True, eq=False)
class Relaxation(FrozenArrays):
    y: Floats
    x: Shares
    lp_distance: Floats
    """C̄_j, the average distance that the LP sends each client."""
    unit_radius: Floats
    """ρ_j, the least distance from each client within which y opens a whole facility."""
    value: float
    certificate: Certificate

    @property
    def bound(self) -> float:
        """No solution that meets every radius costs less, whatever the solver says."""
        return self.certificate.bound

    @property
    def certified(self) -> bool:
        """Whether the bound shows that `value` is the LP's optimum."""
        return abs(self.value - self.bound) <= PROOF * self.bound


class CertifiedInfeasible(Infeasible):
    """`Infeasible`, with the prices that prove it."""

    def __init__(self, certificate: Certificate) -> None:
        super().__init__(
            "The LP is infeasible: the facilities that may open cannot serve every client "
            "within its radius, not even in fractions."
        )
        self.certificate = certificate


def solve_relaxation(instance: Instance, engine: Engine, progress: Progress) -> Relaxation:
    """Solve the LP, and again more carefully while its certificate leaves a gap.

    Each attempt is scaled by the best value so far. If the gap stays, the result is not
    `certified`. Raises `CertifiedInfeasible` if the LP has no solution.
    """
    best: Relaxation | None = None
    known_cost, setbacks = None, 0
    while True:
        try:
            found = _checked(instance, engine.lp(instance, progress, known_cost), best)
        except SolverError:
            # Extreme costs may have caused the failure, so fall back on a program without costs.
            found = best or _checked(instance, Covering(instance, progress).solve(), None)
        if best and found.value > best.value / 2:
            setbacks += 1
        # Accept a first attempt only if its gap is far below what counts as certified.
        settled = found.certified and (best or found.value <= found.bound * (1 + GAP))
        best = found
        if settled or setbacks > 1:
            return best
        progress.tick("The LP's value leaves a gap to its bound; solving it again more carefully")
        known_cost = float(instance.added_costs @ best.y) + _travel(instance, best.x)
        if setbacks:
            engine = cutting_plane_engine()


def _checked(instance: Instance, answer: LpResult, known: Relaxation | None) -> Relaxation:
    """Verify the solver's answer, then keep the lower value and higher bound of it and `known`."""
    if answer.y is None:
        if proof := refute(instance, answer.prices):
            raise CertifiedInfeasible(proof)
        raise SolverError("HiGHS called the LP infeasible, but its prices do not prove that.")
    found = relaxation_from(instance, answer.y, answer.prices)
    if known is None:
        return found
    certificate = max(found.certificate, known.certificate, key=lambda proof: proof.bound)
    return replace(min(found, known, key=lambda lp: lp.value), certificate=certificate)


def relaxation_from(instance: Instance, y: Floats, prices: Floats | None = None) -> Relaxation:
    """The best x for a feasible y. The solver's own x is arbitrary for a client with no demand."""
    y = np.where(np.abs(y - np.round(y)) <= SOLVER, np.abs(np.round(y)), y)
    y[instance.kept] = 1
    count = len(instance.clients)
    x = nearest_first(instance, y, np.arange(count))
    lp_distance = np.bincount(x.client, x.amount * x.distance, count).astype(float)
    unit_radius = np.zeros(count)
    np.maximum.at(unit_radius, x.client, x.distance)
    if not reaches(unit_radius, instance.radii).all():
        raise SolverError("The solver's y leaves a client without a whole facility in reach.")
    value = float(instance.costs @ y) + _travel(instance, x)
    certificate = certify(instance, np.zeros(count) if prices is None else prices)
    return Relaxation(y, x, lp_distance, unit_radius, value, certificate)


def _travel(instance: Instance, x: Shares) -> float:
    paid = np.bincount(x.client, x.amount * instance.trip_costs(x.distance), len(instance.clients))
    return weighted_sum(instance.demands, paid.astype(float))


def prefer_own(instance: Instance, lp: Relaxation, centres: Indices, owner: Indices) -> Relaxation:
    """Recompute the centres' x so that, among equally near facilities, each takes its own first."""
    redone = nearest_first(instance, lp.y, centres, owner)
    kept = ~np.isin(lp.x.client, centres)
    columns = [
        np.concatenate([old[kept], new])
        for old, new in zip(vars(lp.x).values(), vars(redone).values(), strict=True)
    ]
    order = np.argsort(columns[0], kind="stable")
    return replace(lp, x=Shares(*(column[order] for column in columns)))


def nearest_first(
    instance: Instance, y: Floats, clients: Indices, owner: Indices | None = None
) -> Shares:
    """The best x for `y`: each client takes from its nearest facilities until it has one unit."""
    support = np.flatnonzero(y)
    if y.sum() < 1 - AMOUNT:
        raise SolverError("The solver's y opens less than one facility in all.")
    pieces = []
    for rows in blocks(clients, len(support)):
        distances = instance.space.block(rows, support)
        foreign = None if owner is None else owner[support] != rows[:, None]
        order = tie_order(distances, foreign)
        offered = y[support][order]
        after = np.cumsum(offered, axis=1)
        before = after - offered
        row, place = np.nonzero(before < 1 - AMOUNT)
        last = after[row, place] >= 1 - AMOUNT
        amount = np.where(last, 1 - before[row, place], offered[row, place])
        column = order[row, place]
        pieces.append((rows[row], support[column], amount, distances[row, column]))
    return Shares(*(np.concatenate(column) for column in zip(*pieces, strict=True)))

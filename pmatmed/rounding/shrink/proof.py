"""The five claims of the argument, evaluated on a run from its radii and the instance alone."""

from collections.abc import Iterator

import numpy as np

from pmatmed.model.arrays import Flags, Floats, weighted_sum
from pmatmed.model.tolerances import AMOUNT, LENGTH, PROOF, within
from pmatmed.model.wording import exponent, promised
from pmatmed.rounding.check import Check, Claim, compare, count
from pmatmed.rounding.common_checks import lp_checks, opened_checks, outside_matroid, route_check
from pmatmed.rounding.shrink.record import ShrinkRun


def check_proof(run: ShrinkRun) -> tuple[Check, ...]:
    """Evaluate every claim. Where the distances are not a metric, the last three may fail."""
    pairs = _Pairs(run)
    return (
        *lp_checks(run),
        *_stays_in_p(run, pairs),
        *_ends(run, pairs),
        *_promises(run),
        *route_check(run),
        *_radius(run),
        *_cost(run),
    )


class _Pairs:
    """The client-facility pairs within the first circles, measured afresh. Circles only shrink."""

    def __init__(self, run: ShrinkRun) -> None:
        self._run, self.count = run, len(run.instance.clients)
        limits = run.rounds[0].circles.radii * (1 + LENGTH)
        routes = run.instance.space.near(np.arange(self.count), limits, np.flatnonzero(run.lp.y))
        self.client, self.facility, self.distance = map(np.concatenate, zip(*routes, strict=True))

    def circle(self, radii: Floats) -> Flags:
        return within(self.distance, radii[self.client])

    def inside(self, radii: Floats) -> Flags:
        return ~within(radii[self.client], self.distance)

    def held(self, y: Floats, chosen: Flags) -> Floats:
        return np.bincount(self.client, y[self.facility] * chosen, self.count).astype(float)

    def value(self, y: Floats, radii: Floats) -> float:
        """V(y), with the instance's own power, whatever the rounding priced by."""
        instance, inside = self._run.instance, self.inside(radii)

        def price(lengths: Floats) -> Floats:
            return instance.trip_costs(self._run.rule.priced_as(lengths))

        paid = y[self.facility] * inside * price(self.distance)
        near = np.bincount(self.client, paid, self.count)
        lacking = 1 - self.held(y, inside)
        trips = near + np.where(lacking <= AMOUNT, 0, lacking) * price(radii)
        return float(instance.costs @ np.maximum(y, instance.kept) + instance.demands @ trips)


def _stays_in_p(run: ShrinkRun, pairs: _Pairs) -> Iterator[Check]:
    """Claim 1: V never rises, and each y lies in P both before and after its round's shrinking."""
    values = [pairs.value(round_.y, round_.circles.radii) for round_ in run.rounds]
    words = "the circles' price starts within the LP value"
    claim = Claim("v-start", "circles", "Claim 1", words, "V(y) ≤ LP", costs=True)
    yield from compare(claim, values[0], run.lp.value)

    if run.instance.power != 1:
        reported = np.array([round_.value for round_ in run.rounds])
        wrong = np.abs(reported - values) > PROOF * np.array(values)
        yield from count("priced", "circles", "Claim 1", "V prices by the instance's power", wrong)

    shared = outside = 0
    for number, round_ in enumerate(run.rounds):
        radii, anchors = round_.circles.radii, round_.anchors
        held = pairs.facility[pairs.circle(radii) & np.isin(pairs.client, anchors)]
        shared += len(held) - len(np.unique(held))
        outside += outside_matroid(run, round_.y)
        for later in run.rounds[number : number + 2]:
            outside += (pairs.held(later.y, pairs.inside(radii)) > 1 + AMOUNT).sum()
            outside += (pairs.held(later.y, pairs.circle(radii))[anchors] < 1 - AMOUNT).sum()
    yield from count("apart", "anchors", "Claim 1", "no two anchors' circles meet", shared)
    yield from count("in-p", "rounds", "Claim 1", "y stays in P", outside)
    words = "V never rises"
    claim = Claim("v-falls", "rounds", "Claim 1", words, "V(new y) ≤ V(old y)", costs=True)
    yield from compare(claim, np.array(values[1:]), np.array(values[:-1]))


def _ends(run: ShrinkRun, pairs: _Pairs) -> Iterator[Check]:
    """Claim 2: the rounds end, at an integral and independent y."""
    sizes = np.array([pairs.circle(round_.circles.radii).sum() for round_ in run.rounds])
    fractional = np.array([(round_.y % 1).any() for round_ in run.rounds[1:]], dtype=bool)
    words = "each fractional corner takes a facility out of some circle"
    claim = Claim("progress", "rounds", "Claim 2", words, "Σ|K| after < Σ|K| before", True)
    yield from compare(claim, sizes[1:][fractional], sizes[:-1][fractional])
    last, opening = run.rounds[-1], run.rounded.opening(run.instance)
    still_inside = pairs.held(last.y, pairs.inside(last.circles.radii)) > AMOUNT
    differs = np.maximum(last.y, run.instance.kept) != opening
    words = "it ends in a whole y, with nothing open strictly inside any circle"
    yield from count("ends", "rounds", "Claim 2", words, still_inside.sum() + differs.sum())
    yield from opened_checks(run, "rounds", "Claim 2")


def _promises(run: ShrinkRun) -> Iterator[Check]:
    """Claim 3: a client that was ever an anchor has an open facility within R + h(R)."""
    anchors = np.array([tenure.client for tenure in run.tenures])
    radii = np.array([tenure.radius for tenure in run.tenures])
    words = "an anchor's promise is passed on"
    claim = Claim("promise", "rounds", "Claim 3", words, "d(j, S) ≤ R_j + h(R_j)")
    bounds = radii + run.rule.detour(radii)
    yield from compare(claim, run.rounded.distance[anchors], bounds, anchors)


def _radius(run: ShrinkRun) -> Iterator[Check]:
    """Claim 4: the radius bound."""
    trips, factor = run.rounded.distance, run.variant.guarantee.radius
    clients, words = np.arange(len(trips)), "every trip is within its factor of the first circle"
    claim = Claim("first-circle", "result", "Claim 4", words, f"d(k, S) ≤ {promised(factor)}·ρ_k")
    yield from compare(claim, trips, factor * run.lp.unit_radius, clients)
    words = "every client is within its factor of its radius"
    claim = Claim("radius", "result", "Claim 4", words, f"d(k, S) ≤ {promised(factor)}·r_k")
    yield from compare(claim, trips, factor * run.instance.radii, clients)


def _cost(run: ShrinkRun) -> Iterator[Check]:
    """Claim 5: the cost bound."""
    instance, rounded, value = run.instance, run.rounded, run.lp.value
    factor, powered = run.variant.stretch(instance.power), instance.power != 1
    lengths = run.rule.priced_as(run.rounds[-1].circles.radii)
    words = "every trip is within its factor of the price of the last circle"
    claim = Claim("last-circle", "result", "Claim 5", words, f"d(k, S) ≤ {promised(factor)}·p(R_k)")
    yield from compare(claim, rounded.distance, factor * lengths, np.arange(len(lengths)))

    def cost_with(trips: Floats) -> float:
        travel = weighted_sum(instance.demands, instance.trip_costs(trips))
        return float(instance.costs[rounded.open].sum()) + travel

    raised = exponent(instance.power)
    words = "the LP pays for the open facilities and the last circles"
    claim = Claim(
        "v-end", "result", "Claim 5", words, f"f(S) + Σ a_k·p(R_k){raised} ≤ LP", costs=True
    )
    yield from compare(claim, cost_with(lengths), value)
    if powered:
        words = "the LP pays for the open facilities and the trips, divided by their factor"
        formula = f"f(S) + Σ a_k·(d(k, S)/{promised(factor)}){raised} ≤ LP"
        claim = Claim("trips", "result", "Claim 5", words, formula, costs=True)
        yield from compare(claim, cost_with(rounded.distance / factor), value)
    words = "the cost is within its factor of the LP value"
    formula = f"cost ≤ {promised(factor)}{raised}·LP"
    bound = run.variant.guarantee_under(instance.power).cost * value
    yield from compare(
        Claim("cost", "result", "Claim 5", words, formula, costs=True), rounded.cost, bound
    )

"""The smallest change to one radius, one capacity or one minimum that makes an LP feasible.

A change is measured by its size: the length added to a radius, or a number of facilities.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pmatmed.analysis.infeasibility import Diagnosis, unit_words
from pmatmed.model.arrays import Floats, frozen
from pmatmed.model.capacities import Capacity, capacities, oracle_raised
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Minimum
from pmatmed.model.radii import RadiusRule
from pmatmed.model.tolerances import within
from pmatmed.model.wording import at_least
from pmatmed.rounding.certificate import refute
from pmatmed.solver.covering import Covering
from pmatmed.solver.progress import Progress

Quote = Callable[[str], str]

LOOKING = "Looking for one radius or one capacity that would be enough…"
_REMEMBERED = 8
"""How many recent certificates of infeasibility are tried before the solver is called."""


class RadiusFix(NamedTuple):
    client: int
    radius: float

    def words(self, instance: Instance, quote: Quote) -> str:
        return (
            f"the radius of {quote(instance.clients[self.client].id)} from "
            f"{instance.radii[self.client]:.6g} to {at_least(self.radius)}"
            f"{unit_words(instance, quote)}"
        )


class CapacityFix(NamedTuple):
    capacity: Capacity
    by: int

    def words(self, quote: Quote) -> str:
        kind, name, size, _ = self.capacity
        what = {
            "total": "the limit on all facilities",
            "group": f"the capacity of {quote(name)}",
            "slot": f"the number of slots like {quote(name)}",
        }
        return f"{what[kind]} from {size:,} to {size + self.by:,}"


class MinimumFix(NamedTuple):
    minimum: Minimum
    to: int

    def words(self, quote: Quote) -> str:
        return (
            f"the minimum of {quote(self.minimum.name)} from {self.minimum.least:,} to {self.to:,}"
        )


@dataclass(frozen=True)
class LocalFixes:
    """Each fix is enough alone. None means that no single change of that kind is enough."""

    radius: RadiusFix | None
    capacity: CapacityFix | None
    minimum: MinimumFix | None = None

    def words(self, instance: Instance, quote: Quote = shown) -> str:
        words = self._raising(instance, quote)
        if self.minimum:
            return f"{words} It is enough to lower {self.minimum.words(quote)}."
        return f"{words} No single lower minimum is enough." if instance.oracle.minimums else words

    def _raising(self, instance: Instance, quote: Quote) -> str:
        radius = self.radius and self.radius.words(instance, quote)
        capacity = self.capacity and self.capacity.words(quote)
        if radius and capacity:
            return f"The smallest single fixes are to raise {radius}, or else {capacity}."
        no_capacity = (
            "No single capacity is enough"
            if capacities(instance)
            else "This matroid has no capacity to raise"
        )
        if radius:
            return f"The smallest single fix is to raise {radius}. {no_capacity}."
        why = "whichever grows, someone is still left out"
        if capacity:
            return f"The smallest single fix is to raise {capacity}. No single radius does: {why}."
        return f"{no_capacity}, and no single radius is enough: {why}."


def local_fixes(instance: Instance, diagnosis: Diagnosis, progress: Progress) -> LocalFixes:
    """Find each kind of fix. Ties go to the first client or group."""
    trials = _Trials(diagnosis, progress)
    radius = _least_radius(instance, diagnosis, trials)
    capacity = _least_capacity(instance, diagnosis, trials)
    return LocalFixes(radius, capacity, _least_minimum(instance, diagnosis, trials))


class _Trials:
    """Tests changed copies of one instance for feasibility.

    Prices that refute one copy mostly refute the next, which is far quicker to check than to solve.
    """

    def __init__(self, diagnosis: Diagnosis, progress: Progress) -> None:
        proof, self.progress = diagnosis.certificate, progress
        self._refutations: deque[Floats] = deque([proof.prices], _REMEMBERED)
        self._active_set = np.flatnonzero(proof.prices), proof.chosen

    def feasible(self, changed: Instance) -> bool:
        self.progress.tick()
        if any(refute(changed, prices) for prices in self._refutations):
            return False
        covering = Covering(changed, self.progress).start_from(*self._active_set)
        y, prices = covering.solve()
        self._active_set = covering.active_set()
        if y is None:
            self._refutations.appendleft(prices)
        return y is not None

    def first_feasible(self, count: int, changed: Callable[[int], Instance]) -> int | None:
        """The first k < `count` for which `changed(k)` is feasible. Changes must grow with k."""
        low, high = 0, count - 1
        if not count or not self.feasible(changed(high)):
            return None
        while low < high:
            # The answer is usually small, so the steps double until one is enough.
            middle = min(2 * low, (low + high) // 2)
            low, high = (low, middle) if self.feasible(changed(middle)) else (middle + 1, high)
        return high


def _least_radius(instance: Instance, diagnosis: Diagnosis, trials: _Trials) -> RadiusFix | None:
    """Try only the diagnosis's clients: their conflict stands whatever the others' radii are."""
    if len(diagnosis.unreachable) > 1:
        return None
    best, least = None, np.inf
    everything = np.arange(len(instance.facilities))
    for client in diagnosis.clients:
        trials.progress.tick("Looking for one radius that is enough")
        now = instance.radii[client]
        lengths = np.unique(instance.space.block(np.array([client]), everything))
        lengths = lengths[~within(lengths, now) & ~within(now + least, lengths)]
        found = trials.first_feasible(len(lengths), partial(_widened, instance, client, lengths))
        if found is not None:
            best, least = RadiusFix(client, float(lengths[found])), lengths[found] - now
    return best


def _widened(instance: Instance, client: int, lengths: Floats, place: int) -> Instance:
    radii = instance.radii.copy()
    radii[client] = lengths[place]
    return replace(instance, radius_rule=RadiusRule(), base_radii=frozen(radii))


def _least_capacity(
    instance: Instance, diagnosis: Diagnosis, trials: _Trials
) -> CapacityFix | None:
    """Try only capacities that overlap a binding limit, and slots that a kept site may take."""
    in_the_way = {facility for limit in diagnosis.limits for facility in limit.members}
    if instance.matroid["type"] == "transversal":
        in_the_way.update(np.flatnonzero(instance.kept).tolist())
    best = None
    for capacity in capacities(instance):
        if in_the_way.isdisjoint(capacity.members):
            continue
        trials.progress.tick("Looking for one capacity that is enough")
        most = best.by - 1 if best else len(capacity.members) - capacity.size
        found = trials.first_feasible(max(0, most), partial(_raised, instance, capacity))
        if found is not None:
            best = CapacityFix(capacity, found + 1)
    return best


def _raised(instance: Instance, capacity: Capacity, place: int) -> Instance:
    return replace(instance, oracle=oracle_raised(instance, capacity, place + 1))


def _least_minimum(instance: Instance, diagnosis: Diagnosis, trials: _Trials) -> MinimumFix | None:
    """Try only the diagnosis's minimums: its conflict stands whatever the others are."""
    in_the_way, best = {minimum.name for minimum in diagnosis.minimums}, None
    for minimum in instance.oracle.minimums:
        if minimum.name in in_the_way:
            most = min(minimum.least, best.minimum.least - best.to - 1) if best else minimum.least
            found = trials.first_feasible(most, partial(_lowered, instance, minimum))
            best = best if found is None else MinimumFix(minimum, minimum.least - found - 1)
    return best


def _lowered(instance: Instance, minimum: Minimum, place: int) -> Instance:
    oracle, lower = instance.oracle, minimum._replace(least=minimum.least - place - 1)
    minimums = [lower if each is minimum else each for each in oracle.minimums]
    return replace(instance, oracle=LaminarOracle(oracle.size, oracle.limits, minimums))

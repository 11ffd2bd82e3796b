"""The rules of the two shrinking variants: when a circle displaces another, and what it costs."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.powers import raised
from pmatmed.model.tolerances import LENGTH, first_smallest
from pmatmed.rounding.relaxation import Relaxation
from pmatmed.rounding.variants import Variant


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    """A circle of radius R displaces one of radius R′ when size(R′) > threshold(R)."""

    power: float = 1
    """The instance's power. It changes prices alone: circles keep their true lengths."""

    def price(self, lengths: Floats) -> Floats:
        """What the objective V charges for a trip of each length."""
        return raised(self.priced_as(lengths), self.power)

    @abstractmethod
    def size(self, radii: Floats) -> Floats: ...

    @abstractmethod
    def threshold(self, radii: Floats) -> Floats: ...

    @abstractmethod
    def priced_as(self, lengths: Floats) -> Floats:
        """p: for each length, the length whose cost is its price."""

    @abstractmethod
    def detour(self, radii: Floats) -> Floats:
        """h: the most that all later displacements add to the trip of an anchor of this radius."""


@dataclass(frozen=True)
class Ratio(Rule):
    """`shrink-tight`: R displaces R′ when R′ > qR."""

    q: float

    def size(self, radii: Floats) -> Floats:
        return radii

    def threshold(self, radii: Floats) -> Floats:
        return self.q * radii * (1 + LENGTH)

    def priced_as(self, lengths: Floats) -> Floats:
        return lengths

    def detour(self, radii: Floats) -> Floats:
        return 2 * radii / (self.q - 1)


@dataclass(frozen=True)
class Levels(Rule):
    """`shrink`: lengths round up to levels e^(n + θ), and a lower level displaces a higher."""

    theta: float

    def size(self, radii: Floats) -> Floats:
        """Each radius's level n. The best θ puts a length exactly on a level, hence `LENGTH`."""
        with np.errstate(divide="ignore"):
            return np.ceil(np.log(radii) - self.theta - LENGTH)

    def threshold(self, radii: Floats) -> Floats:
        return self.size(radii)

    def rounded_up(self, lengths: Floats) -> Floats:
        """U: each length, rounded up to the next level."""
        return np.exp(self.size(lengths) + self.theta)

    def priced_as(self, lengths: Floats) -> Floats:
        return (lengths + math.e * self.detour(lengths)) / Variant("shrink").stretch(self.power)

    def detour(self, radii: Floats) -> Floats:
        return 2 * self.rounded_up(radii) / (math.e - 1)


def rule_for(variant: Variant, instance: Instance, lp: Relaxation) -> Rule:
    power, weights = instance.power, instance.demands[lp.x.client] * lp.x.amount
    if variant.used_epsilon:
        return Ratio(1 + 2 / variant.used_epsilon, power=power)
    return Levels(_best_theta(weights, lp.x.distance, power), power=power)


def _best_theta(weights: Floats, lengths: Floats, power: float) -> float:
    """The θ with the least Σ weight·U(length)^power, which puts one of the lengths on a level.

    A length whose logarithm has the fractional part φ rounds up by e^(θ - φ) if φ ≤ θ, and by e
    times that otherwise.
    """
    paid = weights * raised(lengths, power)
    if not (counted := paid > 0).any():
        return 0.0
    phases = np.log(lengths[counted]) % 1
    order = np.argsort(phases, kind="stable")
    passed = np.cumsum((paid[counted] * np.exp(-power * phases))[order])
    totals = np.empty(len(phases))
    totals[order] = np.exp(power * phases[order]) * (passed + math.e**power * (passed[-1] - passed))
    return float(phases[first_smallest(totals)])

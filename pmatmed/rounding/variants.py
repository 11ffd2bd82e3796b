"""The table of variants: each one's algorithm, guarantee and allowed ε.

`Variant.algorithm` names two folders: rounding/NAME, which computes, and explain/NAME, which shows.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

import numpy as np

from pmatmed.errors import InputError
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance

DEFAULT_EPSILON = 0.25


class Guarantee(NamedTuple):
    """No client travels over `radius` times its radius; the cost is at most `cost` times the LP."""

    radius: float
    cost: float


class _Epsilons(NamedTuple):
    usual: tuple[float, ...]
    """The values offered in menus and sweeps. The last is the largest allowed."""
    rule: str
    """The allowed range, worded for an error message. `{}` stands for the refused value."""


class _Setting(NamedTuple):
    algorithm: str
    guarantee: Callable[[float], tuple[float, float]]
    epsilons: _Epsilons | None = None
    one_radius: bool = False
    stretch: Callable[[float], float] | None = None
    """β under a power, where that is not the cost factor of `guarantee`."""


def _shrink_stretch(power: float) -> float:
    return float(1 + 2 * math.e / (math.e - 1) * (math.expm1(power) / power) ** (1 / power))


_SETTINGS = {
    "radius": _Setting("paper", lambda _: (21, 12)),
    "cost": _Setting("paper", lambda _: (36, 8)),
    "uniform": _Setting("paper", lambda _: (9, 8), one_radius=True),
    "tight": _Setting(
        "paper",
        lambda epsilon: (5 + 8 * epsilon, 4 + 2 / epsilon),
        _Epsilons(
            (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5),
            "0 < epsilon ≤ 1/2, not {}: above 1/2 its filter order and cover radii are not "
            "compatible",
        ),
        one_radius=True,
    ),
    "shrink": _Setting(
        "shrink",
        lambda _: (3 + 2 * math.e / (math.e - 1), 1 + 2 * math.e),
        stretch=_shrink_stretch,
    ),
    "shrink-tight": _Setting(
        "shrink",
        lambda epsilon: (3 + epsilon, 5 + epsilon + 4 / epsilon),
        _Epsilons(
            (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2),
            "0 < epsilon ≤ 2, not {}: above 2 both of its factors only get worse",
        ),
    ),
}
VARIANTS = tuple(_SETTINGS)
PAPER_VARIANTS = tuple(name for name in VARIANTS if _SETTINGS[name].algorithm == "paper")
_LARGEST_EPSILON = max(s.epsilons.usual[-1] for s in _SETTINGS.values() if s.epsilons)


@dataclass(frozen=True)
class Variant:
    name: str = "radius"
    epsilon: float = DEFAULT_EPSILON
    """Ignored unless the variant has `epsilons`."""

    def __post_init__(self) -> None:
        if self.name not in VARIANTS:
            raise InputError(
                f"Unknown variant {shown(self.name)}; choose one of {', '.join(VARIANTS)}."
            )
        allowed = _SETTINGS[self.name].epsilons
        if allowed and not _in_range(self.epsilon, allowed.usual[-1]):
            needs = allowed.rule.format(shown(self.epsilon))
            raise InputError(f"The {self.name} variant needs {needs}.")

    @property
    def algorithm(self) -> str:
        return _SETTINGS[self.name].algorithm

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(*_SETTINGS[self.name].guarantee(self.epsilon))

    def stretch(self, power: float) -> float:
        """β: with every trip divided by it, the solution costs at most the LP value."""
        under_power = _SETTINGS[self.name].stretch
        return under_power(power) if under_power and power != 1 else self.guarantee.cost

    def guarantee_under(self, power: float) -> Guarantee:
        """The guarantee when trips are raised to `power`. Its cost factor is β^p."""
        with np.errstate(over="ignore"):
            cost = (
                self.guarantee.cost if power == 1 else float(np.power(self.stretch(power), power))
            )
        return self.guarantee._replace(cost=cost)

    @property
    def epsilons(self) -> tuple[float, ...]:
        """Usual values of ε, rising to the largest allowed; none if the variant has no ε."""
        allowed = _SETTINGS[self.name].epsilons
        return allowed.usual if allowed else ()

    @property
    def needs_one_radius(self) -> bool:
        """Whether it is meant for clients that all have the same radius."""
        return _SETTINGS[self.name].one_radius

    @property
    def used_epsilon(self) -> float | None:
        return float(self.epsilon) if self.epsilons else None

    @property
    def label(self) -> str:
        return self.name + (f", ε = {self.epsilon:g}" if self.epsilons else "")

    def renamed(self, name: str) -> "Variant":
        """The variant `name` with this ε, or with the usual one if this is too large for it."""
        largest = max(Variant(name).epsilons, default=_LARGEST_EPSILON)
        return Variant(name, self.epsilon if _in_range(self.epsilon, largest) else DEFAULT_EPSILON)


def default_variant(instance: Instance) -> Variant:
    """The paper's main variant or, for a problem beyond the paper's, our own."""
    return Variant("shrink") if instance.is_extended else Variant()


def named_variant(name: str | None, epsilon: float, instance: Instance) -> Variant:
    return Variant(default_variant(instance).name if name is None else name, epsilon)


def stored_variant(name: str, epsilon: float) -> Variant:
    """A variant read from a link or file. Its ε must be valid for some variant, even if unused."""
    variant = Variant(name, epsilon)
    if not _in_range(epsilon, _LARGEST_EPSILON):
        raise InputError(
            f"epsilon must be over 0 and at most {_LARGEST_EPSILON:g}, not {shown(epsilon)}."
        )
    return variant


def _in_range(epsilon: float, largest: float) -> bool:
    return isinstance(epsilon, Real) and 0 < epsilon <= largest

"""The power p on each trip, and the distances d^p that the solver sees (docs/objectives.md)."""

import math
from collections.abc import Iterator

import numpy as np

from pmatmed.model import fields
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.limits import MAX_MAGNITUDE, MAX_POWER
from pmatmed.model.metrics import Routes, Space
from pmatmed.model.tolerances import LENGTH


def read_power(value: object, space: Space) -> float:
    """Refuse a power that is out of range, or that would take these lengths out of range."""
    power = fields.number(value, "power", signed=True)
    if not 1 <= power <= MAX_POWER:
        fields.fail("power", f"expected 1 to {MAX_POWER}, found {power:g}.")
    span = space.span() if power > 1 else 0
    if span and abs(power * math.log10(span)) > math.log10(MAX_MAGNITUDE):
        fields.fail(
            "power",
            f"distances reach {span:.3g}, and to the power {power:g} that is outside 1e-100 to "
            "1e100. Use another unit, or a lower power.",
        )
    return power


def raised(lengths: Floats, power: float) -> Floats:
    """lengths^power. Squaring is several times quicker than `**`, so it is used where it can be."""
    with np.errstate(over="ignore", under="ignore"):
        while power % 2 == 0:
            lengths, power = np.square(lengths), power / 2
        return lengths if power == 1 else lengths**power


def raised_radii(radii: Floats, power: float) -> Floats:
    """Radii that `within` finds d^p to meet exactly when it finds d to meet `radii`."""
    return raised(radii * (1 + LENGTH), power) / (1 + LENGTH)


class PoweredSpace(Space):
    """Another space's distances, each raised to a power as it is asked for. It is not a metric."""

    def __init__(self, space: Space, power: float) -> None:
        self._space, self.power = space, power
        self.clients, self.facilities = space.clients, space.facilities

    @property
    def missing_routes(self) -> int:
        return self._space.missing_routes

    def span(self) -> float:
        return float(self._space.span() ** self.power)

    def block(self, clients: Indices, facilities: Indices) -> Floats:
        return raised(self._space.block(clients, facilities), self.power)

    def pairs(self, clients: Indices, facilities: Indices) -> Floats:
        return raised(self._space.pairs(clients, facilities), self.power)

    def between(self, clients: Indices, others: Indices) -> Floats:
        return raised(self._space.between(clients, others), self.power)

    def client_pairs(self, clients: Indices, others: Indices) -> Floats:
        return raised(self._space.client_pairs(clients, others), self.power)

    def near(self, clients: Indices, limits: Floats, facilities: Indices) -> Iterator[Routes]:
        reach = np.maximum(limits, 0) ** (1 / self.power) * (1 + LENGTH)
        for place, facility, length in self._space.near(clients, reach, facilities):
            inside = (distance := raised(length, self.power)) <= limits[place]
            yield Routes(place[inside], facility[inside], distance[inside])

    def nearest_facilities(self, clients: Indices, count: int) -> tuple[Floats, Indices]:
        lengths, found = self._space.nearest_facilities(clients, count)
        return raised(lengths, self.power), found

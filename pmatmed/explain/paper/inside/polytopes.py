"""Q and R in one form: the centres' sets, the matroid, a linear cost, and two points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.tolerances import AMOUNT, LENGTH
from pmatmed.rounding.paper.integral import pair, whole_program
from pmatmed.rounding.paper.proof.cost import cost_at_centres, leader_charges
from pmatmed.rounding.paper.proof.structure import leader_halves, trimmed_lp
from pmatmed.rounding.paper.record import PaperRun

SetKind = Literal["guarded", "unit", "core", "pair"]

RULES: dict[SetKind, tuple[Literal["≤", "=", "≥"], float]] = {
    "guarded": ("≤", 1),
    "unit": ("=", 1),
    "core": ("≥", 0.5),
    "pair": ("=", 1),
}
"""How much opening each kind of set must hold."""


class CentreSet(NamedTuple):
    position: int
    """The position of its centre among the centres."""
    kind: SetKind
    members: Indices

    @property
    def bound(self) -> float:
        return RULES[self.kind][1]


@dataclass(frozen=True, eq=False)
class Region:
    name: Literal["Q", "R"]
    grain: float
    """Every bound is a multiple of this, and so is every corner."""
    sets: Sequence[CentreSet]
    """Grouped by centre, and within a centre from the outermost set to the innermost."""
    oracle: Oracle
    cost: Floats
    """What a whole unit of each facility adds to T or H."""
    start: Floats
    """The point that shows that the region is not empty: y′ or ŷ′."""
    start_value: float
    """Infinite if it sends a centre where there is no route."""
    cheapest: Floats
    cheapest_value: float

    def value(self, point: Floats) -> float:
        """T or H at a point that opens nothing that the start does not."""
        # If the least value is 0, what rounding error leaves of the sum is shown as 0.
        value = self.start_value + float(self.cost @ (point - self.start))
        return 0.0 if abs(value) < LENGTH * self.start_value and not self.cheapest_value else value


def snap(point: Floats) -> Floats:
    """`point` without a solver's noise around multiples of a half."""
    nearest = np.round(2 * point) / 2
    return np.where(np.abs(point - nearest) <= AMOUNT, np.abs(nearest), point)


def half_region(run: PaperRun) -> Region:
    """Q, with the cost T."""
    instance, sets = run.instance, []
    for position, balls in enumerate(run.balls):
        inner = [CentreSet(position, "core", balls.core)]
        if balls.self_sufficient:
            unit = CentreSet(position, "unit", balls.unit_ball)
            inner.insert(len(balls.core) > len(balls.unit_ball), unit)
        sets += [CentreSet(position, "guarded", balls.guarded), *inner]
    cost, start, end = run.half.proxy.coefficients, snap(trimmed_lp(run)), run.half.y
    before, after = (cost_at_centres(run, v, run.half.proxy.per_centre(v)) for v in (start, end))
    return Region("Q", 0.5, sets, instance.completions, cost, start, before, end, after)


def whole_region(run: PaperRun) -> Region:
    """R, with the cost H."""
    instance, half, integral = run.instance, run.half, run.integral
    sets = [CentreSet(leader, "pair", pair(half, leader)) for leader in integral.leaders.tolist()]
    cost = whole_program(instance, run.filtering, half, integral.leaders, integral.leader_of).cost
    start, end = leader_halves(run), integral.y
    charges = zip((start, end), leader_charges(run, start, end), strict=True)
    before, after = (cost_at_centres(run, z, terms) for z, terms in charges)
    return Region("R", 1, sets, instance.completions, cost, start, before, end, after)

"""The inputs and outputs that all engines share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.matroids.oracle import Limit, Oracle
from pmatmed.solver.scaling import HEADROOM, objective


class LpResult(NamedTuple):
    """A solver's answer to the LP. It is not trusted until `rounding/certificate.py` agrees."""

    y: Floats | None
    """None if it found the LP infeasible."""
    prices: Floats
    """u_j, for each client: the dual solution in the instance's units, or a dual ray."""


@dataclass(frozen=True)
class FacilityProgram:
    """Minimise cost·v over the matroid polytope, with lower[t] ≤ v(sets[t]) ≤ upper[t].

    Facilities that are not `allowed` stay closed. Both Q and R have this form.
    """

    cost: Floats
    allowed: Flags
    sets: Sequence[Indices]
    lower: Floats
    upper: Floats


def cheapest_vertex(cost: Floats, solve: Callable[[Floats], Floats | None]) -> Floats | None:
    """Call `solve` on the scaled costs. If a huge unused cost swamps them, cap it and repeat."""
    while (v := solve(objective(cost, len(cost))[0])) is not None:
        # No cheaper point can spend more than this on the positive costs.
        ceiling = HEADROOM * float(np.maximum(cost, 0) @ np.round(v, 9) - cost[cost < 0].sum())
        if not 0 < 10 * ceiling < cost.max():
            break
        cost = np.minimum(cost, ceiling)
    return v


def violated_limits(oracle: Oracle, y: Floats, seen: set[Limit]) -> list[Limit]:
    """The matroid's limits that `y` breaks and `seen` lacks. They are added to `seen`."""
    broken = oracle.violated(y)
    fresh = [limit for limit in broken if limit not in seen]
    if broken and not fresh:
        raise SolverError("HiGHS returned a point outside the matroid's limits.")
    seen.update(fresh)
    return fresh

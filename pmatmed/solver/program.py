"""A linear program over the matroid polytope, and the scaling that every program gets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.matroids.oracle import Limit, Oracle

_LARGEST_COST = 1e7
_COST_BITS = 32
_NUDGE = 1e-6
_NUDGE_SHARE = 1e-8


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


def normalised(cost: Floats, facilities: int) -> Floats:
    """Costs that do not depend on the instance's units, for HiGHS's absolute tolerances.

    The last bits are dropped, so a change of units gives the solver the very same numbers. The
    first `facilities` entries then get a rising nudge, far too small to matter otherwise, so that
    of equally good facilities the first is opened, and a free one is not opened for nothing.
    """
    sizes = np.abs(cost[cost != 0])
    if not sizes.size:
        return np.pad(np.arange(1.0, facilities + 1), (0, len(cost) - facilities))
    fraction, exponent = np.frexp(cost / sizes.max() * _LARGEST_COST)
    scaled: Floats = np.ldexp(np.round(np.ldexp(fraction, _COST_BITS)), exponent - _COST_BITS)
    smallest = np.abs(scaled[scaled != 0]).min()
    scaled[:facilities] += np.arange(1, facilities + 1) * min(
        _NUDGE, _NUDGE_SHARE * smallest / facilities
    )
    return scaled


def fresh_limits(oracle: Oracle, y: Floats, seen: set[Limit]) -> list[Limit]:
    """The matroid's limits that `y` breaks, which are added to those `seen` by the program."""
    broken = oracle.violated(y)
    fresh = [limit for limit in broken if limit not in seen]
    if broken and not fresh:
        raise SolverError("HiGHS returned a point outside the matroid's limits.")
    seen.update(fresh)
    return fresh

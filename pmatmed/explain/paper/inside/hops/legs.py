"""The hops of the radius proof (Lemma 21), from each centre on to its open facility."""

from typing import NamedTuple

import numpy as np

from pmatmed.rounding.paper.integral import pair
from pmatmed.rounding.paper.record import PaperRun


class Leg(NamedTuple):
    by_way_of: list[int]
    """The clients that the leg passes through."""
    facility: int
    length: float
    """Infinite where there is no route."""


def legs_of(run: PaperRun, position: int) -> list[Leg]:
    """A centre's leg to one of its own pair and, if that closed, a leg across its leader's pair."""
    half, integral, centres = run.half, run.integral, run.filtering.centres
    served, leader = int(integral.served_by[position]), int(integral.leader_of[position])
    own = pair(half, position).tolist()
    if served in own:
        return [_to_own(run, position, served)]
    shared = next(facility for facility in own if facility in pair(half, leader))
    between = [*dict.fromkeys(centres[[leader, half.lender[leader]]].tolist())]
    between = between[::-1] if served == half.primary[leader] else between
    across = Leg(between, served, 2 * float(integral.half_distance[leader]))
    return [_to_own(run, position, shared), across]


def direct_leg(run: PaperRun, position: int) -> Leg:
    served = int(run.integral.served_by[position])
    return Leg([], served, _distance(run, int(run.filtering.centres[position]), served))


def _to_own(run: PaperRun, position: int, facility: int) -> Leg:
    centre, lender = run.filtering.centres[[position, run.half.lender[position]]].tolist()
    if lender == centre or facility == run.half.primary[position]:
        return Leg([], facility, _distance(run, centre, facility))
    apart = float(run.instance.space.client_pairs(np.array([centre]), np.array([lender]))[0])
    return Leg([lender], facility, apart + _distance(run, lender, facility))


def _distance(run: PaperRun, client: int, facility: int) -> float:
    return float(run.instance.space.pairs(np.array([client]), np.array([facility]))[0])

"""Stage 3: cluster the centres by their pairs S_j, then take a vertex of R (section 3.3)."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import difference, tie_order
from pmatmed.rounding.paper.filtering import Filtering
from pmatmed.rounding.paper.half_integral import HalfIntegral, snapped
from pmatmed.solver.engine import Engine
from pmatmed.solver.program import FacilityProgram
from pmatmed.solver.progress import Progress


@dataclass(frozen=True, eq=False)
class Integral(FrozenArrays):
    half_distance: Floats
    """Ĉ_j = (d(j,i₁) + d(j,σ(j)) + d(σ(j),i₂)) / 2, for each centre."""
    leaders: Indices
    """C', as positions among the centres, in the order picked."""
    leader_of: Indices
    """ctr, for each centre, as a position among the centres."""
    y: Floats
    """ỹ. A kept site is open in the solution even where its entry is 0."""
    vertex: Floats
    """ỹ as the solver returned it, before snapping to whole numbers."""
    served_by: Indices
    """For each centre, the facility that the paper sends it to."""


def round_to_whole(
    instance: Instance, filtering: Filtering, half: HalfIntegral, engine: Engine, progress: Progress
) -> Integral:
    """Open exactly one facility in each of a disjoint family of pairs, at least cost H."""
    centres, space = filtering.centres, instance.space
    lenders = centres[half.lender]
    half_distance = (
        space.pairs(centres, half.primary)
        + space.client_pairs(centres, lenders)
        + space.pairs(lenders, half.secondary)
    ) / 2
    leaders, leader_of = _cluster(centres, half, half_distance)

    program = whole_program(instance, filtering, half, leaders, leader_of)
    vertex = engine.vertex(program, instance.completions, progress)
    if vertex is None:
        raise SolverError("The polytope R is empty, although it should hold the halves.")
    y = snapped(vertex, 1, "R")

    chosen = np.where(y[half.primary] == 1, half.primary, half.secondary)[leader_of]
    served_by = np.where(y[half.primary] == 1, half.primary, chosen)
    return Integral(half_distance, leaders, leader_of, y, vertex, served_by)


def whole_program(
    instance: Instance,
    filtering: Filtering,
    half: HalfIntegral,
    leaders: Indices,
    leader_of: Indices,
) -> FacilityProgram:
    """H over R. The paper prints z(S_j) ≤ 1, where opening nothing is best; its proof uses = 1."""
    paid, saved = leader_terms(instance, filtering, half, leader_of)
    no_route = np.isinf(paid.data)
    paid.data[no_route] = 0
    cost = difference(instance.added_costs + filtering.demand @ paid, filtering.demand @ saved)
    if no_route.any():
        # Replace each infinite term by a penalty above all other costs, so that fewest are paid.
        dearest = 2 * np.abs(cost[half.y > 0]).sum() or 1.0
        cost += dearest * np.bincount(paid.col[no_route], minlength=len(cost))
    one = np.ones(len(leaders))
    return FacilityProgram(cost, half.y > 0, [pair(half, leader) for leader in leaders], one, one)


def pair(half: HalfIntegral, position: int) -> Indices:
    """S_j: a centre's primary facility, and its secondary if that is another."""
    primary, secondary = half.primary[position], half.secondary[position]
    return np.array([primary] if primary == secondary else [primary, secondary])


def overlap_case(half: HalfIntegral, leader: int, follower: int) -> str:
    """How the pairs of two centres meet, by the cases of claim 16.

    `mutual` is case (i), and `shared` case (iii). Case (ii) is `borrows` when the follower
    borrows from the leader, and `lends` when the leader borrows from the follower.
    """
    borrows, lends = half.lender[follower] == leader, half.lender[leader] == follower
    if borrows:
        return "mutual" if lends else "borrows"
    return "lends" if lends else "shared"


def leader_terms(
    instance: Instance, filtering: Filtering, half: HalfIntegral, leader_of: Indices
) -> tuple[coo_array, coo_array]:
    """The matrices `paid` and `saved`, with L_j(z) = a'_j · ((paid - saved) @ z)[j].

    An entry of `paid` is infinite where a route is missing.
    """
    space, centres = instance.space, filtering.centres
    rows, shape = np.arange(len(centres)), (len(centres), len(instance.facilities))
    first, second = half.primary[leader_of], half.secondary[leader_of]
    detour = (half.primary != first) & (half.primary != second)
    via = np.where(detour, centres[half.lender], centres)
    hop = space.client_pairs(centres, via)
    amounts = [
        hop + space.pairs(via, first),
        np.where(first != second, hop + space.pairs(via, second), 0),
        space.pairs(centres, half.primary) * detour,
    ]
    places = (np.tile(rows, 3), np.concatenate([first, second, half.primary]))
    refund = np.where(detour, hop + space.pairs(via, half.primary[half.lender]), 0)
    paid = coo_array((np.concatenate(amounts), places), shape=shape)
    return paid, coo_array((refund, (rows, half.primary)), shape=shape)


def _cluster(
    centres: Indices, half: HalfIntegral, half_distance: Floats
) -> tuple[Indices, Indices]:
    """C' and ctr: repeatedly pick the centre j of least Ĉ, and remove those whose S meets S_j."""
    by_input = np.argsort(centres)
    leader_of = np.full(len(centres), -1, dtype=np.intp)
    leaders = []
    for position in by_input[tie_order(half_distance[by_input])]:
        if leader_of[position] < 0:
            leaders.append(position)
            first, second = half.primary[position], half.secondary[position]
            meets = (half.primary == first) | (half.secondary == first)
            meets |= (half.primary == second) | (half.secondary == second)
            leader_of[meets & (leader_of < 0)] = position
    return np.array(leaders), leader_of

"""Stage 2, second half: a half-integral vertex of Q that minimises T (section 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, difference, first_smallest, tie_order
from pmatmed.rounding.paper.balls import Balls, guardians
from pmatmed.rounding.paper.filtering import Filtering
from pmatmed.solver.engine import Engine
from pmatmed.solver.program import FacilityProgram
from pmatmed.solver.progress import Progress


@dataclass(frozen=True, eq=False)
class HalfIntegral(FrozenArrays):
    y: Floats
    """ŷ. For a kept site it is the part that the centres count on, not how far it is open."""
    vertex: Floats
    """ŷ as the solver returned it, before snapping to halves."""
    primary: Indices
    """i₁, for each centre."""
    secondary: Indices
    """i₂, for each centre; the primary again if that is fully open."""
    lender: Indices
    """σ, for each centre, as a position among the centres; itself if it borrows nothing."""


def round_to_halves(
    instance: Instance,
    filtering: Filtering,
    balls: Sequence[Balls],
    engine: Engine,
    progress: Progress,
) -> HalfIntegral:
    """Open each facility 0, 1/2 or 1, and give each centre one whole facility or two halves."""
    vertex = engine.vertex(half_program(instance, filtering, balls), instance.completions, progress)
    if vertex is None:
        raise SolverError("The polytope Q is empty, although it should hold the LP's solution.")
    y = snapped(vertex, 0.5, "Q")
    own = [_open_nearest_first(instance, sets, y) for sets in balls]
    primary = np.array([facilities[0] for facilities in own])
    secondary = np.array([facilities[-1] for facilities in own])
    lender = np.arange(len(balls))
    for position, facilities in enumerate(own):
        if y[facilities].sum() < 1:
            lender[position] = _nearest_other_centre(instance, filtering, position)
            secondary[position] = primary[lender[position]]
    return HalfIntegral(y, vertex, primary, secondary, lender)


def proxy_terms(instance: Instance, balls: Sequence[Balls], v: Floats) -> Floats:
    """Each centre's term of T for a unit of demand: 2 Σ_G d(i,j) v_i + 4γ (1 - v(G))."""
    position, facility, distance = guarded_pairs(instance, balls)
    travel = np.bincount(position, distance * v[facility], len(balls))
    lacking = 1 - np.bincount(position, v[facility], len(balls))
    return np.asarray(2 * travel + 4 * borrowing_distances(balls) * lacking, dtype=float)


def snapped(vertex: Floats, step: float, polytope: str) -> Floats:
    """Remove the solver's noise from multiples of `step`; anything more is a fault."""
    clean: Floats = np.abs(np.round(vertex / step)) * step
    if (error := np.abs(vertex - clean)).max() > AMOUNT:
        raise SolverError(
            f"A vertex of {polytope} opens {vertex[error.argmax()]:.6g} of a facility, which is "
            f"not a multiple of {step:g}. Does the rank function describe a matroid?"
        )
    return clean


def half_program(
    instance: Instance, filtering: Filtering, balls: Sequence[Balls]
) -> FacilityProgram:
    """Q: v(F') ≥ 1/2 and v(G) ≤ 1 for every centre, and v(B) = 1 for those in C_s."""
    position, facility, distance = guarded_pairs(instance, balls)
    paid, saved = instance.added_costs.copy(), np.zeros(len(instance.facilities))
    paid[facility] += 2 * filtering.demand[position] * distance
    saved[facility] = (4 * filtering.demand * borrowing_distances(balls))[position]
    rows = []
    for sets in balls:
        rows += [(sets.core, 0.5, 1.0), (sets.guarded, 0.0, 1.0)]
        if sets.self_sufficient:
            rows.append((sets.unit_ball, 1.0, 1.0))
    members, lower, upper = zip(*rows, strict=True)
    allowed = guardians(balls, len(paid)) >= 0
    return FacilityProgram(
        difference(paid, saved), allowed, members, np.array(lower), np.array(upper)
    )


def guarded_pairs(instance: Instance, balls: Sequence[Balls]) -> tuple[Indices, Indices, Floats]:
    """For each facility in a set G: its centre's position, itself, and their distance."""
    position = np.repeat(np.arange(len(balls)), [len(sets.guarded) for sets in balls])
    facility = np.concatenate([sets.guarded for sets in balls])
    centres = np.array([sets.centre for sets in balls])
    return position, facility, instance.space.pairs(centres[position], facility)


def borrowing_distances(balls: Sequence[Balls]) -> Floats:
    """γ, or 0 in C_s, where G is always full and γ may be infinite."""
    return np.array([0.0 if sets.self_sufficient else sets.foreign_distance for sets in balls])


def _open_nearest_first(instance: Instance, sets: Balls, y: Floats) -> Indices:
    opened: Indices = sets.guarded[y[sets.guarded] > 0]
    if len(opened) > 1:
        opened = opened[tie_order(instance.space.block(np.array([sets.centre]), opened)[0])]
    return opened


def _nearest_other_centre(instance: Instance, filtering: Filtering, position: int) -> int:
    centres = filtering.centres
    others = np.sort(centres[(centres != centres[position]) & ~filtering.large[centres]])
    nearest = others[first_smallest(instance.space.from_client(centres[position], others))]
    return int(filtering.cluster_of[nearest])

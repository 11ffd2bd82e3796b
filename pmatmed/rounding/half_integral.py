"""Stage 2, second half: a half-integral vertex of Q that minimises T (section 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, difference, first_smallest, tie_order
from pmatmed.rounding.balls import Balls, guardians
from pmatmed.rounding.filtering import Filtering
from pmatmed.solver.engine import Engine
from pmatmed.solver.program import FacilityProgram
from pmatmed.solver.watch import Watch


@dataclass(frozen=True, eq=False)
class HalfIntegral(FrozenArrays):
    y: Floats
    """ŷ."""
    vertex: Floats
    """ŷ as the solver returned it, before snapping to halves."""
    primary: Indices
    """i₁, for each centre."""
    secondary: Indices
    """i₂, for each centre; the primary again if that is fully open."""
    lender: Indices
    """σ, for each centre, as a position among the centres; itself if it borrows nothing."""


def round_to_halves(
    instance: Instance, filtering: Filtering, balls: Sequence[Balls], engine: Engine, watch: Watch
) -> HalfIntegral:
    """Open each facility 0, 1/2 or 1, and give each centre one whole facility or two halves."""
    vertex = engine.vertex(_program(instance, filtering, balls), instance.oracle, watch)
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
    terms = np.empty(len(balls))
    for position, sets in enumerate(balls):
        amounts = v[sets.guarded]
        terms[position] = 2 * _distances(instance, sets.centre, sets.guarded) @ amounts
        if not sets.self_sufficient:
            terms[position] += 4 * sets.foreign_distance * (1 - amounts.sum())
    return terms


def snapped(vertex: Floats, step: float, polytope: str) -> Floats:
    """Remove the solver's noise from multiples of `step`; anything more is a fault."""
    clean: Floats = np.abs(np.round(vertex / step)) * step
    if (error := np.abs(vertex - clean)).max() > AMOUNT:
        raise SolverError(
            f"A vertex of {polytope} opens {vertex[error.argmax()]:.6g} of a facility, which is "
            f"not a multiple of {step:g}. Does the rank function describe a matroid?"
        )
    return clean


def _program(instance: Instance, filtering: Filtering, balls: Sequence[Balls]) -> FacilityProgram:
    """Q: v(F') ≥ 1/2 and v(G) ≤ 1 for every centre, and v(B) = 1 for those in C_s."""
    paid, saved = instance.costs.copy(), np.zeros(len(instance.facilities))
    rows = []
    for sets, demand in zip(balls, filtering.demand, strict=True):
        paid[sets.guarded] += 2 * demand * _distances(instance, sets.centre, sets.guarded)
        rows += [(sets.core, 0.5, 1.0), (sets.guarded, 0.0, 1.0)]
        if sets.self_sufficient:
            rows.append((sets.unit_ball, 1.0, 1.0))
        else:
            saved[sets.guarded] = 4 * demand * sets.foreign_distance
    members, lower, upper = zip(*rows, strict=True)
    allowed = guardians(balls, len(paid)) >= 0
    return FacilityProgram(
        difference(paid, saved), allowed, members, np.array(lower), np.array(upper)
    )


def _distances(instance: Instance, centre: int, facilities: Indices) -> Floats:
    return instance.space.pairs(np.full(len(facilities), centre), facilities)


def _open_nearest_first(instance: Instance, sets: Balls, y: Floats) -> Indices:
    opened = sets.guarded[y[sets.guarded] > 0]
    ordered: Indices = opened[tie_order(_distances(instance, sets.centre, opened))]
    return ordered


def _nearest_other_centre(instance: Instance, filtering: Filtering, position: int) -> int:
    centres = filtering.centres
    others = np.sort(centres[(centres != centres[position]) & ~filtering.large[centres]])
    nearest = others[first_smallest(instance.space.from_client(centres[position], others))]
    return int(filtering.cluster_of[nearest])

"""Stage 2, second half: a half-integral vertex of Q that minimises T (section 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, first_smallest, tie_order
from pmatmed.rounding.paper.balls import Balls
from pmatmed.rounding.paper.filtering import Filtering
from pmatmed.rounding.paper.proxy import ProxyTerms, build_proxy
from pmatmed.solver.engine import Engine
from pmatmed.solver.program import FacilityProgram
from pmatmed.solver.progress import Progress


@dataclass(frozen=True, eq=False)
class HalfIntegral(FrozenArrays):
    proxy: ProxyTerms
    """T, the objective that ŷ minimises."""
    y: Floats
    """ŷ. A kept site is fully open anyway; its entry is the share that the centres use."""
    vertex: Floats
    """ŷ as the solver returned it, before snapping to halves."""
    primary: Indices
    """i₁, for each centre."""
    secondary: Indices
    """i₂, for each centre; the primary again if that is fully open."""
    lender: Indices
    """σ(j), as a position among the centres: j itself if ŷ(G_j) = 1, else the nearest other."""


def round_to_halves(
    instance: Instance,
    filtering: Filtering,
    balls: Sequence[Balls],
    engine: Engine,
    progress: Progress,
) -> HalfIntegral:
    """Open each facility 0, 1/2 or 1, and give each centre one whole facility or two halves."""
    proxy = build_proxy(instance, filtering.demand, balls)
    vertex = engine.vertex(_half_program(proxy, balls), instance.completions, progress)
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
    return HalfIntegral(proxy, y, vertex, primary, secondary, lender)


def snapped(vertex: Floats, step: float, polytope: str) -> Floats:
    """Round `vertex` to multiples of `step`. An error above the solver's tolerance is refused."""
    clean: Floats = np.abs(np.round(vertex / step)) * step
    if (error := np.abs(vertex - clean)).max() > AMOUNT:
        raise SolverError(
            f"A vertex of {polytope} opens {vertex[error.argmax()]:.6g} of a facility, which is "
            f"not a multiple of {step:g}. Does the rank function describe a matroid?"
        )
    return clean


def _half_program(proxy: ProxyTerms, balls: Sequence[Balls]) -> FacilityProgram:
    """T over Q: v(F') ≥ 1/2 and v(G) ≤ 1 for every centre, and v(B) = 1 for those in C_s."""
    rows = []
    for sets in balls:
        rows += [(sets.core, 0.5, 1.0), (sets.guarded, 0.0, 1.0)]
        if sets.self_sufficient:
            rows.append((sets.unit_ball, 1.0, 1.0))
    members, lower, upper = zip(*rows, strict=True)
    allowed = proxy.owner >= 0
    return FacilityProgram(proxy.coefficients, allowed, members, np.array(lower), np.array(upper))


def _open_nearest_first(instance: Instance, sets: Balls, y: Floats) -> Indices:
    opened: Indices = sets.guarded[y[sets.guarded] > 0]
    if len(opened) > 1:
        opened = opened[tie_order(instance.space.block(np.array([sets.centre]), opened)[0])]
    return opened


def _nearest_other_centre(instance: Instance, filtering: Filtering, position: int) -> int:
    """σ(j) for a centre that borrows. In the variant `tight`, only tiny centres lend."""
    centres = filtering.centres
    others = np.sort(centres[(centres != centres[position]) & ~filtering.large[centres]])
    nearest = others[first_smallest(instance.space.from_client(centres[position], others))]
    return int(filtering.cluster_of[nearest])

"""What would have happened otherwise: under the paper's text as printed, or another tie-break."""

from dataclasses import replace

import numpy as np

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import LENGTH, tie_order, within
from pmatmed.rounding.paper.balls import Balls, build_balls
from pmatmed.rounding.paper.integral import leader_terms, whole_program
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.paper.settings import cover_radii, priorities
from pmatmed.rounding.relaxation import Relaxation
from pmatmed.rounding.variants import Variant
from pmatmed.solver.program import FacilityProgram
from pmatmed.solver.progress import Progress
from pmatmed.solver.vertex import solve_vertex


def opened_without_equality(run: PaperRun) -> Indices:
    """What stage 3 opens over R as printed, with z(S_j) ≤ 1."""
    program = _whole_program(run)
    printed = replace(program, lower=0 * program.lower)
    vertex = solve_vertex(printed, run.instance.completions, Progress())
    return np.flatnonzero(np.round(vertex if vertex is not None else []))


def stranded_by_printed_filter(instance: Instance, lp: Relaxation, tight: Variant) -> list[int]:
    """The centres whose core holds less than ½ of y under the filter of section 6 as printed.

    That filter covers k if d(j, k) ≤ λ_j + λ_k. It is given the φ and λ of the variant `tight`.
    """
    return [sets.centre for sets, held in printed_cells(instance, lp, tight) if held < 0.5]


def printed_cells(instance: Instance, lp: Relaxation, tight: Variant) -> list[tuple[Balls, float]]:
    """The sets of each centre that the printed filter picks, and how much of y its core holds."""
    space, cover = instance.space, cover_radii(tight, instance.radii, lp.lp_distance)
    uncovered, centres = tie_order(priorities(tight, instance.radii, lp.lp_distance)), []
    while uncovered.size:
        centres.append(centre := int(uncovered[0]))
        reach = cover[centre] + cover[uncovered]
        uncovered = uncovered[~within(space.from_client(centre, uncovered), reach)]
    # No λ ball is reserved for its centre here: cells go by distance alone, as in the paper.
    cells = build_balls(instance, lp, centres, np.zeros(len(cover)))

    def core_share(centre: int, cell: Indices) -> float:
        near = within(space.block(np.array([centre]), cell)[0], cover[centre])
        return float(lp.y[cell[near]].sum())

    return [(sets, core_share(sets.centre, sets.cell)) for sets in cells]


def ties_with_opened(run: PaperRun, opened: int) -> bool:
    """Whether H is just as small with `opened` kept closed, so that its partner opens."""
    program = _whole_program(run)
    allowed = program.allowed & (np.arange(len(program.cost)) != opened)
    other = solve_vertex(replace(program, allowed=allowed), run.instance.completions, Progress())
    if other is None:
        return False
    change = other - run.integral.y
    return bool(program.cost @ change <= LENGTH * (np.abs(program.cost) @ np.abs(change)))


def charges_of(run: PaperRun) -> Floats:
    """What H charges for opening each facility; infinite where a centre would have no route."""
    paid, _ = leader_terms(run.instance, run.filtering, run.half, run.integral.leader_of)
    charges = _whole_program(run).cost.copy()
    charges[paid.col[np.isinf(paid.data)]] = np.inf
    return charges


def _whole_program(run: PaperRun) -> FacilityProgram:
    leaders, leader_of = run.integral.leaders, run.integral.leader_of
    return whole_program(run.instance, run.filtering, run.half, leaders, leader_of)

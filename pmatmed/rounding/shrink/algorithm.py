"""Iterative rounding: take an optimal vertex of P, shrink each full circle, repeat until integral.

The framework is that of Krishnaswamy, Li and Sandeep, STOC 2018. The rules for displacing, and the
argument for the guarantees, are this project's own and have not been peer-reviewed.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Flags, Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, difference, tie_order
from pmatmed.rounding.interface import Rounding
from pmatmed.rounding.relaxation import Relaxation
from pmatmed.rounding.shrink.anchors import Anchors
from pmatmed.rounding.shrink.circles import Circles, first_circles
from pmatmed.rounding.shrink.proof import check_proof
from pmatmed.rounding.shrink.record import Round, ShrinkRun
from pmatmed.rounding.shrink.rules import Rule, rule_for
from pmatmed.rounding.solution import assign
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine
from pmatmed.solver.program import FacilityProgram
from pmatmed.solver.progress import Progress


def round_by_shrinking(
    instance: Instance,
    variant: Variant,
    lp: Relaxation,
    engine: Engine,
    progress: Progress,
    *,
    to_the_end: bool = False,
) -> ShrinkRun:
    """Round `lp.y`, which need only be feasible, by solving one linear program a round.

    With `to_the_end`, the rounds go on while any circle shrinks, even once y is integral. The
    guarantees hold either way.
    """
    rule, circles, y = rule_for(variant, instance, lp), first_circles(instance, lp), lp.y
    anchors, shrunk, rounds = Anchors(rule, len(y)), np.arange(len(circles.radii)), list[Round]()
    while True:
        offers = anchors.offer(shrunk[tie_order(circles.radii[shrunk])], circles, len(rounds))
        value = _value(instance, rule, circles, y)
        rounds.append(Round(y, value, circles, offers, anchors.clients))
        whole = not (y % 1).any()
        if whole and not (to_the_end and shrunk.size):
            break
        if not shrunk.size:
            raise SolverError(
                "A corner of P is fractional although no circle is full. Does the rank function "
                "describe a matroid?"
            )
        progress.tick(f"Shrinking circles: round {len(rounds)}")
        program = _program(instance, rule, circles, anchors.clients, lp.y > 0)
        if (corner := engine.vertex(program, instance.completions, progress)) is None:
            raise SolverError("The polytope P is empty, although it should hold the last y.")
        nearest = np.abs(np.round(corner))
        y = np.where(np.abs(corner - nearest) <= AMOUNT / 10, nearest, corner)
        before, circles = circles, circles.shrunk(y)
        shrunk = np.flatnonzero(circles.radii < before.radii)

    progress.tick("Checking the proof")
    run = ShrinkRun(
        instance=instance,
        variant=variant,
        lp=lp,
        rule=rule,
        rounds=tuple(rounds),
        tenures=tuple(anchors.tenures),
        rounded=assign(instance, np.flatnonzero((y == 1) | instance.kept)),
        shortcut=instance.space.shortcut(sorted({tenure.client for tenure in anchors.tenures})),
    )
    return replace(run, proof=check_proof(run))


def _value(instance: Instance, rule: Rule, circles: Circles, y: Floats) -> float:
    """The objective V(y), summed from non-negative terms so that no precision is lost."""
    share = y[circles.facility] * circles.inside
    inside = np.bincount(circles.client, share * rule.price(circles.distance), len(circles.radii))
    lacking = np.where((held := circles.held_inside(y)) >= 1 - AMOUNT, 0, 1 - held)
    trips = inside + lacking * rule.price(circles.radii)
    return float(instance.costs @ np.maximum(y, instance.kept) + instance.demands @ trips)


def _program(
    instance: Instance, rule: Rule, circles: Circles, anchors: Indices, allowed: Flags
) -> FacilityProgram:
    """V over P: v(I) ≤ 1 for every client, and v(K) ≥ 1 for every anchor."""
    # An open facility saves a client p(R) - p(d) for each unit of demand, which is 0 on the rim.
    saving = rule.price(circles.radii)[circles.client] - rule.price(circles.distance)
    saved = np.bincount(circles.facility, instance.demands[circles.client] * saving, len(allowed))
    insides, wholes = _distinct_insides(circles), [circles.members(anchor) for anchor in anchors]
    return FacilityProgram(
        difference(instance.added_costs, saved.astype(float)),
        allowed,
        [*insides, *wholes],
        np.repeat([0.0, 1.0], [len(insides), len(wholes)]),
        np.array([1.0] * len(insides) + [*map(len, wholes)]),
    )


def _distinct_insides(circles: Circles) -> list[Indices]:
    """The distinct sets I with two facilities or more. Smaller ones need no constraint."""
    client, facility = circles.client[circles.inside], circles.facility[circles.inside]
    listed = facility[np.argsort(client * (facility.max(initial=0) + 1) + facility)].tolist()
    starts = np.searchsorted(client, np.arange(len(circles.radii) + 1)).tolist()
    sets = {tuple(listed[a:b]) for a, b in pairwise(starts) if b - a > 1}
    return [np.array(members) for members in sorted(sets)]


ROUNDING = Rounding(round_by_shrinking)

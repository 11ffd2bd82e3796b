"""Every point that a student might choose in Q and in R, with its proxy cost.

An exercise is small enough to list them, which shows that the optimum is unique.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.rounding.paper.balls import Balls
from pmatmed.rounding.paper.integral import leader_terms, pair
from pmatmed.rounding.paper.record import PaperRun


class Objective(NamedTuple):
    """T or H, as `constant` + `charges` · v."""

    constant: float
    charges: Floats
    points: list[Floats]
    """The feasible points, the cheapest first."""

    def value(self, point: Floats) -> float:
        return self.constant + float(self.charges @ point)


def half_choices(run: PaperRun) -> Objective:
    """T, and the half-integral points of Q."""
    instance = run.instance

    def travel(v: Floats) -> float:
        return float(run.filtering.demand @ run.half.proxy.per_centre(v))

    units = np.eye(len(instance.facilities))
    constant = travel(0 * units[0])
    charges = instance.costs + np.array([travel(unit) - constant for unit in units])
    options = [_halves_of(sets, units) for sets in run.balls]
    return _ranked(run, constant, charges, options)


def whole_choices(run: PaperRun) -> Objective:
    """H, and the whole points of R."""
    instance, units = run.instance, np.eye(len(run.instance.facilities))
    paid, saved = leader_terms(instance, run.filtering, run.half, run.integral.leader_of)
    charges = instance.costs + run.filtering.demand @ (paid - saved)
    pairs = [pair(run.half, leader) for leader in run.integral.leaders]
    spare = np.setdiff1d(np.flatnonzero(run.half.y), np.concatenate(pairs))
    options = [[*units[own]] for own in pairs] + [[0 * unit, unit] for unit in units[spare]]
    return _ranked(run, 0, charges, options)


def _halves_of(sets: Balls, units: Floats) -> list[Floats]:
    """A centre's choices: a half in its core, and one in B (for C_s) or in G or nowhere (C_b)."""
    others = units[sets.unit_ball if sets.self_sufficient else sets.guarded]
    firsts = np.intersect1d(sets.core, sets.unit_ball) if sets.self_sufficient else sets.core
    seconds = [*others] if sets.self_sufficient else [*others, 0 * units[0]]
    return [*np.unique([(one + two) / 2 for one in units[firsts] for two in seconds], axis=0)]


def _ranked(
    run: PaperRun, constant: float, charges: Floats, options: list[list[Floats]]
) -> Objective:
    points = np.array([*product(*options)]).sum(axis=1)
    for members, capacity, _ in run.instance.oracle.limits:
        points = points[points[:, [*members]].sum(axis=1) <= capacity]
    return Objective(constant, charges, [*points[np.argsort(points @ charges, kind="stable")]])

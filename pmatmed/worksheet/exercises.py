"""Generates a student's exercise, by solving random drafts until one can be worked by hand."""

from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.rounding.paper.algorithm import round_by_halves
from pmatmed.rounding.paper.integral import overlap_case, pair
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.relaxation import solve_relaxation
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import reference_engine
from pmatmed.solver.progress import Progress
from pmatmed.worksheet import towns
from pmatmed.worksheet.candidate_points import half_choices, whole_choices

_MOST_DRAFTS = 2000
_CLOSE = 1e-6


class _ExerciseKind(NamedTuple):
    pattern: towns.TownPattern
    costly: int
    case: str


_KINDS = (
    _ExerciseKind(towns.ONE_LIMIT, 0, "borrows"),
    _ExerciseKind(towns.ONE_LIMIT, 4, "three borrowers"),
    _ExerciseKind(towns.TWO_GROUPS, 2, "mutual"),
    _ExerciseKind(towns.TWO_GROUPS, 0, "own pair"),
    _ExerciseKind(towns.TWO_GROUPS, 4, "three borrowers"),
    _ExerciseKind(towns.THREE_VILLAGES, 3, "borrows"),
    _ExerciseKind(towns.ONE_APART, 0, "own pair"),
    _ExerciseKind(towns.NESTED, 1, "borrows"),
    _ExerciseKind(towns.ONE_APART, 0, "borrows"),
    _ExerciseKind(towns.ONE_APART, 2, "mutual"),
)
"""Kinds are chosen on purpose: nearly all random drafts show the same special case."""


def special_cases(run: PaperRun) -> set[str]:
    """Name the special cases that a run shows, such as how its pairs overlap."""
    half, places = run.half, np.arange(len(run.balls))
    found = {
        overlap_case(half, leader, follower)
        for follower, leader in enumerate(run.integral.leader_of)
        if follower != leader
    }
    if ((half.lender == places) & (half.primary != half.secondary)).any():
        found.add("own pair")
    if (half.lender != places).sum() >= 3:
        found.add("three borrowers")
    return found


def exercise_for(seed: int, student: str, number: int | None = None) -> PaperRun:
    """The exercise depends only on the arguments, so adding a student changes no other sheet.

    Sheets with a `number` take the kinds of exercise in turn; the others draw one.
    """
    rng, engine, progress = Random(f"{seed}:{student}"), reference_engine(), Progress()
    pattern, costly, wanted = rng.choice(_KINDS) if number is None else _KINDS[number % len(_KINDS)]
    for _ in range(_MOST_DRAFTS):
        town = towns.draw_town(rng, pattern, twins=wanted == "mutual")
        instance = towns.instance_from(rng, town, costly, lopsided=wanted == "own pair")
        lp = solve_relaxation(instance, engine, progress)
        if not _in_easy_fractions(lp.y) or _has_ties(
            np.minimum(instance.radii, 2 * lp.lp_distance)
        ):
            continue
        run = round_by_halves(instance, Variant(), lp, engine, progress)
        if wanted in special_cases(run) and all(test(run) for test in _REQUIREMENTS):
            return run
    raise SolverError(f"No exercise was found in {_MOST_DRAFTS} drafts; try another seed.")


def _in_easy_fractions(y: Floats) -> bool:
    """Whether y is fractional, and made only of thirds or only of quarters."""
    thirds, quarters, wholes = (np.allclose(y * n, np.round(y * n), atol=_CLOSE) for n in (3, 4, 1))
    return (thirds or quarters) and not wholes


def _has_ties(values: Floats) -> bool:
    return bool((np.diff(np.sort(values)) < _CLOSE).any())


def _least_is_shared(rows: Floats) -> bool:
    return any(_has_ties(np.sort(row)[:2]) for row in rows)


def _reaches_the_branches(run: PaperRun) -> bool:
    """Whether Filter covers a client, some centre borrows, and some centre follows a leader."""
    centres = len(run.balls)
    borrows = (run.half.lender != np.arange(centres)).any()
    return bool(borrows and len(run.integral.leaders) < centres < len(run.instance.clients))


def _sets_are_clear(run: PaperRun) -> bool:
    """Whether no facility ties between cells, and no centre has ρ = γ, where C_s is ambiguous."""
    everything = np.arange(len(run.instance.facilities))
    return not _least_is_shared(
        run.instance.space.block(run.filtering.centres, everything).T
    ) and all(abs(sets.unit_radius - sets.foreign_distance) > _CLOSE for sets in run.balls)


def _nearest_are_clear(run: PaperRun) -> bool:
    """Whether each primary facility, lender and final assignment is free of ties."""
    space, centres = run.instance.space, run.filtering.centres
    borrowers = centres[run.half.lender != np.arange(len(centres))]
    return not (
        _least_is_shared(space.block(centres, np.flatnonzero(run.half.y)))
        or _least_is_shared(np.sort(space.between(borrowers, centres))[:, 1:])
        or _least_is_shared(space.block(np.arange(space.clients), run.rounded.open))
    )


def _leaders_are_clear(run: PaperRun) -> bool:
    """Whether overlapping pairs differ in Ĉ. The sheet breaks the tie between equal pairs."""
    pairs = [frozenset(pair(run.half, at).tolist()) for at in range(len(run.balls))]
    estimate = dict(zip(pairs, run.integral.half_distance, strict=True))
    return not any(
        _has_ties(np.array([value for other, value in estimate.items() if other & own]))
        for own in estimate
    )


def _corners_are_clear(run: PaperRun) -> bool:
    """Whether Q and R each have several points, and a unique optimum."""
    return all(
        len(proxy.points) > 1 and proxy.value(proxy.points[1]) > proxy.value(found) + _CLOSE
        for proxy, found in (
            (half_choices(run), run.half.y),
            (whole_choices(run), run.integral.y),
        )
    )


def _lp_is_unique(run: PaperRun) -> bool:
    """Whether the LP has one optimum, so that the app shows the same one as the sheet.

    With several optima, perturbing the costs in opposite directions would give different ones.
    """
    tilt = 0.01 * np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])
    return all(
        np.allclose(_optimum(run.instance, sign * tilt), run.lp.y, atol=_CLOSE) for sign in (1, -1)
    )


def _optimum(instance: Instance, tilt: Floats) -> Floats:
    sites = zip(instance.facilities, tilt, strict=True)
    tilted = replace(instance, facilities=tuple(replace(f, cost=f.cost + by) for f, by in sites))
    return solve_relaxation(tilted, reference_engine(), Progress()).y


_REQUIREMENTS: tuple[Callable[[PaperRun], bool], ...] = (
    _reaches_the_branches,
    _sets_are_clear,
    _nearest_are_clear,
    _leaders_are_clear,
    _corners_are_clear,
    _lp_is_unique,
)

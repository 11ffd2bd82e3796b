"""One student's exercise: drafts are solved until one is fit to be worked by hand."""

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


class _Plan(NamedTuple):
    layout: towns.Layout
    dear: int
    twist: str


_PLANS = (
    _Plan(towns.ONE_LIMIT, 0, "borrows"),
    _Plan(towns.ONE_LIMIT, 4, "three borrowers"),
    _Plan(towns.TWO_GROUPS, 2, "mutual"),
    _Plan(towns.TWO_GROUPS, 0, "own pair"),
    _Plan(towns.TWO_GROUPS, 4, "three borrowers"),
    _Plan(towns.THREE_VILLAGES, 3, "borrows"),
    _Plan(towns.ONE_APART, 0, "own pair"),
    _Plan(towns.NESTED, 1, "borrows"),
    _Plan(towns.ONE_APART, 0, "borrows"),
    _Plan(towns.ONE_APART, 2, "mutual"),
)
"""Left to chance, nearly every exercise would have two borrowers from one whole facility."""


def twists(run: PaperRun) -> set[str]:
    """How its pairs overlap, by the names of `overlap_case`, and what else sets it apart."""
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
    """It depends on nothing else, so a student who joins late changes no one's sheet.

    Sheets with a `number` take the kinds of exercise in turn; the others draw one.
    """
    rng, engine, progress = Random(f"{seed}:{student}"), reference_engine(), Progress()
    layout, dear, wanted = rng.choice(_PLANS) if number is None else _PLANS[number % len(_PLANS)]
    for _ in range(_MOST_DRAFTS):
        town = towns.draw_town(rng, layout, twins=wanted == "mutual")
        instance = towns.priced(rng, town, dear, lopsided=wanted == "own pair")
        lp = solve_relaxation(instance, engine, progress)
        if not _in_easy_fractions(lp.y) or _has_ties(
            np.minimum(instance.radii, 2 * lp.lp_distance)
        ):
            continue
        run = round_by_halves(instance, Variant(), lp, engine, progress)
        if wanted in twists(run) and all(test(run) for test in _TESTS):
            return run
    raise SolverError(f"No exercise was found in {_MOST_DRAFTS} drafts; try another seed.")


def _in_easy_fractions(y: Floats) -> bool:
    """Thirds alone or quarters alone, and not all whole."""
    thirds, quarters, wholes = (np.allclose(y * n, np.round(y * n), atol=_CLOSE) for n in (3, 4, 1))
    return (thirds or quarters) and not wholes


def _has_ties(values: Floats) -> bool:
    return bool((np.diff(np.sort(values)) < _CLOSE).any())


def _least_is_shared(rows: Floats) -> bool:
    return any(_has_ties(np.sort(row)[:2]) for row in rows)


def _reaches_the_branches(run: PaperRun) -> bool:
    """A borrower is in C_b, has a half-open facility, and shares its pair with the lender."""
    centres = len(run.balls)
    borrows = (run.half.lender != np.arange(centres)).any()
    return bool(borrows and len(run.integral.leaders) < centres < len(run.instance.clients))


def _sets_are_clear(run: PaperRun) -> bool:
    """At ρ = γ the paper and pmatmed part ways on who is in C_s."""
    everything = np.arange(len(run.instance.facilities))
    return not _least_is_shared(
        run.instance.space.block(run.filtering.centres, everything).T
    ) and all(abs(sets.unit_radius - sets.foreign_distance) > _CLOSE for sets in run.balls)


def _nearest_are_clear(run: PaperRun) -> bool:
    """Each primary facility, each lender, and where each client goes in the end."""
    space, centres = run.instance.space, run.filtering.centres
    borrowers = centres[run.half.lender != np.arange(len(centres))]
    return not (
        _least_is_shared(space.block(centres, np.flatnonzero(run.half.y)))
        or _least_is_shared(np.sort(space.between(borrowers, centres))[:, 1:])
        or _least_is_shared(space.block(np.arange(space.clients), run.rounded.open))
    )


def _leaders_are_clear(run: PaperRun) -> bool:
    """Two that borrow from each other always tie, and the sheet says who goes first."""
    pairs = [frozenset(pair(run.half, at).tolist()) for at in range(len(run.balls))]
    estimate = dict(zip(pairs, run.integral.half_distance, strict=True))
    return not any(
        _has_ties(np.array([value for other, value in estimate.items() if other & own]))
        for own in estimate
    )


def _corners_are_clear(run: PaperRun) -> bool:
    """T and H each have a choice to make, and one best answer."""
    return all(
        len(proxy.points) > 1 and proxy.value(proxy.points[1]) > proxy.value(found) + _CLOSE
        for proxy, found in ((half_choices(run), run.half.y), (whole_choices(run), run.integral.y))
    )


def _lp_is_unique(run: PaperRun) -> bool:
    """Or the app might open the instance at another optimum than the sheet's.

    Of several optima, one gains when the costs are tilted one way, and another the other way.
    """
    tilt = 0.01 * np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])
    return all(
        np.allclose(_optimum(run.instance, sign * tilt), run.lp.y, atol=_CLOSE) for sign in (1, -1)
    )


def _optimum(instance: Instance, tilt: Floats) -> Floats:
    sites = zip(instance.facilities, tilt, strict=True)
    tilted = replace(instance, facilities=tuple(replace(f, cost=f.cost + by) for f, by in sites))
    return solve_relaxation(tilted, reference_engine(), Progress()).y


_TESTS: tuple[Callable[[PaperRun], bool], ...] = (
    _reaches_the_branches,
    _sets_are_clear,
    _nearest_are_clear,
    _leaders_are_clear,
    _corners_are_clear,
    _lp_is_unique,
)

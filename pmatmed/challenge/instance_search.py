"""A seeded search for hard instances: nudge points and numbers, and keep what scores no worse."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pmatmed.analysis.exact import solve_exactly
from pmatmed.analysis.improve import meets_lp_bound
from pmatmed.errors import Infeasible, InputError, SolverError, Stopped
from pmatmed.explain.registry import explainer_for
from pmatmed.model.edits import with_fields
from pmatmed.model.generators import RING, generate
from pmatmed.model.instance import Instance, coordinates, read_draft, write_draft
from pmatmed.model.shown_costs import shown_factor
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress

FACTORS = {"radius": "Radius factor", "cost": "Cost factor"}
MOST_PAIRS = 1000
"""Each try solves the instance again, so the search takes small ones only."""

_TRIES_BEFORE_RINGS = 60
_TRIES_A_RING = 2


_MARK = " (with Search)"


def used_search(instance: Instance) -> bool:
    """Edits and links keep an instance's name, so the name carries the mark."""
    return instance.name.endswith(_MARK) or instance.name == "Found by the search"


def marked_name(instance: Instance) -> str:
    return instance.name if used_search(instance) else f"{instance.name or 'Found'}{_MARK}"


def unmarked_name(instance: Instance) -> str:
    return instance.name.removesuffix(_MARK)


def goals_for(variant: Variant) -> dict[str, str]:
    return {**FACTORS, "gap": "An integrality gap", **explainer_for(variant).phenomena.labels}


class Best(NamedTuple):
    run: Run
    score: float
    tries: int
    from_ring: bool
    """Whether the search gave up on the user's instance, and went on from a ring and hub."""


def score(run: Run, goal: str, progress: Progress) -> float:
    """A measured factor, the optimum's excess over the LP value, or a phenomenon's count."""
    if goal == "radius":
        return run.rounded.max_dilation
    if goal == "cost":
        return shown_factor(run.instance, run.cost_factor(run.rounded))
    if goal != "gap":
        return explainer_for(run.variant).phenomena.count_in(run)[goal]
    if not (run.lp.y % 1).any() or meets_lp_bound(run, run.rounded):
        return 0
    exact = solve_exactly(run, run.rounded, math.inf, progress)
    gap = run.cost_factor(exact.solution) - 1 if exact.proven and exact.solution else 0
    return gap if gap > 1e-4 else 0


def search_instances(
    instance: Instance, variant: Variant, goal: str, seed: int, progress: Progress
) -> Iterator[Best]:
    """Yield ever better results, until time is up or the phenomenon has appeared.

    A seed always gives the same results in the same order; more time gives more of them.
    """
    if instance.metric == "matrix":
        raise InputError("The search moves points, so it needs distances from coordinates.")
    if len(instance.clients) * len(instance.facilities) > MOST_PAIRS:
        raise InputError(f"The search takes at most {MOST_PAIRS:,} client-facility pairs.")
    if goal not in goals_for(variant):
        raise InputError(f"The variant {variant.name} has nothing like that to search for.")
    instance.require_points()
    random, bounds = np.random.default_rng(seed), _Bounds(instance)
    trial, current, best, reached = instance, instance, -math.inf, -math.inf
    tries, from_ring, fractional = 0, False, False
    need_fractional_lp = explainer_for(variant).phenomena.need_fractional_lp
    while True:
        try:
            run = run_algorithm(trial, variant, progress)
            value = score(run, goal, progress)
        except Stopped:
            return
        except (Infeasible, InputError, SolverError):
            value = -math.inf
        # Accepting a slightly worse instance now and then escapes a local optimum.
        if math.isfinite(value) and value >= reached * (1 - 0.002 * random.exponential()):
            current, reached, fractional = trial, value, bool((run.lp.y % 1).any())
        if math.isfinite(value) and value > best:
            best = value
            yield Best(run, value, tries, from_ring)
            if goal not in FACTORS and value > 0:
                return
        tries += 1
        if not progress.remaining() or progress.cancelled:
            return
        trial = _nudged(current, bounds, random)
        stuck = goal not in FACTORS or (need_fractional_lp and not fractional)
        if stuck and tries >= _TRIES_BEFORE_RINGS and tries % _TRIES_A_RING == 0:
            trial, reached, from_ring = _ring(variant, random), -math.inf, True
            bounds = _Bounds(trial)


def _ring(variant: Variant, random: np.random.Generator) -> Instance:
    ring = generate(RING, 0, 0, 0, int(random.integers(10**6)))
    if not variant.needs_one_radius:
        return ring
    return with_fields(ring, radius_rule={"type": "uniform", "length": ring.radii.max()})


class _Bounds:
    """The range of each field. Without it, fields that do not affect the score would drift."""

    def __init__(self, instance: Instance) -> None:
        points = coordinates([*instance.clients, *instance.facilities])
        self.span = float(np.ptp(points, axis=0).max(initial=0)) or 1.0
        low, high = points.min(axis=0) - self.span / 4, points.max(axis=0) + self.span / 4
        heaviest = float(instance.demands.max()) or 1.0
        widest = instance.radii[np.isfinite(instance.radii)].max(initial=0) or self.span
        self.ranges = {
            "x": (low[0], high[0]),
            "y": (low[1], high[1]),
            "radius": (widest / 100, widest * 2),
            "demand": (heaviest / 200, heaviest * 20),
            "cost": (widest / 200, max(instance.costs.max(), widest * heaviest) * 5),
        }

    def nudge(self, point: dict[str, Any], field: str, amount: float) -> None:
        if field in ("x", "y"):
            moved = np.clip(point[field] + 0.3 * self.span * amount, *self.ranges[field])
            point[field] = round(float(moved), 4 - math.floor(math.log10(self.span)))
        elif field in point:
            scaled = np.clip(point[field] * math.exp(2 * amount), *self.ranges[field])
            point[field] = float(f"{scaled:.4g}")


def _nudged(instance: Instance, bounds: _Bounds, random: np.random.Generator) -> Instance:
    """Change one to three fields, by amounts that range over several orders of magnitude."""
    document: dict[str, Any] = write_draft(instance) | {
        "description": "",
        "name": marked_name(instance),
    }
    points = document["clients"] + document["facilities"]
    one_radius = len(set(instance.radii.tolist())) == 1
    for _ in range(random.integers(1, 4)):
        point, size = points[random.integers(len(points))], 10 ** random.uniform(-2.5, 0)
        numbers = ["radius", "demand"] if "demand" in point else ["cost"]
        for field in random.choice(["x y", "x y", *numbers]).split():
            amount = size * random.normal()
            for changed in document["clients"] if one_radius and field == "radius" else [point]:
                bounds.nudge(changed, field, amount)
    try:
        return read_draft(document)
    except InputError:  # pushed past a pole
        return instance

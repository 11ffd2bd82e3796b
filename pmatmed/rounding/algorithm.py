"""Algorithm 2 of the paper, from the LP's solution to the checked result."""

from dataclasses import replace

import numpy as np

from pmatmed.errors import InputError
from pmatmed.model.instance import Instance
from pmatmed.rounding.balls import Balls, build_balls, guardians
from pmatmed.rounding.filtering import Filtering, pick_centres, record_filtering
from pmatmed.rounding.half_integral import round_to_halves
from pmatmed.rounding.integral import round_to_whole
from pmatmed.rounding.proof.chain import check_proof
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import Relaxation, prefer_own, solve_relaxation
from pmatmed.rounding.solution import assign
from pmatmed.rounding.tight import filter_tight
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine, engine_for
from pmatmed.solver.watch import Watch


def run_algorithm(
    instance: Instance,
    variant: Variant,
    watch: Watch | None = None,
    *,
    engine: Engine | None = None,
    lp: Relaxation | None = None,
) -> Run:
    """Open an independent set within `variant.guarantee` of every radius and of the LP value.

    The work is three linear programs; pass `lp` to reuse the first across variants.
    The stages see kept sites as free facilities that use up no limit; they all open at the end.
    Bajpai and Chekuri, APPROX 2023.
    """
    instance.require_points()
    watch, engine = watch or Watch(), engine or engine_for(instance)
    if obstacle := variant.obstacle(instance):
        raise InputError(obstacle)
    lp = lp or solve_relaxation(instance, engine, watch)
    if obstacle := variant.obstacle(instance, lp.lp_distance):
        raise InputError(obstacle)

    watch.tick("Rounding the LP's solution")
    filtering, balls = (filter_tight if variant.name == "tight" else _filter)(instance, lp, variant)
    lp = prefer_own(instance, lp, filtering.centres, guardians(balls, len(instance.facilities)))
    half = round_to_halves(instance, filtering, balls, engine, watch)
    integral = round_to_whole(instance, filtering, half, engine, watch)
    rounded = assign(instance, np.flatnonzero((integral.y == 1) | instance.kept))

    watch.tick("Checking the proof")
    shortcut = instance.space.shortcut(filtering.centres.tolist())
    run = Run(instance, variant, lp, filtering, balls, half, integral, rounded, shortcut)
    return replace(run, proof=check_proof(run))


def _filter(
    instance: Instance, lp: Relaxation, variant: Variant
) -> tuple[Filtering, tuple[Balls, ...]]:
    clients = np.arange(len(instance.clients))
    priority = variant.priority(instance.radii, lp.lp_distance)
    cover_radius = variant.cover_radius(instance.radii, lp.lp_distance)
    clusters = pick_centres(instance.space, clients, priority, cover_radius)
    nobody = np.zeros(len(clients), dtype=bool)
    return (
        record_filtering(instance, clusters, priority, cover_radius, large=nobody),
        build_balls(instance, lp, [*clusters], cover_radius),
    )

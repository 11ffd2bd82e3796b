"""Algorithm 2 of the paper (Bajpai and Chekuri, APPROX 2023), from the LP's solution on."""

from dataclasses import replace

import numpy as np

from pmatmed.model.instance import Instance
from pmatmed.rounding.interface import Rounding
from pmatmed.rounding.paper.balls import Balls, build_balls, guardians
from pmatmed.rounding.paper.filtering import Filtering, pick_centres, record_filtering
from pmatmed.rounding.paper.half_integral import round_to_halves
from pmatmed.rounding.paper.integral import round_to_whole
from pmatmed.rounding.paper.proof.chain import check_proof
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.paper.settings import cover_radii, obstacle, priorities
from pmatmed.rounding.paper.tight import filter_tight
from pmatmed.rounding.relaxation import Relaxation, prefer_own
from pmatmed.rounding.solution import assign
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine
from pmatmed.solver.progress import Progress


def round_by_halves(
    instance: Instance, variant: Variant, lp: Relaxation, engine: Engine, progress: Progress
) -> PaperRun:
    """Filter the clients, take a half-integral vertex of Q, then an integral vertex of R."""
    filtering, balls = (filter_tight if variant.name == "tight" else _filter)(instance, lp, variant)
    lp = prefer_own(instance, lp, filtering.centres, guardians(balls, len(instance.facilities)))
    half = round_to_halves(instance, filtering, balls, engine, progress)
    integral = round_to_whole(instance, filtering, half, engine, progress)
    progress.tick("Checking the proof")
    run = PaperRun(
        instance=instance,
        variant=variant,
        lp=lp,
        filtering=filtering,
        balls=balls,
        half=half,
        integral=integral,
        rounded=assign(instance, np.flatnonzero((integral.y == 1) | instance.kept)),
        shortcut=instance.space.shortcut(filtering.centres.tolist()),
    )
    return replace(run, proof=check_proof(run))


def _filter(
    instance: Instance, lp: Relaxation, variant: Variant
) -> tuple[Filtering, tuple[Balls, ...]]:
    clients = np.arange(len(instance.clients))
    priority = priorities(variant, instance.radii, lp.lp_distance)
    cover_radius = cover_radii(variant, instance.radii, lp.lp_distance)
    clusters = pick_centres(instance.space, clients, priority, cover_radius)
    large = np.zeros(len(clients), dtype=bool)
    filtering = record_filtering(instance, clusters, priority, cover_radius, large)
    return filtering, build_balls(instance, lp, [*clusters], cover_radius)


ROUNDING = Rounding(round_by_halves, obstacle)

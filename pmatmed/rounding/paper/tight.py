"""Filtering and sets for the variant `tight`: our repair of section 6 (see docs/algorithm.md).

As printed, the section can leave a centre with no facility of its own. Here the tiny clients are
filtered first and given their sets, and the large ones are then fitted around them.
"""

from dataclasses import replace

import numpy as np

from pmatmed.model.arrays import Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import first_smallest, within
from pmatmed.rounding.paper.balls import Balls, build_balls
from pmatmed.rounding.paper.filtering import Filtering, pick_centres, record_filtering
from pmatmed.rounding.paper.settings import cover_radii, cut_share, priorities
from pmatmed.rounding.relaxation import Relaxation
from pmatmed.rounding.variants import Variant


def filter_tight(
    instance: Instance, lp: Relaxation, variant: Variant
) -> tuple[Filtering, tuple[Balls, ...]]:
    """Pick centres whose sets G are disjoint. A client is tiny if C̄ ≤ εL, and large otherwise."""
    length = float(instance.radii.max())
    priority = priorities(variant, instance.radii, lp.lp_distance)
    cover_radius = cover_radii(variant, instance.radii, lp.lp_distance)
    large = ~within(lp.lp_distance, variant.epsilon * instance.radii)

    clusters = pick_centres(instance.space, np.flatnonzero(~large), priority, cover_radius)
    balls = [
        _cut(instance, sets, cut_share(variant) * length)
        for sets in build_balls(instance, lp, [*clusters], cover_radius)
    ]
    joins = _join_tiny_centres(instance, np.flatnonzero(large), balls, length)
    for centre, members in clusters.items():
        clusters[centre] = np.concatenate([members, np.flatnonzero(joins == centre)])

    rest = pick_centres(instance.space, np.flatnonzero(large & (joins < 0)), priority, cover_radius)
    balls += [_one_ball(instance, centre, float(lp.unit_radius[centre])) for centre in rest]
    return record_filtering(instance, clusters | rest, priority, cover_radius, large), tuple(balls)


def _near(instance: Instance, centre: int, facilities: Indices, radius: float) -> Indices:
    distance = instance.space.block(np.array([centre]), facilities)[0]
    near: Indices = facilities[within(distance, radius)]
    return near


def _cut(instance: Instance, sets: Balls, limit: float) -> Balls:
    """Cut a tiny centre's sets to its reach: ρ in C_s, and min(γ, `limit`) in C_b."""
    reach = sets.unit_radius if sets.self_sufficient else min(sets.foreign_distance, limit)
    return replace(
        sets,
        reach=reach,
        core=_near(instance, sets.centre, sets.core, reach),
        guarded=_near(instance, sets.centre, sets.guarded, reach),
        unit_ball=_near(instance, sets.centre, sets.unit_ball, reach),
    )


def _join_tiny_centres(
    instance: Instance, large: Indices, balls: list[Balls], length: float
) -> Indices:
    """For each large client, the nearest tiny centre j within L + reach(j); otherwise -1."""
    joins = np.full(len(instance.clients), -1, dtype=np.intp)
    if not balls:
        return joins
    ordered = sorted(balls, key=lambda sets: sets.centre)
    centres = np.array([sets.centre for sets in ordered])
    limit = length + np.array([sets.reach for sets in ordered])
    for clients in blocks(large, len(centres)):
        distances = instance.space.between(centres, clients).T
        close = within(distances, limit)
        nearest = first_smallest(np.where(close, distances, np.inf))
        joins[clients] = np.where(close.any(axis=1), centres[nearest], -1)
    return joins


def _one_ball(instance: Instance, centre: int, rho: float) -> Balls:
    """The sets of a large centre: it is in C_s, and F = F' = G = B is its ball of radius ρ."""
    ball = _near(instance, centre, np.arange(len(instance.facilities)), rho)
    return Balls(centre, ball, ball, ball, ball, None, np.inf, rho, True, rho)

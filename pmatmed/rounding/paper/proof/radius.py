"""The proof of the radius bound: a chain of inequalities from each client's trip to its radius."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.rounding.check import Check, Claim, compare
from pmatmed.rounding.common_checks import route_check
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.variants import Variant


class Bound(NamedTuple):
    factor: float
    source: str


def radius_bounds(variant: Variant) -> dict[str, Bound]:
    """The proven bound on each length, as a multiple of r_k, where j is the client k's centre."""
    epsilon = variant.epsilon if variant.name == "tight" else 0
    factors = {
        "radius": (2, 3, 1, 9, 19),
        "cost": (4, 5, 2, 15, 32),
        "uniform": (2, 1, 1, 3, 7),
        "tight": (2, 1, 1, 2 + 2 * epsilon, 4 + 2 * epsilon),
    }[variant.name]
    sources = {
        "radius": ("Lemma 7", "Lemma 13", "Lemma 14", "Lemma 14", "Lemma 21", "Theorem 23"),
        "cost": ("Lemma 32", "Lemma 33", "Lemma 34", "Lemma 34", "Lemma 35", "Theorem 36"),
        "uniform": ("Lemma 27", "Lemma 28", "Lemma 28", "Lemma 28", "Lemma 29", "Theorem 30"),
        "tight": (*["Repair"] * 5, "Theorem 37"),
    }[variant.name]
    keys = ("hop", "rho", "primary", "secondary", "centre-served", "radius")
    bounds = map(Bound, (*factors, variant.guarantee.radius), sources)
    return dict(zip(keys, bounds, strict=True))


def radius_checks(run: PaperRun) -> Iterator[Check]:
    instance, filtering, half = run.instance, run.filtering, run.half
    space, centres, own = instance.space, filtering.centres, filtering.cluster_of
    clients, bounds = np.arange(len(own)), radius_bounds(run.variant)

    def link(key: str, stage: str, words: str, symbol: str, length: Floats) -> Iterator[Check]:
        factor, source = bounds[key]
        multiple = "" if factor == 1 else f"{factor:.4g}·"
        claim = Claim(key, stage, source, words, f"{symbol} ≤ {multiple}r_k")
        return compare(claim, length, factor * instance.radii, clients)

    hop = space.client_pairs(clients, filtering.centre_of)
    rho = np.array([sets.unit_radius for sets in run.balls])
    sufficient = np.array([sets.self_sufficient for sets in run.balls])
    primary, secondary = space.pairs(centres, half.primary), space.pairs(centres, half.secondary)
    served = space.pairs(centres, run.integral.served_by)
    route = hop + served[own]

    yield from link("hop", "filter", "a client's centre is within reach", "d(j, k)", hop)
    words = "a whole facility's worth lies near each client's centre"
    yield from link("rho", "balls", words, "ρ_j", rho[own])

    words = "the primary facility is in the core"
    claim = Claim("primary-core", "half", bounds["primary"].source, words, "d(j, i₁) ≤ λ_j")
    yield from compare(claim, primary, filtering.cover_radius[centres], centres)
    words, formula = "the secondary facility is near", "d(j, i₂) ≤ ρ_j in C_s, 3γ_j in C_b"
    claim = Claim("secondary-ball", "half", bounds["secondary"].source, words, formula)
    bound = np.where(sufficient, rho, 3 * run.foreign_distances)
    yield from compare(claim, secondary, bound, centres)
    words = "the primary facility is within reach of the centre's clients"
    yield from link("primary", "half", words, "d(j, i₁)", primary[own])
    words = "the secondary facility is within reach of the centre's clients"
    yield from link("secondary", "half", words, "d(j, i₂)", secondary[own])

    words = "an open facility is within reach of each client's centre"
    yield from link("centre-served", "integral", words, "d(j, its facility)", served[own])
    if run.variant.name == "tight":
        words = "a centre in C_s is served within L"
        claim = Claim("tight-served", "integral", "Repair", words, "d(j, its facility) ≤ L")
        inside = centres[sufficient]
        yield from compare(claim, served[sufficient], instance.radii[inside], inside)
        words = "the way through the centre meets the repair's own, smaller bound"
        claim = Claim(
            "tight-route", "result", "Repair", words, "d(k, j) + d(j, its facility) ≤ (5 + 6ε)·L"
        )
        yield from compare(claim, route, (5 + 6 * run.variant.epsilon) * instance.radii, clients)

    distance = space.pairs(clients, run.rounded.facility)
    yield from route_check(run)
    words = "the nearest open facility is no farther than the way through the centre"
    claim = Claim(
        "routed", "result", "Triangle inequality", words, "d(k, S) ≤ d(k, j) + d(j, its facility)"
    )
    yield from compare(claim, distance, route, clients)
    words = "every client is within its factor of its radius"
    yield from link("radius", "result", words, "d(k, S)", distance)

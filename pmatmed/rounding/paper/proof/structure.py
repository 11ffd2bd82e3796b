"""Facts about the sets and polytopes, on which both the cost and the radius bounds rest."""

from collections.abc import Iterator, Sequence

import numpy as np

from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.tolerances import AMOUNT, within
from pmatmed.rounding.check import Check, Claim, compare, count
from pmatmed.rounding.common_checks import lp_checks, opened_checks, outside_matroid
from pmatmed.rounding.paper.balls import guardians
from pmatmed.rounding.paper.record import PaperRun


def structure_checks(run: PaperRun) -> Iterator[Check]:
    for stage in (lp_checks, _filter, _balls, _half, _integral):
        yield from stage(run)


def trimmed_lp(run: PaperRun) -> Floats:
    """y': y'_i = x_ij for a facility i in G_j, and 0 outside every G."""
    x = run.lp.x
    own = guardians(run.balls, len(run.lp.y))[x.facility] == x.client
    return np.bincount(x.facility[own], x.amount[own], len(run.lp.y)).astype(float)


def leader_halves(run: PaperRun) -> Floats:
    """ŷ': ŷ'_i = x̂_ij for a facility i in the pair S_j of a leader j, and ŷ_i elsewhere."""
    half, leaders = run.half, run.integral.leaders
    y = half.y.copy()
    y[half.primary[leaders]] = y[half.secondary[leaders]] = 0
    y[half.primary[leaders]] += 0.5
    y[half.secondary[leaders]] += 0.5
    return y


def _totals(y: Floats, sets: Sequence[Indices]) -> Floats:
    position = np.repeat(np.arange(len(sets)), [*map(len, sets)])
    return np.bincount(position, y[np.concatenate(sets)], len(sets)).astype(float)


def _repeats(sets: Sequence[Indices]) -> int:
    members = np.concatenate([np.empty(0, np.intp), *sets])
    return len(members) - len(np.unique(members))


def _outside_q(run: PaperRun, v: Floats) -> int:
    faults = _totals(v, [sets.core for sets in run.balls]) < 0.5 - AMOUNT
    faults |= _totals(v, [sets.guarded for sets in run.balls]) > 1 + AMOUNT
    not_one = np.abs(_totals(v, [sets.unit_ball for sets in run.balls]) - 1) > AMOUNT
    faults |= not_one & [sets.self_sufficient for sets in run.balls]
    return outside_matroid(run, v) + int(faults.sum())


def _filter(run: PaperRun) -> Iterator[Check]:
    filtering, space = run.filtering, run.instance.space
    centres, cover = filtering.centres, filtering.cover_radius
    clients, tight = np.arange(len(cover)), run.variant.name == "tight"
    if len(centres) > 1:
        large, reach = filtering.large[centres], np.array([sets.reach for sets in run.balls])
        needed, apart = np.empty((2, len(centres)))
        # In `tight`, a tiny centre j and a large centre k must be over reach(j) + λ_k apart.
        own, share = cover[centres], np.where(large, cover[centres], reach)
        for rows in blocks(np.arange(len(centres)), len(centres)):
            distance, line = space.between(centres[rows], centres), np.arange(len(rows))
            alike, mixed = 2 * np.maximum.outer(own[rows], own), np.add.outer(share[rows], share)
            bound = np.where(large[rows, None] == large, alike, mixed)
            distance[line, rows] = np.inf
            closest = np.argmin(distance - bound, axis=1)
            needed[rows], apart[rows] = bound[line, closest], distance[line, closest]
        formula = "cover distance < d(j, j′)" if tight else "2·max(λ_j, λ_{j′}) < d(j, j′)"
        claim = Claim("separated", "filter", "Fact 2(a)", "centres are far apart", formula, True)
        yield from compare(claim, needed, apart, centres)

    listed = np.concatenate(filtering.clusters)
    positions = np.repeat(np.arange(len(centres)), [len(c) for c in filtering.clusters])
    faults = (np.bincount(listed, minlength=len(clients)) != 1).sum()
    faults += (filtering.cluster_of[listed] != positions).sum()
    words = "every client is in exactly one cluster"
    yield from count("partition", "filter", "Fact 2(c)", words, faults)
    for key, values, words, formula in (
        ("order", filtering.priority, "a centre comes before the clients it covers", "φ_j ≤ φ_k"),
        ("cover-order", cover, "a centre has the smallest λ of its cluster", "λ_j ≤ λ_k"),
    ):
        claim = Claim(key, "filter", "Fact 2(d)", words, formula)
        yield from compare(claim, values[filtering.centre_of], values, clients)
    words = "a client is close to its centre"
    claim = Claim("covered", "filter", "Fact 2(e)", words, "d(j, k) ≤ 2λ_k")
    yield from compare(claim, space.client_pairs(clients, filtering.centre_of), 2 * cover, clients)


def _balls(run: PaperRun) -> Iterator[Check]:
    instance, filtering, balls = run.instance, run.filtering, run.balls
    centres, cover = filtering.centres, filtering.cover_radius
    ordinary = [sets for sets in balls if not filtering.large[sets.centre]]
    everything = np.arange(len(instance.facilities))
    repeats = _repeats([s.cell for s in ordinary]) + _repeats([s.guarded for s in balls])
    words = "no facility belongs to two centres"
    yield from count("disjoint", "balls", "Fact 3(a)", words, repeats)

    cell_of = np.full(len(everything), -1)
    for sets in ordinary:
        cell_of[sets.cell] = sets.centre
    # F′ is measured afresh here: the recorded one is cut from G, and so could not lie outside it.
    strays = unnested = 0
    guardian, reach = guardians(balls, len(everything)), np.zeros(len(cover))
    reach[centres] = [sets.reach for sets in balls]
    for rows in blocks(centres[~filtering.large[centres]], len(everything)):
        distance = instance.space.block(rows, everything)
        near = within(distance, cover[rows, None])
        strays += (near & (cell_of != rows[:, None])).sum()
        unnested += (near & within(distance, reach[rows, None]) & (guardian != rows[:, None])).sum()
    words = "the λ balls are disjoint, each inside its centre's cell"
    yield from count("own-ball", "balls", "Facts 2(b), 3(b)", words, strays)
    words = "the nearest foreign facility is beyond λ"
    claim = Claim("gamma", "balls", "Fact 3(c)", words, "λ_j < γ_j", True)
    yield from compare(claim, cover[centres], run.foreign_distances, centres)
    words = "every facility within λ of a centre is in its G"
    yield from count("nested", "balls", "Fact 3(d)", words, unnested)
    words = "a centre gathers a whole facility within its radius"
    claim = Claim("rho-own", "balls", "Fact 3(e)", words, "ρ_j ≤ r_j", guard=True)
    yield from compare(claim, [s.unit_radius for s in balls], instance.radii[centres], centres)

    trimmed = trimmed_lp(run)
    words = "at least half of a centre's service comes from its core"
    claim = Claim("core-half", "balls", "Fact 3(f)", words, "1/2 ≤ Σ x_{ij} over F′_j")
    yield from compare(claim, 0.5, _totals(trimmed, [sets.core for sets in balls]), centres)
    words = "the LP's solution, trimmed to the sets G, lies in Q"
    yield from count("q-nonempty", "balls", "Section 3.2", words, _outside_q(run, trimmed))

    beside = [sets for sets in ordinary if sets.foreign is not None]
    owner = {int(facility): sets for sets in ordinary for facility in sets.cell}
    farthest = [
        instance.space.block(np.array([s.centre]), owner.get(s.foreign or 0, s).core).max(initial=0)
        for s in beside
    ]
    words = "the neighbouring centre's core is within 3γ"
    claim = Claim("neighbour-core", "balls", "Lemma 9", words, "d(i′, j) ≤ 3γ_j")
    bounds = [3 * sets.foreign_distance for sets in beside]
    yield from compare(claim, farthest, bounds, np.array([s.centre for s in beside], np.intp))


def _half(run: PaperRun) -> Iterator[Check]:
    half, balls, centres = run.half, run.balls, run.filtering.centres
    off = (np.abs(half.vertex - half.y) > AMOUNT) | ~np.isin(half.y, (0, 0.5, 1))
    words = "the vertex of Q opens each facility 0, 1/2 or 1"
    yield from count("half-integral", "half", "Lemma 8", words, off, guard=True)
    yield from count("in-q", "half", "Section 3.2", "ŷ lies in Q", _outside_q(run, half.y))

    short = _totals(half.y, [sets.guarded for sets in balls]) < 1
    borrows = half.lender != np.arange(len(centres))
    faults = (short != borrows) | (short & [sets.self_sufficient for sets in balls])
    faults |= (half.y[half.primary] == 0) | (half.y[half.secondary] == 0)
    faults |= borrows & (half.secondary != half.primary[half.lender])
    words = "only centres in C_b borrow, and they borrow an open primary facility"
    yield from count("borrowers", "half", "Claim 11", words, faults)
    claim = Claim("lender", "half", "Claim 10", "a lender is near", "d(j, σ(j)) ≤ 2γ_j")
    apart = run.instance.space.client_pairs(centres, centres[half.lender])
    yield from compare(claim, apart[borrows], 2 * run.foreign_distances[borrows], centres[borrows])


def _integral(run: PaperRun) -> Iterator[Check]:
    half, integral = run.half, run.integral
    centres, leader_of, leaders = run.filtering.centres, integral.leader_of, integral.leaders
    pairs = [{int(i), int(k)} for i, k in zip(half.primary, half.secondary, strict=True)]
    faults = _repeats([np.array([*pairs[leader]]) for leader in leaders])
    for own, leader in enumerate(leader_of):
        related = half.lender[own] in (leader, half.lender[leader]) or half.lender[leader] == own
        faults += not (related and pairs[own] & pairs[leader] and leader_of[leader] == leader)
    words = "leaders' pairs are disjoint, and any other meets its leader's in one of three ways"
    yield from count("overlaps", "integral", "Claim 16", words, faults)
    words = "a leader has the smallest Ĉ among its followers"
    claim = Claim("leader-order", "integral", "Section 3.3", words, "Ĉ_{ctr(j)} ≤ Ĉ_j")
    yield from compare(claim, integral.half_distance[leader_of], integral.half_distance, centres)

    words = "the halves, trimmed to the leaders' pairs, lie in R"
    outside = outside_matroid(run, leader_halves(run))
    yield from count("r-nonempty", "integral", "Section 3.3", words, outside)
    off = (np.abs(integral.vertex - integral.y) > AMOUNT) | ~np.isin(integral.y, (0, 1))
    words = "the vertex of R is integral"
    yield from count("integral", "integral", "Section 3.3", words, off, guard=True)
    opened = np.array([integral.y[[*pairs[leader]]].sum() for leader in leaders])
    faults = (opened != 1).sum() + (integral.y[integral.served_by] != 1).sum()
    kept = run.instance.kept
    faults += len(np.setxor1d(np.flatnonzero(np.maximum(integral.y, kept)), run.rounded.open))
    words = "each leader's pair opens exactly one facility, and each centre gets an open one"
    yield from count("one-a-pair", "integral", "Section 3.3", words, faults)
    yield from opened_checks(run, "integral", "Section 3.3")

"""The proof of the cost bound: a chain of inequalities from the result's cost to the LP value."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import coo_array

from pmatmed.model.arrays import Floats, weighted_sum
from pmatmed.model.tolerances import difference
from pmatmed.rounding.check import Check, Claim, compare
from pmatmed.rounding.paper.integral import leader_terms
from pmatmed.rounding.paper.proof.structure import leader_halves, trimmed_lp
from pmatmed.rounding.paper.proxy import build_proxy
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.paper.settings import cut_share

_THEOREMS = {"radius": "Theorem 20", "cost": "Theorem 36", "uniform": "Theorem 26"}


def cost_checks(run: PaperRun) -> Iterator[Check]:
    instance, filtering, half, integral = run.instance, run.filtering, run.half, run.integral
    space, centres, name = instance.space, filtering.centres, run.variant.name
    filtered_cost = partial(cost_at_centres, run)

    def link(
        key: str, stage: str, source: str, words: str, formula: str, left: float, right: float
    ) -> Iterator[Check]:
        return compare(Claim(key, stage, source, words, formula), left, right)

    trimmed, trimmed_halves = trimmed_lp(run), leader_halves(run)
    # T is rebuilt from the recorded sets, so that the checks test those sets too.
    proxy = build_proxy(instance, filtering.demand, run.balls)
    trimmed_terms, half_terms = proxy.per_centre(trimmed), proxy.per_centre(half.y)
    whole_terms, halves_terms = leader_charges(run, integral.y, trimmed_halves)
    two_halves = (space.pairs(centres, half.primary) + space.pairs(centres, half.secondary)) / 2
    hop = space.client_pairs(np.arange(len(instance.clients)), filtering.centre_of)

    lp = run.lp.value
    moved_lp = filtered_cost(run.lp.y, run.lp.lp_distance[centres])
    t_lp, t_half = filtered_cost(trimmed, trimmed_terms), filtered_cost(half.y, half_terms)
    h_half = filtered_cost(trimmed_halves, halves_terms)
    h_whole = filtered_cost(integral.y, whole_terms)
    moved_whole = filtered_cost(integral.y, space.pairs(centres, integral.served_by))
    moving_back = float(instance.demands @ hop)

    lemma = {"radius": "Lemma 6", "tight": "Repair of Lemma 25"}.get(name, "Lemma 25")
    growth, bound = (2, "2·LP") if name == "radius" else (1, "LP")
    words, formula = "moving demand to the centres keeps the LP cheap", f"COST′(x, y) ≤ {bound}"
    yield from link("moved-lp", "filter", f"{lemma}(a)", words, formula, moved_lp, growth * lp)
    back = 2 / run.variant.epsilon if name == "tight" else 4
    words, formula = "moving the demand back is cheap", f"Σ a_k·d(j, k) ≤ {back:.4g}·LP"
    yield from link("move-back", "filter", f"{lemma}(b)", words, formula, moving_back, back * lp)

    if name == "tight":
        yield from _tight_terms(run, trimmed_terms, hop)
    slack = 4 / cut_share(run.variant) if name == "tight" else 4
    source = "Repair of Lemma 12" if name == "tight" else "Lemma 12"
    words, formula = "the proxy T is small at the LP's solution", f"T(y′) ≤ {slack:.4g}·COST′(x, y)"
    yield from link("proxy-lp", "half", source, words, formula, t_lp, slack * moved_lp)
    words = "the vertex of Q is no dearer than the LP's solution"
    yield from link("proxy-min", "half", "Lemma 12", words, "T(ŷ) ≤ T(y′)", t_half, t_lp)
    words, formula = "T overestimates what the halves cost", "COST′(x̂, ŷ) ≤ T(ŷ)"
    moved_halves = filtered_cost(half.y, two_halves)
    yield from link("proxy-covers", "half", "Lemma 12", words, formula, moved_halves, t_half)

    words = "a centre's share of H is within its share of T"
    claim = Claim("leader-term", "integral", "Lemma 18", words, "L_j(ŷ′) ≤ T_j(ŷ)")
    yield from compare(claim, halves_terms, half_terms, centres)
    words = "T has paid for the last rounding in advance"
    yield from link("prepaid", "integral", "Lemma 18", words, "H(ŷ′) ≤ T(ŷ)", h_half, t_half)
    words = "the vertex of R is no dearer than the halves"
    yield from link("whole-min", "integral", "Lemma 17", words, "H(ỹ) ≤ H(ŷ′)", h_whole, h_half)
    words, formula = "H overestimates what the centres pay", "COST′(x̃, ỹ) ≤ H(ỹ)"
    yield from link("whole-covers", "integral", "Lemma 17", words, formula, moved_whole, h_whole)

    cost, factor = run.rounded.cost, run.variant.guarantee.cost
    words = "the nearest open facility costs no more than the way through the centre"
    formula, routed = "cost ≤ COST′(x̃, ỹ) + Σ a_k·d(j, k)", moved_whole + moving_back
    yield from link("routed-cost", "result", f"{lemma}(b)", words, formula, cost, routed)
    source = _THEOREMS.get(name, "Theorem 37")
    words, formula = "the cost is within its factor of the LP value", f"cost ≤ {factor:.4g}·LP"
    yield from link("cost", "result", source, words, formula, cost, factor * lp)


def cost_at_centres(run: PaperRun, y: Floats, per_unit: Floats) -> float:
    """The cost of opening `y`, plus `per_unit` for each unit of each centre's demand."""
    opening = float(run.instance.costs @ np.maximum(y, run.instance.kept))
    return opening + weighted_sum(run.filtering.demand, per_unit)


def leader_charges(run: PaperRun, *points: Floats) -> list[Floats]:
    """Evaluate each centre's term L_j of H, for one unit of demand, at each of `points`."""
    paid, saved = leader_terms(run.instance, run.filtering, run.half, run.integral.leader_of)
    return [difference(_times(paid, z), _times(saved, z)) for z in points]


def _times(terms: coo_array, z: Floats) -> Floats:
    """`terms @ z`, in which a closed facility costs nothing even where there is no route to it."""
    used = z[terms.col] > 0
    amounts = terms.data[used] * z[terms.col[used]]
    return np.bincount(terms.row[used], amounts, terms.shape[0]).astype(float)


def _tight_terms(run: PaperRun, terms: Floats, hop: Floats) -> Iterator[Check]:
    """In `tight`, our repair bounds d(j,k) and the centre's term of T together, for each client."""
    filtering, lp_distance = run.filtering, run.lp.lp_distance
    factor = np.where([sets.self_sufficient for sets in run.balls], 4, 4 / cut_share(run.variant))
    words = "a centre's term of T is a multiple of its LP distance"
    claim = Claim("tight-term", "half", "Repair", words, "T_j(y′) ≤ (4 in C_s, else 4/c)·C̄_j")
    yield from compare(claim, terms, factor * lp_distance[filtering.centres], filtering.centres)
    words = "each client's hop and its centre's term are paid for by its LP distance"
    claim = Claim("tight-client", "half", "Repair", words, "d(j, k) + T_j(y′) ≤ (4 + 2/ε)·C̄_k")
    bound = run.variant.guarantee.cost * lp_distance
    yield from compare(claim, hop + terms[filtering.cluster_of], bound, np.arange(len(hop)))

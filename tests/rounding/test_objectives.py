"""Powers and minimums, judged by enumeration, a direct LP and the definitions."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import pmatmed
from pmatmed import Infeasible, InputError, Instance
from pmatmed.analysis.infeasibility import DiagnosedInfeasible
from pmatmed.analysis.local_fixes import local_fixes
from pmatmed.analysis.pipeline import add_improved_and_exact
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.certificate import most_profitable
from pmatmed.rounding.relaxation import relaxation_from
from pmatmed.rounding.shrink import algorithm
from pmatmed.rounding.shrink.rules import rule_for
from pmatmed.rounding.variants import PAPER_VARIANTS, Variant
from pmatmed.solver.engine import cutting_plane_engine, reference_engine
from pmatmed.solver.progress import Progress
from tests.support import frontiers, judge
from tests.support.documents import (
    case,
    document,
    extended,
    needs_public_data,
    result,
    sample,
    seeds,
    solved,
)
from tests.support.paths import PUBLIC_DATA
from tests.support.shrinking import VARIANTS, chain, faults, from_point

C = 2 * math.e / (math.e - 1)


def factors(variant, p):
    """α and β, as docs/objectives.md states them."""
    if variant.name == "shrink":
        return 3 + C, 1 + C * ((math.e**p - 1) / p) ** (1 / p)
    return 3 + variant.epsilon, 5 + variant.epsilon + 4 / variant.epsilon


def assert_within_the_factors(doc, y, run):
    """From any feasible y: each trip is within α·ρ, and f(S) + Σ a·(d/β)^p within y's cost."""
    table, p, names = judge.distances(doc), judge.power(doc), run.to_dict()["rounded"]["open"]
    (alpha, beta), columns = factors(run.variant, p), [*map(judge.ids(doc).index, names)]
    assert judge.allowed(doc, names)
    value, paid = judge.costs(doc) @ y, judge.costs(doc)[columns].sum()
    for row, demand in zip(table, judge.demands(doc), strict=True):
        missing = 1
        for i in np.argsort(row):
            if missing > 1e-7 and y[i]:
                value += demand * row[i] ** p * min(missing, y[i])
                missing, rho = missing - y[i], row[i]
        assert row[columns].min() <= alpha * rho * (1 + 1e-9)
        paid += demand * (row[columns].min() / beta) ** p
    assert paid <= value * (1 + 1e-6)


@pytest.mark.parametrize("seed", seeds(84))
def test_every_solution_agrees_with_enumeration_and_a_direct_lp(seed):
    doc, variant = extended(seed), VARIANTS[seed % 3]
    instance, engine = Instance.from_dict(doc), [reference_engine, cutting_plane_engine][seed % 2]
    if not judge.can_serve(doc):
        with pytest.raises(Infeasible):
            pmatmed.solve(instance)
        return
    run = run_algorithm(instance, variant, engine=engine())
    found = add_improved_and_exact(run, Progress(), improved=True, exact=True).to_dict()
    assert run.lp.certified
    best = judge.optimum(doc)
    assert best is None or run.lp.bound <= best * (1 + 1e-9)
    if doc["power"] <= 4:  # beyond that, the direct LP is the less exact of the two
        assert run.lp.value == pytest.approx(judge.lp_value(doc), rel=1e-5, abs=1e-6)
    assert (found["exact"] and found["exact"]["cost"]) == (best and pytest.approx(best))
    for solution in filter(None, map(found.get, ("rounded", "improved", "exact"))):
        assert judge.allowed(doc, solution["open"])
        if not solution.get("no_route"):
            assert solution["cost"] == pytest.approx(judge.measure(doc, solution["open"])[0])
    if run.guarantee:
        alpha, beta = factors(variant, doc["power"])
        assert run.guarantee == pytest.approx((alpha, beta ** doc["power"]))
        assert_within_the_factors(doc, run.lp.y, run)
        assert [check.name for check in run.checks if not check.holds] == []


@pytest.mark.parametrize("seed", seeds(14))
def test_the_frontier_is_that_of_enumeration(seed):
    doc = extended(seed)
    if not (expected := frontiers.undominated(doc)):
        return
    plans = pmatmed.fairness_frontier(Instance.from_dict(doc))
    assert [plan["cost"] for plan in plans] == pytest.approx([cost for cost, _ in expected])
    assert all(judge.allowed(doc, plan["open"]) for plan in plans)


def test_the_most_profitable_set_meets_the_minimums_even_at_a_loss():
    losses = 0
    for seed in seeds(150):
        doc, names = (doc := extended(7 * seed + 5 + seed % 2)), judge.ids(doc)
        profit = np.random.default_rng(seed).integers(-6, 5, len(names)).astype(float)
        sets = [s for s in [(), *judge.subsets(names)] if judge.allowed(doc, s)]
        chosen = most_profitable(Instance.from_dict(doc), profit)
        assert judge.allowed(doc, [names[i] for i in chosen])
        assert profit[chosen].sum() == max(profit[np.isin(names, s)].sum() for s in sets)
        losses += (profit[chosen] < 0).any()
    assert losses > 30


def test_the_guarantees_hold_from_any_point_of_the_polytope():
    rounds = 0
    for seed in seeds(84):
        doc, rng = extended(seed), random.Random(seed)
        doc["clients"] = [client | {"radius": None} for client in doc["clients"]]
        sets = [s for s in judge.subsets(judge.ids(doc)) if judge.allowed(doc, s)]
        if sets and np.isfinite(judge.distances(doc)).all():
            shares = np.random.default_rng(seed).dirichlet(np.ones(4))
            y = shares @ [np.isin(judge.ids(doc), rng.choice(sets)) for _ in shares]
            run = from_point(doc, y, VARIANTS[seed % 3])
            assert_within_the_factors(doc, y, run)
            assert faults(run) == []
            rounds += len(run.rounds) - 1
    assert rounds > 60


def chains(variant):
    ratio = 1 + 2 / variant.epsilon if variant.used_epsilon else math.e
    for seed in seeds(24):
        doc, y = chain(random.Random(seed), [0.99 / ratio, 0.95][seed % 2])
        yield doc | {"version": 3, "power": [1.5, 2, 5][seed % 3]}, y


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_the_guarantees_hold_on_chains(variant):
    for doc, y in chains(variant):
        run = from_point(doc, y, variant)
        assert_within_the_factors(doc, y, run)
        assert faults(run) == []


@pytest.mark.parametrize("variant", VARIANTS[:2], ids=str)
def test_the_checks_catch_a_rounding_that_prices_by_length(variant, monkeypatch):
    """By length the first site is the better, and squared the second."""
    doc = document([(-1, 0, None, 3), (100, 0, None, 2)], [(0, 0), (10, 0)], version=3, power=2)
    right = from_point(doc, [0.5, 0.5], variant)
    assert (right.rounds[1].y.tolist(), faults(right)) == ([0, 1], [])

    program = algorithm._program

    def by_length(instance, rule, *rest):
        return program(instance, replace(rule, power=1), *rest)

    monkeypatch.setattr(algorithm, "_program", by_length)
    assert "v-falls" in faults(from_point(doc, [0.5, 0.5], variant))
    monkeypatch.setattr(algorithm, "rule_for", lambda *given: replace(rule_for(*given), power=1))
    assert all("priced" in faults(from_point(doc, y, variant)) for doc, y in chains(variant))


@pytest.mark.parametrize("power", [2, 4.5, 8])
def test_theta_is_the_best_there_is(power):
    instance = Instance.from_dict(case("two-rounds")).with_power(power)
    x = relaxation_from(instance, pmatmed.solve(instance).lp.y).x
    paid, rule = instance.demands[x.client] * x.amount, pmatmed.solve(instance).rule
    levels = [np.exp(np.ceil(np.log(x.distance) - t) + t) for t in np.linspace(0, 1, 4000)]
    least = min(paid @ up**power for up in levels)
    assert 0.995 * least <= paid @ rule.rounded_up(x.distance) ** power <= least * (1 + 1e-9)


def test_the_factor_on_a_trip_stays_below_its_limit():
    stretches = [Variant("shrink").stretch(p) for p in (1, 2, 4, 8)]
    assert stretches == pytest.approx([6.44, 6.66, 7.06, 7.64], abs=0.01)
    assert Variant("shrink").stretch(600) < 1 + C * math.e < 9.61


def test_the_papers_variants_step_aside():
    squared = Instance.from_dict(sample(1)).with_power(2)
    assert pmatmed.solve(squared).variant.name == "shrink"
    assert pmatmed.solve(squared.with_power(1)).variant.name == "radius"
    for name in PAPER_VARIANTS:
        with pytest.raises(InputError, match=f"{name} does not apply.*power 2.*Use shrink"):
            pmatmed.solve(squared, name)
    applying = [row["variant"] for row in pmatmed.compare_variants(squared) if not row["obstacle"]]
    assert applying == ["shrink", "shrink-tight"]


def grouped(minimums, total=2, radius=None):
    """Two clients far apart, each with a site of the group 'near', and a site that serves none."""
    sites = [{"x": x, "y": 0, "group": g} for x, g in ((0, "near"), (10, "near"), (50, "far"))]
    matroid = {"type": "partition", "capacities": {"near": 2, "far": 1}, "total": total}
    clients = [(1, 0, radius), (12, 0, radius)]
    return document(clients, sites, matroid | {"minimums": minimums}, version=3)


def test_the_sweeps_keep_both():
    instance = Instance.from_dict(grouped({"far": 1}, radius=12) | {"power": 2})
    savings = {row["group"]: row["lp_saving"] for row in pmatmed.sweep_capacities(instance)}
    assert savings == pytest.approx({"near": 0, "far": 0, "all facilities": 81 + 4 - (1 + 4)})
    rows = pmatmed.fairness_curve(instance, points=2, time_limit=1)
    assert {(row["variant"], row["exact_cost"]) for row in rows} == {("shrink", 81 + 4)}


def test_a_minimum_that_clashes_with_the_radii_is_named_and_offered_as_a_fix():
    doc = grouped({"far": 1}, radius=3)
    with pytest.raises(
        DiagnosedInfeasible, match=r"2 facilities in all.*least 1 of 'far' must"
    ) as e:
        solved(doc)
    fixes = local_fixes(e.value.instance, e.value.diagnosis, Progress())
    assert "lower the minimum of 'far' from 1 to 0" in fixes.words(e.value.instance)
    assert (fixes.capacity.by, fixes.radius.radius) == (1, 9)
    assert result(grouped({"far": 0}, radius=3))["rounded"]["cost"] == 3


@needs_public_data
def test_rhode_islands_optima():
    def best(**options):
        tracts = PUBLIC_DATA / "us-census" / "tract2020_rhode_island.csv"
        instance = pmatmed.load_tables(tracts, k=5, account=str, **options)
        run = pmatmed.solve(instance, exact=True)
        assert run.exact.proven
        return run.exact.solution, instance.demands

    assert best(power=2)[0].cost == pytest.approx(78_119_901, abs=1)
    counties = {"columns": {"group": "COUNTYFP"}, "minimums": {"*": 1}}
    assert best(**counties)[0].cost == pytest.approx(8_431_894, abs=1)
    plan, people = best(power=8)
    trips = np.average(plan.distance, weights=people), plan.distance[people > 0].max()
    assert trips == pytest.approx((8.81, 20.3), abs=0.05)

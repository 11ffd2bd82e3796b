"""The improved and the exact solution."""

import json
from itertools import count, islice

import numpy as np
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.analysis import exact
from pmatmed.analysis.infeasibility import least_multiplier
from pmatmed.solver.integer import SearchResult
from pmatmed.solver.progress import Progress
from tests.support import judge
from tests.support.documents import (
    EXPECTED,
    FAMILIES,
    TRIANGLES,
    case,
    result,
    scattered,
    seeded,
    seeds,
)


@pytest.mark.parametrize("family", FAMILIES)
def test_exact_equals_brute_force_and_improved_comes_close(family):
    close = []
    feasible = filter(judge.can_serve, (seeded(family, seed) for seed in count()))
    for doc in islice(feasible, len(seeds(12))):
        found, optimum = result(doc, improve=True, exact=True), judge.optimum(doc)
        json.dumps(found, allow_nan=False)
        rounded, improved = (judge.measure(doc, found[k]["open"]) for k in ("rounded", "improved"))
        assert judge.independent(doc, found["improved"]["open"])
        assert found["improved"]["cost"] == pytest.approx(improved[0])
        ranks = [(round(max(1, worst), 7), round(cost, 7)) for cost, worst in (improved, rounded)]
        assert ranks[0] <= ranks[1]
        assert improved[0] <= 12 * found["lp"]["value"] * (1 + 1e-6)
        if optimum is None:
            assert found["exact"] is None
            continue
        cost, dilation = judge.measure(doc, found["exact"]["open"])
        assert (cost, found["exact"]["proven"]) == (pytest.approx(optimum, rel=1e-6), True)
        assert dilation <= 1 + 1e-9
        assert judge.independent(doc, found["exact"]["open"])
        close.append(improved[1] <= 1 + 1e-9 and improved[0] <= 1.01 * optimum)
    assert len(close) >= 10
    assert sum(close) >= 0.95 * len(close)


def test_improved_is_near_exact_on_larger_instances_with_tight_radii_and_groups():
    close = []
    for seed in seeds(20):
        doc = seeded(scattered, seed, kinds=["partition", "laminar"], clients=60, facilities=25)
        instance = pmatmed.Instance.from_dict(doc)
        tightened = instance.scale_radii(1.03 * least_multiplier(instance, Progress()))
        found = pmatmed.solve(tightened, improve=True, exact=True).to_dict()
        if found["exact"]:
            fair = found["improved"]["max_dilation"] <= 1 + 1e-9
            close.append(fair and found["improved"]["cost"] <= 1.01 * found["exact"]["cost"])
    assert len(close) >= 15
    assert sum(close) >= 0.95 * len(close)


@pytest.mark.parametrize("name", EXPECTED)
def test_exact_matches_the_expected_optimum(name):
    cost = result(case(name), exact=True)["exact"]["cost"]
    assert cost == pytest.approx(EXPECTED[name]["optimum"], abs=1e-5)


def test_only_what_is_asked_for_is_reported():
    doc = case("own-pair")
    assert not {"improved", "exact"} & set(result(doc))
    assert {"improved", "exact"} & set(result(doc, exact=True)) == {"exact"}
    assert result(doc, improve=True, exact=True)["rounded"] == result(doc)["rounded"]


def test_a_feasible_lp_with_no_integer_solution():
    found = result(TRIANGLES, improve=True, exact=True)
    assert found["exact"] is None
    fairest = min(
        judge.measure(TRIANGLES, s)[1] for s in judge.subsets(judge.ids(TRIANGLES)) if len(s) <= 3
    )
    assert found["improved"]["max_dilation"] == pytest.approx(fairest)


def test_improved_gives_up_fairness_rather_than_the_guarantee():
    sites = [site | {"group": "A"} for site in TRIANGLES["facilities"]]
    sites.append({"id": "dear", "x": 21, "y": 0.5, "cost": 1000, "group": "B"})
    matroid = {"type": "partition", "capacities": {"A": 3, "B": 1}}
    found = result(TRIANGLES | {"facilities": sites, "matroid": matroid}, improve=True, exact=True)
    assert found["improved"]["cost"] <= 12 * found["lp"]["value"] < found["exact"]["cost"]
    assert found["improved"]["max_dilation"] > 1 >= found["exact"]["max_dilation"]


def test_the_search_is_skipped_when_the_lp_value_is_met(monkeypatch):
    monkeypatch.setattr(exact, "search_integers", lambda *_: pytest.fail("searched"))
    assert result(case("stretched-radius"), exact=True)["exact"]["proven"]


def test_at_the_time_limit_the_gap_is_reported_and_nothing_is_claimed():
    found = result(case("own-pair"), exact=True, time_limit=0)
    assert not found["exact"]["proven"]
    assert found["exact"]["gap"] == pytest.approx(1 - found["lp"]["value"] / found["exact"]["cost"])
    undecided = result(TRIANGLES, exact=True, time_limit=0)["exact"]
    assert (undecided["open"], undecided["proven"]) == (None, False)


def test_the_solver_is_not_taken_at_its_word(monkeypatch):
    doc = case("borrowed-half")
    lies = [SearchResult(np.arange(4), 0), SearchResult(np.array([0]), 0)]
    monkeypatch.setattr(exact, "search_integers", lambda *_: iter(lies))
    found = result(doc, exact=True)["exact"]
    assert (found["cost"], found["proven"]) == (pytest.approx(judge.optimum(doc)), False)
    lies.append(SearchResult(None, 1e9))
    with pytest.raises(pmatmed.SolverError, match="bound is above"):
        result(doc, exact=True)


def test_improved_is_repeatable():
    doc = datasets.scattered(300, 60, 7)
    assert result(doc, improve=True) == result(doc, improve=True)

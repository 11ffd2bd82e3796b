"""The price of fairness, and the other comparisons."""

from itertools import pairwise

import numpy as np
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.formats.samples import load_sample
from pmatmed.rounding.solution import assign
from pmatmed.tradeoffs.changes import Change
from tests.support import judge
from tests.support.documents import FAMILIES, case, document, result, seeded, seeds


@pytest.mark.parametrize("family", FAMILIES)
def test_the_lp_curve_never_rises_and_ends_where_radii_stop_binding(family):
    curves = 0
    for seed in seeds(8):
        if curves == len(seeds(5)):
            break
        instance = pmatmed.Instance.from_dict(seeded(family, seed))
        try:
            rows = pmatmed.fairness_curve(instance, points=3 + seed % 2)
        except (pmatmed.InputError, pmatmed.Infeasible):
            continue
        curves += 1
        for low, high in pairwise(rows):
            assert low["multiplier"] < high["multiplier"]
            assert high["lp"] <= low["lp"] * (1 + 1e-7)
        assert rows[-1]["lp"] == pytest.approx(pmatmed.solve(instance.scale_radii(1e9)).lp.value)
        assert all(
            row["exact_cost"] is None or row["exact_cost"] >= row["lp"] * (1 - 1e-7) for row in rows
        )
        if rows[0]["multiplier"]:
            with pytest.raises(pmatmed.Infeasible):
                pmatmed.solve(instance.scale_radii(rows[0]["multiplier"] * 0.9999))
    assert curves >= 5


@pytest.mark.parametrize("name", ["town-and-hamlets", "district-quotas", "us-cities"])
def test_these_samples_have_a_real_trade_off(name):
    rows = pmatmed.fairness_curve(load_sample(name), points=3, time_limit=0)
    assert rows[0]["lp"] > 1.05 * rows[-1]["lp"]


def test_there_is_no_curve_without_radii():
    with pytest.raises(pmatmed.InputError, match="nothing to trade off"):
        pmatmed.fairness_curve(pmatmed.Instance.from_dict(document([(1, 1)], [(0, 0)])))


def test_variants_side_by_side_are_the_runs_themselves():
    doc = case("costly-rounding")
    compared = pmatmed.compare_variants(pmatmed.Instance.from_dict(doc))
    rows = {row["variant"]: row for row in compared}
    for name in ("radius", "cost"):
        found, row = result(doc, name), rows[name]
        assert row["cost_factor"] == pytest.approx(found["rounded"]["cost"] / found["lp"]["value"])
        assert (row["radius_guarantee"], row["cost_guarantee"]) == judge.guarantee(name)
    assert "one finite radius" in rows["tight"]["obstacle"]


def test_the_sweep_of_epsilon():
    rows = pmatmed.sweep_epsilon(load_sample("one-radius"), [0.1, 0.5])
    assert [(row["radius_guarantee"], row["cost_guarantee"]) for row in rows] == [(5.8, 24), (9, 8)]
    with pytest.raises(pmatmed.InputError, match="one finite radius"):
        pmatmed.sweep_epsilon(load_sample("lake-villages"))


def test_one_more_unit_of_each_capacity():
    doc = case("own-pair")
    rows = pmatmed.sweep_capacities(pmatmed.Instance.from_dict(doc))
    assert [row["group"] for row in rows] == ["A", "B"]
    for row in rows:
        capacities = doc["matroid"]["capacities"] | {row["group"]: row["capacity"] + 1}
        raised = doc | {"matroid": {"type": "partition", "capacities": capacities}}
        saving = judge.lp_value(doc) - judge.lp_value(raised)
        assert row["lp_saving"] == pytest.approx(saving, abs=1e-6)
    assert rows[0]["lp_saving"] > 0


def test_a_saving_on_a_solution_that_strands_a_client_is_none():
    instance = pmatmed.Instance.from_dict(case("numeric/stranded-baseline"))
    assert pmatmed.solve(instance, improve=True).to_dict()["improved"]["cost"] in (None, np.inf)
    rows = pmatmed.sweep_capacities(instance)
    assert [row["improved_saving"] for row in rows] == [None, None]
    assert any(row["improved_cost"] < np.inf for row in rows)


def test_who_gains_and_who_pays():
    clients = [
        {"x": 0, "y": 0, "radius": 6, "demand": 9, "community": "town"},
        {"x": 10, "y": 0, "radius": 6, "community": "farm"},
    ]
    instance = pmatmed.Instance.from_dict(document(clients, [(0, 0), (5, 0)]))
    change = Change(instance, assign(instance, [0]), assign(instance, [1]))
    rows = change.community_rows("distance", weighted=True)
    means = [(r["community"], r["mean_ignoring"], r["mean_respecting"]) for r in rows]
    assert means == [("town", 0, 5), ("farm", 10, 5)]


def test_a_curve_that_keeps_its_cuts_has_the_values_of_fresh_solves():
    instance = pmatmed.Instance.from_dict(datasets.with_quotas(0))
    rows = pmatmed.fairness_curve(instance, points=6, time_limit=0)
    fresh = [pmatmed.solve(instance.scale_radii(row["multiplier"])).lp.value for row in rows]
    assert [row["lp"] for row in rows] == pytest.approx(fresh, rel=1e-8)
    assert fresh[0] > fresh[-1] * 1.001
    with pytest.raises(pmatmed.Infeasible):
        pmatmed.solve(instance.scale_radii(rows[0]["multiplier"] * (1 - 1e-6)))

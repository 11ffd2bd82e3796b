"""The algorithm, against answers from a separate implementation and against the definitions."""

import math
from collections import Counter
from itertools import count, islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pmatmed
from pmatmed.errors import SolverError
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.paper.half_integral import snapped
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import cutting_plane_engine, reference_engine
from tests.support import judge
from tests.support.documents import (
    EXPECTED,
    FAMILIES,
    HALVED,
    case,
    document,
    rescaled,
    result,
    ring_and_hub,
    seeded,
    seeds,
)
from tests.support.roundings import runs

ENGINES = pytest.mark.parametrize("engine", [reference_engine, cutting_plane_engine])
SETTINGS = [
    ("radius", 0.25),
    ("cost", 0.25),
    ("uniform", 0.25),
    *(("tight", e) for e in (0.05, 0.25, 0.5)),
]


def solved(doc, engine, variant="radius", epsilon=0.25):
    instance = pmatmed.Instance.from_dict(doc)
    return run_algorithm(instance, Variant(variant, epsilon), engine=engine()).to_dict()


@ENGINES
@pytest.mark.parametrize("name", EXPECTED)
def test_every_stage_matches_the_expected_answers(name, engine):
    expected, found = EXPECTED[name], solved(case(name), engine)
    assert found["lp"]["value"] == pytest.approx(expected["lp_value"], abs=1e-5)
    assert sorted(found["filter"]["clusters"]) == expected["centres"]
    assert found["half"] == {"y": expected["half_y"], "sigma": expected["sigma"]}
    assert found["rounded"]["open"] == expected["open"]
    assert found["rounded"]["cost"] == pytest.approx(expected["cost"], abs=1e-5)
    assert found["rounded"]["max_dilation"] == pytest.approx(expected["max_dilation"], abs=1e-5)
    assert judge.optimum(case(name)) == pytest.approx(expected["optimum"], abs=1e-5)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("one_radius", [False, True])
def test_guarantees_hold_against_brute_force(family, one_radius):
    """Only the rings have halves to round, so they get the most seeds."""
    variants = [Variant(*setting) for setting in SETTINGS[: None if one_radius else 2]]
    ran, halved = Counter(), Counter()
    for seed in seeds(25 if family is ring_and_hub else 8):
        doc = seeded(family, seed, one_radius=one_radius)
        engines = [reference_engine, cutting_plane_engine][:: (-1) ** seed]
        found, optimum = runs(doc, variants, engines), judge.optimum(doc)
        assert found or optimum is None
        for run in found:
            name, epsilon = run.variant.name, run.variant.epsilon
            judge.assert_sound(doc, run.to_dict(), name, epsilon)
            assert optimum is None or run.lp.value <= optimum * (1 + 1e-6)
            ran[name] += 1
            halved[name, epsilon] += 0.5 in run.half.y
    assert len(ran) == (4 if one_radius else 2)
    if family is ring_and_hub and one_radius:
        assert min(halved[setting] for setting in [*SETTINGS[:3], ("tight", 0.5)]) >= 3


COORDINATE = st.one_of(st.integers(0, 6), st.floats(0, 6).map(lambda x: round(x, 6)))
SPOT = st.tuples(COORDINATE, COORDINATE)


@settings(max_examples=len(seeds(60)))
@given(
    clients=st.lists(
        st.tuples(SPOT, st.sampled_from([1, 1.5, 4]), st.sampled_from([0, 1, 50])),
        min_size=1,
        max_size=7,
    ),
    facilities=st.lists(st.tuples(SPOT, st.sampled_from([0, 1, 30])), min_size=1, max_size=6),
    scale=st.sampled_from([1e-6, 1, 1e9]),
    setting=st.sampled_from(SETTINGS),
    data=st.data(),
)
def test_any_instance_with_a_planted_solution_is_rounded_soundly(
    clients, facilities, scale, setting, data
):
    rank = data.draw(st.integers(1, len(facilities)))
    radii = [
        slack * min(math.dist(spot, site) for site, _ in facilities[:rank])
        for spot, slack, _ in clients
    ]
    if setting[0] in ("uniform", "tight"):
        radii = [max(radii)] * len(radii)
    people = [
        (*spot, radius, demand) for (spot, _, demand), radius in zip(clients, radii, strict=True)
    ]
    doc = rescaled(document(people, [(*spot, cost) for spot, cost in facilities], rank), scale)
    judge.assert_sound(doc, result(doc, *setting), *setting)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_change_of_units_opens_the_same_facilities(family):
    docs = (seeded(family, seed) for seed in count())
    feasible = (doc for doc in docs if doc.get("metric") != "haversine" and judge.can_serve(doc))
    for place, doc in enumerate(islice(feasible, len(seeds(8)))):
        engine = [reference_engine, cutting_plane_engine][place % 2]
        opened = [
            solved(rescaled(doc, factor), engine)["rounded"]["open"] for factor in (1, 1e-6, 1e9)
        ]
        assert opened[0] == opened[1] == opened[2]


@pytest.mark.parametrize("epsilon", [0.05, 0.25, 0.5])
def test_the_repaired_tight_variant_escapes_the_trap(epsilon):
    doc = case("tight-filter-trap")
    judge.assert_sound(doc, result(doc, "tight", epsilon), "tight", epsilon)


def test_of_equal_facilities_the_first_opens():
    found = result(document([(0, 0)], [(1, 0, 2)] * 3, 3))
    assert found["half"]["y"] == {"f1": 1}
    assert found["rounded"]["open"] == ["f1"]


def test_a_free_facility_does_not_open_for_nothing():
    found = result(document([(0, 0)], [(9, 9, 0), (1, 0, 0), (7, 7, 0)], 3))
    assert found["rounded"]["open"] == ["f2"]


def test_rounding_noise_does_not_break_a_radius():
    found = result(document([(0.1, 0, 0.3)], [(0.4, 0)]))
    assert found["rounded"]["max_dilation"] == pytest.approx(1)


def test_a_radius_of_zero_met_at_distance_zero_has_no_dilation():
    assert result(document([(2, 2, 0)], [(2, 2, 5)]))["rounded"]["max_dilation"] == 0


def test_a_client_with_no_demand_still_takes_the_nearest_first():
    doc = document([(0, 0, 9, 0), (1, 0, 0), (8, 0, 0)], [(8, 0), (1, 0)], 2)
    assert pmatmed.solve(pmatmed.Instance.from_dict(doc)).lp.lp_distance.tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("radii", "arguments", "reason"),
    [
        ((5, 6), ("tight",), "one finite radius.*'c1' has radius 5 and 'c2' has radius 6"),
        ((None, None), ("tight",), "no client has a radius"),
        ((5, 5), ("tight", 0.6), "epsilon ≤ 1/2"),
        ((5, 5), ("tight", 0), "epsilon ≤ 1/2"),
        ((5, 5), ("tight", math.nan), "epsilon ≤ 1/2"),
        ((6, 5), ("uniform",), "never decrease.*'c1' has radius 6.*'c2' has radius 5"),
        ((5, 5), ("fast",), "Unknown variant 'fast'"),
    ],
)
def test_a_variant_that_does_not_apply_says_why(radii, arguments, reason):
    with pytest.raises(pmatmed.InputError, match=reason):
        result(document([(1, 0, radii[0]), (2, 0, radii[1])], [(0, 0)]), *arguments)


def test_uniform_applies_where_radii_grow_with_the_lp_distance():
    doc = document([(1, 0, 5), (2, 0, 6), (9, 0, None)], [(0, 0)])
    judge.assert_sound(doc, result(doc, "uniform"), "uniform")


def test_a_point_that_is_not_half_integral_is_refused_before_snapping():
    with pytest.raises(SolverError, match=r"not a multiple of 0\.5"):
        snapped(np.full(3, 1 / 3), 0.5, "Q")


@pytest.mark.parametrize("name", HALVED)
def test_the_recorded_terms_of_t_follow_its_definition(name):
    doc = case(name)
    run = pmatmed.solve(pmatmed.Instance.from_dict(doc))
    proxy, v = run.half.proxy, np.random.default_rng(0).random(len(run.lp.y))
    table, terms = judge.distances(doc), []
    for sets in run.balls:
        row, own = table[sets.centre], sets.guarded
        gamma = 0 if sets.self_sufficient else np.delete(row, sets.cell).min()
        terms.append(2 * row[own] @ v[own] + 4 * gamma * (1 - v[own].sum()))
    assert proxy.per_centre(v) == pytest.approx(terms)
    value = judge.costs(doc) @ v + run.filtering.demand @ terms
    assert proxy.borrowing.sum() + proxy.coefficients @ v == pytest.approx(value)


def test_the_record_cannot_be_changed():
    run = pmatmed.solve(pmatmed.Instance.from_dict(case("own-pair")))
    arrays = [run.lp.y, run.half.y, run.half.proxy.travel, run.balls[0].guarded]
    for array in (*arrays, run.filtering.clusters[0], run.instance.radii):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1

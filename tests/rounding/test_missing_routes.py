"""Tables with no route between some pairs, and what is said of tables that are not a metric."""

import json
import math
import random
import re
from itertools import pairwise, product

import numpy as np
import pytest

import pmatmed
from pmatmed import Instance
from pmatmed.explain.scene.build import run_scene
from pmatmed.explain.steps.markup import plain
from pmatmed.export.summary import summarise
from pmatmed.formats.spreadsheets import assignment_rows, csv_bytes
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from pmatmed.model import edits
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.paper.integral import leader_terms, pair
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import cutting_plane_engine, reference_engine
from pmatmed.tradeoffs.changes import Change
from pmatmed.tradeoffs.pictures.charts import Charts
from pmatmed.tradeoffs.pictures.maps import plan_maps
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.tradeoffs.wording.sentences import price_sentence, who_sentence
from tests.support import judge
from tests.support.documents import (
    EXPECTED,
    FAMILIES,
    HALVED,
    STRANDING,
    as_islands,
    case,
    document,
    on_a_graph,
    ring_and_hub,
    with_kept,
    with_routes_missing,
)
from tests.support.roundings import runs

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
ENGINES = pytest.mark.parametrize("engine", [reference_engine, cutting_plane_engine])
SEEDS = 8


def is_metric(doc):
    d, among = judge.distances(doc), doc.get("client_distances")
    return all(
        (d[j] <= ((among[j][k] if among else (d[j] + d[k]).min()) + d[k]) * (1 + 1e-6)).all()
        for j, k in product(range(len(d)), repeat=2)
    )


def assert_honest(doc, found, variant):
    """On any table, a result is independent, truly measured, and promises only what holds."""
    json.dumps(found, allow_nan=False)
    rounded, d = found["rounded"], judge.distances(doc)
    trips = d[:, [judge.ids(doc).index(name) for name in rounded["open"]]].min(axis=1)
    cost, dilation = judge.measure(doc, rounded["open"])
    assert judge.independent(doc, rounded["open"])
    assert judge.kept(doc) <= {*rounded["open"]}
    assert rounded["cost"] == (pytest.approx(cost) if cost < math.inf else None)
    assert rounded["max_dilation"] == (pytest.approx(dilation) if dilation < math.inf else None)
    lost = [c["id"] for c, trip in zip(doc["clients"], trips, strict=True) if trip == math.inf]
    assert rounded.get("no_route", []) == lost
    for row, trip, site in zip(d, trips, rounded["assignment"].values(), strict=True):
        assigned = math.inf if site is None else row[judge.ids(doc).index(site)]
        assert assigned == pytest.approx(trip)
        assert (site is None) == (trip == math.inf)
    if is_metric(doc):
        judge.assert_sound(doc, found, variant)
    else:
        assert found["guarantee"] is None


def drawn(family, seed):
    rng = random.Random(seed)
    doc = with_routes_missing(family(rng, one_radius=seed % 3 == 1), rng)
    if seed % 3 == 2:
        doc["clients"] = [client | {"radius": None} for client in doc["clients"]]
    return with_kept(doc, rng) if seed % 4 == 3 else doc


@pytest.mark.parametrize("family", FAMILIES)
def test_any_table_with_missing_routes_is_rounded_and_reported_honestly(family):
    ran = set()
    for seed in range(SEEDS):
        doc = drawn(family, seed)
        engine = reference_engine if seed < 3 else cutting_plane_engine
        names = ("radius", "cost", "uniform", "tight")[: (2, 4, 3)[seed % 3]]
        for run in runs(doc, [*map(Variant, names)], [engine]):
            assert_honest(doc, run.to_dict(), run.variant.name)
            ran.add(run.variant.name)
    assert len(ran) == 4


def test_islands_keep_the_guarantee():
    for first, second in pairwise(HALVED):
        doc = as_islands(case(first), case(second))
        found = pmatmed.solve(Instance.from_dict(doc)).to_dict()
        judge.assert_sound(doc, found)
        apart = EXPECTED[first]["lp_value"] + EXPECTED[second]["lp_value"]
        assert found["lp"]["value"] == pytest.approx(apart)
        assert 0.5 in found["half"]["y"].values()


def cut_off_at_the_radii(doc):
    table = judge.distances(doc)
    rows = np.where(table <= judge.radii(doc)[:, None], table, None).tolist()
    among = judge.distances(doc | {"facilities": doc["clients"]}).tolist()
    return doc | {"version": 2, "metric": "matrix", "distances": rows, "client_distances": among}


@ENGINES
def test_stage_3_opens_as_few_facilities_without_a_route_as_it_can(engine):
    choices = 0
    for name in EXPECTED:
        doc = cut_off_at_the_radii(case(name))
        run = run_algorithm(instance := Instance.from_dict(doc), Variant(), engine=engine())
        assert_honest(doc, run.to_dict(), "radius")
        json.dumps(run_scene(run, Projection()), allow_nan=False)
        paid, _ = leader_terms(instance, run.filtering, run.half, run.integral.leader_of)
        endless = np.bincount(paid.col[np.isinf(paid.data)], minlength=len(run.lp.y))
        counts = {
            endless[[*chosen]].sum()
            for chosen in product(*(pair(run.half, leader) for leader in run.integral.leaders))
            if judge.independent(doc, [judge.ids(doc)[i] for i in chosen])
        }
        assert endless @ run.integral.y == min(counts)
        choices += len(counts) > 1
    assert choices


@pytest.mark.parametrize("family", [ring_and_hub, on_a_graph])
def test_every_view_of_such_a_run_is_finite_and_the_exact_solution_has_routes(family):
    for seed in range(SEEDS // 2):
        if judge.lp_value(doc := drawn(family, seed)) is None:
            continue
        run = pmatmed.solve(Instance.from_dict(doc), improve=True, exact=True)
        found, scene = run.to_dict(), run_scene(run, Projection())
        json.dumps([found, scene], allow_nan=False)
        told = [summarise(run), csv_bytes(assignment_rows(run)).decode()]
        assert not re.search(r"\b(nan|inf)\b", " ".join(told + [s["text"] for s in scene["steps"]]))
        if (optimum := judge.optimum(doc)) is not None:
            assert found["exact"]["cost"] == pytest.approx(optimum, rel=1e-6)
            assert not found["exact"].get("no_route")
            assert not found["improved"].get("no_route")


def test_a_client_left_with_no_route_is_said_plainly_everywhere():
    run = pmatmed.solve(Instance.from_dict(STRANDING), improve=True)
    found, summary, scene = run.to_dict(), summarise(run), run_scene(run, Projection())
    assert found["guarantee"] is None
    assert found["rounded"] == {
        "open": ["f1"],
        "cost": None,
        "max_dilation": None,
        "assignment": {"c1": "f1", "c2": None},
        "no_route": ["c2"],
    }
    assert (found["improved"]["cost"], found["improved"]["no_route"]) == (16, [])
    assert "No route    2 of 6 client-facility pairs" in summary
    assert "1 client has no route to any open facility: 'c2'." in summary
    assert "infinite (5 without the clients that have no route)" in summary
    assert "'c1' has no route to 'f2', but is only 13 by way of 'c2'" in summary
    assert "dilation" not in summary
    row = assignment_rows(run)[1]
    assert (row["rounded_facility"], row["rounded_no_route"]) == (None, "yes")
    step = next(step for step in scene["steps"] if step["kind"] == "rounded")
    assert "1 client has no route to any open facility: c2." in plain(step["text"])
    assert (step["meters"], scene["clients"]["trips"]["rounded"]) == ([], [0, None])

    change = Change(run.instance, run.rounded, run.improved)
    sides = (amounts := Amounts(run.instance, 1)), run.rounded, run.improved
    assert price_sentence(*sides) == "Plan A leaves 2 people with no route to an open site."
    assert who_sentence(*sides).startswith("Trips get shorter for 2 people (29%)")
    assert [*Charts(False).distribution(change, "distance", False).data[0].y] == [0, 0.5]
    plans = [("A", run.rounded), ("B", run.improved)]
    json.dumps(plan_maps(amounts, plans, Projection(), True), allow_nan=False)


def test_no_demand_and_no_route_cost_nothing_but_are_still_reported():
    idle = edits.change_points(Instance.from_dict(STRANDING), "clients", {"c2": {"demand": 0}})
    rounded = pmatmed.solve(idle).to_dict()["rounded"]
    assert (rounded["cost"], rounded["no_route"]) == (5, ["c2"])


def test_a_neighbourhood_that_no_route_fills_sets_no_limit():
    table = [[1, None], [2, None], [None, 1]]
    doc = document([{}] * 3, [{}] * 2, 2, version=2, metric="matrix", distances=table)
    fair = edits.with_radius_rule(Instance.from_dict(doc), type="neighbourhood", k=2, multiplier=2)
    assert fair.radii.tolist() == [6, 6, math.inf]


def test_a_street_known_only_between_neighbours_is_laid_out_in_order():
    apart = np.abs(np.subtract.outer(np.arange(90.0), np.arange(90) + 0.5))
    table = np.where(apart < 2, apart, np.inf)
    doc = document([{}] * 90, [{}] * 90, 90, version=2, metric="matrix", distances=table)
    along = place_points(Instance.from_dict(doc), Projection()).clients[:, 0]
    assert abs(np.corrcoef(along, np.arange(90))[0, 1]) > 0.999
    assert np.ptp(along) == pytest.approx(89, rel=0.05)


@pytest.mark.parametrize(
    ("table", "among", "words"),
    [
        ([[0, 9, 5], [2, 0, 5], [5, 5, 0]], None, "'A' is 9 from 'B', but the way back is only 2."),
        ([[0, 9, 1], [9, 0, 1], [1, 1, 0]], None, "'A' is 9 from 'B', but only 2 by way of 'C'."),
        (
            [[0, 9, 5], [9, 0, 5], [5, 5, 0]],
            [[0, 3, 5], [3, 0, 5], [5, 5, 0]],
            "'A' is 9 from 'B', but the distances between clients make it only 3.",
        ),
        (
            [[0, 3, 5], [3, 0, 5], [5, 5, 0]],
            [[0, 9, 5], [9, 0, 5], [5, 5, 0]],
            "'A' is 9 from 'B', but the distances to the facilities make it only 3.",
        ),
        (
            [[9, 1, 1], [1, 0, 1], [1, 1, 0]],
            None,
            "from the facility 'A', but only 2 by way of 'B'.",
        ),
    ],
)
def test_no_point_is_nearer_by_way_of_itself(table, among, words):
    places = [{"id": name} for name in "ABC"]
    doc = document(places, places, metric="matrix", distances=table, client_distances=among)
    assert words in summarise(pmatmed.solve(Instance.from_dict(doc)))


def test_the_dilation_line_is_there_only_if_some_client_has_a_radius():
    for radius, shown in ((None, False), (4, True)):
        run = pmatmed.solve(Instance.from_dict(document([(0, 0, radius), (1, 0)], [(0, 2)])))
        steps = run_scene(run, Projection())["steps"]
        labels = [meter["label"] for step in steps for meter in step.get("meters", ())]
        assert ("dilation" in summarise(run), "dilation" in " ".join(labels)) == (shown, shown)

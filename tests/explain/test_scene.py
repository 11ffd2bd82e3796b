"""Steps, questions and shapes are faithful views of the record."""

import json
import re
from functools import partial

import numpy as np
import pytest
import shapely

import pmatmed
from benchmarks import datasets
from pmatmed.explain.scene.voronoi import voronoi_cells
from pmatmed.explain.steps.markup import ours, plain
from pmatmed.explain.steps.narrative import GLOSSARY
from pmatmed.formats.samples import load_sample
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from tests.support import judge
from tests.support.documents import FAMILIES, NASTY, case, document, scattered, seeded, seeds
from tests.support.scenes import run_and_scene


def opening_at(scene, kind):
    opening = np.zeros(len(scene["facilities"]["id"]))
    for step in scene["steps"]:
        for facility, amount in step["changes"]:
            opening[facility] = amount
        if step["kind"] == kind:
            return opening


def questions_at(scene, kind):
    return [s["question"] for s in scene["steps"] if s["kind"] == kind and "question" in s]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("variant", ["radius", "tight"])
def test_any_run_has_a_scene_with_a_step_for_each_decision(family, variant):
    docs = [seeded(family, seed, one_radius=variant == "tight") for seed in seeds(8)]
    for doc in (doc for doc in docs if judge.lp_value(doc) is not None):
        run, scene = run_and_scene(doc, variant, improve=True, exact=True)
        json.dumps(scene, allow_nan=False)
        kinds = [step["kind"] for step in scene["steps"]]
        assert kinds.count("filter-pick") == kinds.count("balls-unit") == len(run.balls)
        assert kinds.count("half-facility") >= (run.half.y == 0.5).sum()
        assert kinds.count("integral-pick") == len(run.integral.leaders)
        assert kinds.count("integral-open") == len(run.rounded.open)
        openings = {"lp-open": run.lp.y, "half-vertex": run.half.y, "rounded": run.integral.y}
        for kind, y in openings.items():
            assert opening_at(scene, kind) == pytest.approx(y, abs=1e-4)
        for step in scene["steps"]:
            assert not re.search(r"\b(nan|inf|None|none)\b", step["text"])
            if "question" in step:
                assert any(option["correct"] for option in step["question"]["options"])


def test_a_large_instance_groups_its_steps():
    run, scene = run_and_scene(datasets.scattered(1500, 300, 80))
    assert len(run.balls) > 50
    assert len(scene["steps"]) < 60
    assert opening_at(scene, "rounded") == pytest.approx(run.integral.y)


def test_tied_answers_all_count():
    _, scene = run_and_scene(document([(0, 0), (50, 0), (53, 0)], [(1, 0), (49, 0)], 2))
    options = questions_at(scene, "filter-pick")[0]["options"]
    verdicts = [(plain(o["label"]), o["correct"]) for o in options]
    assert verdicts == [("c1", True), ("c2", True), ("c3", False)]


def test_which_facility_opens_counts_a_tie_and_only_a_tie():
    def verdicts(doc):
        questions = questions_at(run_and_scene(doc)[1], "integral-open")
        return [sorted(o["correct"] for o in asked["options"]) for asked in questions]

    spots = [(100, 0), (0, 100), (-101, 0), (0, -101)]
    even = document(
        [(*spot, 102) for spot in spots],
        [(*s, c) for s, c in zip([*spots, (-1, -1)], (600, 600, 1, 1, 5000), strict=True)],
        3,
    )
    assert [True, True] in verdicts(even)
    assert verdicts(case("mutual-halves")) == [[False, True]]


def which_opens(doc):
    run, scene = run_and_scene(doc)
    (asked,) = questions_at(scene, "integral-open")
    return run, {plain(o["label"]): o for o in asked["options"]}


def test_mill_or_dock_quotes_what_h_charges_each():
    doc = load_sample("shared-secondary").to_dict()
    (alder, _, _, damson, elm), (mill, _, _, _, dock, _) = doc["clients"], doc["facilities"]

    def charge(site):
        """Alder and Elm go straight there, and Damson by way of its lender, Elm."""
        d = partial(judge.point_distance, "euclidean")
        ways = 2 * d(alder, site) + d(elm, site) + 2 * (d(damson, elm) + d(elm, site))
        return f"{site['id']} {site['cost'] + ways:,.0f} (1,000 to open, {ways:.4g} in trips)"

    options = which_opens(doc)[1]
    assert [option["correct"] for option in options.values()] == [False, True]
    quoted = f"H charges {charge(mill)} and {charge(dock)}. So Dock opens."
    assert plain(options["Mill"]["feedback"]) == quoted


def test_the_feedback_says_when_a_limit_decides_against_the_smaller_charge():
    doc = load_sample("own-pair").to_dict()
    doc["facilities"][-1]["cost"] = 500
    run, options = which_opens(doc)
    assert [option["correct"] for option in options.values()] == [False, True]
    assert not judge.independent(doc, {*run.to_dict()["rounded"]["open"], "Hall"} - {"Island"})
    feedback = plain(options["Hall"]["feedback"])
    assert re.match("H charges Hall 53 .* Island 1,688 .* a limit decides", feedback)
    assert options["Hall"]["why"]["signs"][0]["text"] == "village: 4 of 3, 1 too many"


@pytest.mark.parametrize("variant", ["radius", "shrink"])
def test_each_surprise_is_explained_exactly_where_it_occurs(variant):
    names = ("borrowed-half", "district-quotas", "town-and-hamlets", "worst-cost", "own-pair")
    docs = [load_sample(name).to_dict() for name in names]
    docs += [seeded(family, seed) for family in FAMILIES for seed in range(4)]
    seen = set()
    for doc in docs:
        if (lp := judge.lp_value(doc)) is None:
            continue
        run, scene = run_and_scene(doc, variant)
        opened = run.to_dict()["rounded"]["open"]
        cost, dilation = judge.measure(doc, opened)
        late, dearer = dilation > 1 + 1e-6, cost > lp * (1 + 1e-5)
        expected = {
            "How can it cost less": cost < lp * (1 - 1e-5),
            "Why open only": late
            and any(judge.independent(doc, [*opened, i]) for i in {*judge.ids(doc)} - {*opened}),
            "The LP was already whole": not (run.lp.y % 1).any() and (dearer or late),
        }
        told = [question for question, _ in scene["steps"][-1].get("surprises", [])]
        assert {k: any(q.startswith(k) for q in told) for k in expected} == expected
        seen |= {key for key, occurs in expected.items() if occurs}
    assert len(seen) == (3 if variant == "radius" else 2)


def test_every_symbol_of_a_step_is_in_its_glossary():
    for name, variant in (("lake-villages", "radius"), ("one-radius", "tight")):
        for step in run_and_scene(load_sample(name).to_dict(), variant)[1]["steps"]:
            explained = " ".join(" ".join(GLOSSARY[at].values()) for at in step["symbols"])
            text = ours(step["text"] + (step["check"] or {}).get("formula", ""))
            assert set(re.findall("[α-ωĈŷỹ]", text)) <= set(explained)


def test_names_stay_out_of_the_markup():
    doc = case("own-pair")
    for point in doc["clients"] + doc["facilities"]:
        point["id"] += NASTY + "\ue002"
    for step in run_and_scene(doc)[1]["steps"]:
        assert "<b>" not in ours(step["title"] + step["text"])


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "haversine"])
def test_a_drawn_cell_holds_the_facilities_nearest_to_its_site(metric):
    doc = seeded(scattered, 5, clients=12, facilities=300) | {"metric": metric}
    instance = pmatmed.Instance.from_dict(doc)
    layout = place_points(instance, Projection.of(instance))
    cells, table = voronoi_cells(layout, layout.clients), judge.distances(doc)
    clear = np.diff(np.sort(table, axis=0)[:2], axis=0)[0] > 0.002 * table.mean()
    for client, cell in enumerate(cells):
        inside = shapely.contains_xy(cell, layout.facilities)
        assert (inside == (table.argmin(axis=0) == client))[clear].all()


def test_circles_on_the_globe_are_true():
    projection, centre = Projection((-95, 38)), {"x": -122, "y": 47}
    place = projection.project(np.array([[-122.0, 47]]))
    ((x, y, size),) = projection.circles(place, np.array([900.0]))
    for angle in range(7):
        lon, lat = projection.unproject(x + size * np.cos(angle), y + size * np.sin(angle))
        assert judge.point_distance("haversine", centre, {"x": lon, "y": lat}) == pytest.approx(900)


def test_with_no_coordinates_the_layout_follows_the_distances_and_says_so():
    doc = load_sample("travel-times").to_dict()
    _, scene = run_and_scene(doc)
    clients, facilities = (
        np.column_stack([scene[k]["x"], scene[k]["y"]]) for k in ("clients", "facilities")
    )
    drawn = np.linalg.norm(clients[:, None] - facilities, axis=2)
    assert np.corrcoef(drawn.ravel(), judge.distances(doc).ravel())[0, 1] > 0.95
    assert "approximate" in scene["note"]

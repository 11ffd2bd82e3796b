"""Both versions of the instance document. What is in tests/stored must open in every release."""

import json
import math
from urllib.parse import parse_qsl

import numpy as np
import pytest

import pmatmed
from pmatmed import InputError, Instance
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.links import pack, read_link, unpack
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.model import edits
from tests.support.documents import document, solved
from tests.support.paths import STORED
from tests.support.scenes import scene_of

TRIANGLE = {"type": "Polygon", "coordinates": [[[0, 0], [3, 0], [0, 3], [0, 0]]]}


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text())


@pytest.mark.parametrize(
    "name", ["instance-1", "instance-2", "instance-2-metres", "instance-2-backdrop"]
)
def test_a_stored_instance_is_written_back_as_it_was(name):
    instance = pmatmed.load(STORED / f"{name}.json")
    assert json.loads(instance_text(instance)) == stored(name)
    assert unpack(pack(instance)) == instance


def test_names_that_version_2_took_mean_nothing_in_version_1():
    link = read_link(dict(parse_qsl((STORED / "link-1.txt").read_text().strip()[1:])))
    assert (link.variant.name, link.step) == ("cost", "half.1")
    assert link.instance.to_dict() == stored("instance-1")
    assert not link.instance.kept.any()
    assert (link.instance.crs, link.instance.clients[0].shape) == ("", None)
    rounded = pmatmed.solve(link.instance).to_dict()["rounded"]
    assert (rounded["open"], rounded["cost"]) == (["Mill"], pytest.approx(5 + 111.19508))


def test_own_fields_survive_the_passage_to_version_2_and_back():
    pinned = edits.keep_sites(Instance.from_dict(stored("instance-1")), ["Mill"]).to_dict()
    assert pinned["version"] == 2
    assert pinned["facilities"][0]["own_fields"] == {"keep": False, "own_fields": {"keep": 1}}
    assert pinned["clients"][1]["share"] == 0.5
    again = Instance.from_dict(json.loads(json.dumps(pinned)))
    assert again.kept.tolist() == [True, False, False]
    assert edits.keep_sites(again, ["Mill"], keep=False).to_dict() == stored("instance-1")


def test_what_uses_nothing_new_is_written_as_version_1():
    for instance in (edits.blank(), *map(load_sample, sample_names()[:13])):
        assert instance.to_dict()["version"] == 1
    said = document([(0, 0)], [{"x": 0, "y": 0, "keep": False}], version=2, units_per_km=1)
    assert Instance.from_dict(said).to_dict()["version"] == 1


def test_version_2_means_what_it_says():
    ferry = Instance.from_dict(stored("instance-2"))
    assert (ferry.crs, ferry.kept.tolist()) == ("EPSG:27700", [False, True, False])
    assert (ferry.added_costs.tolist(), ferry.space.missing_routes) == ([5, 0, 9], 3)
    assert ferry.clients[0].shape.geojson() == TRIANGLE
    (near,) = ferry.space.near(np.arange(2), np.full(2, np.inf), np.arange(3))
    assert [part.tolist() for part in near] == [[0, 0, 1], [0, 1, 2], [1, 10, 2]]
    array = np.array([[1, 10, np.inf], [np.inf, np.inf, 2]])
    assert Instance.from_dict(stored("instance-2") | {"distances": array}) == ferry
    assert Instance.from_dict(stored("instance-2") | {"distances": array.tolist()}) == ferry


@pytest.mark.parametrize("facilities", [1, 1000])
def test_ground_lengths_are_in_the_instances_unit(facilities, monkeypatch):
    monkeypatch.setattr("pmatmed.model.metrics._PRUNING_PAYS_FROM", 1000)
    sites = [(0.01 * (k + 1), 0) for k in range(facilities)]
    doc = document([(0, 0)], sites, version=2, metric="haversine", units_per_km=1000)
    space = Instance.from_dict(doc).space
    ((_, site, length),) = space.near(np.arange(1), np.array([2000.0]), np.arange(facilities))
    assert (site.tolist(), length.tolist()) == ([0], [pytest.approx(1111.9508)])


def numbers(scene):
    shapes = [shape for mark in scene["marks"] for shape in mark["shapes"]]
    return np.array([n for shape in shapes for n in shape if not isinstance(n, str)])


def test_a_map_in_metres_is_the_map_in_kilometres_enlarged():
    def on_the_globe(scale, **fields):
        clients = [(-20, 10, 900 * scale), (15, 40, 700 * scale), (30, -5, 800 * scale)]
        sites = [(-18, 12), (12, 42), {"x": 33, "y": -4, "shape": TRIANGLE}]
        doc = document(clients, sites, 3, version=2, metric="haversine", **fields)
        return scene_of(solved(doc))

    km, metres = on_the_globe(1), on_the_globe(1000, unit="m", units_per_km=1000)
    assert (km["ruler"], metres["ruler"]) == ("km", "m")
    assert numbers(metres) == pytest.approx(1000 * numbers(km), rel=1e-5, abs=2)


def test_areas_are_drawn_at_every_step_with_a_bounded_number_of_corners():
    turns = np.linspace(0, 2 * np.pi, 50_000)[:-1]
    circle = np.column_stack([np.cos(turns), np.sin(turns)]).tolist()
    doc = document([{"x": 0, "y": 0} | ring(*circle, circle[0])], [(1, 1)], version=2)
    scene = scene_of(solved(doc))
    (outline,) = next(mark["shapes"] for mark in scene["marks"] if mark["layer"] == "area")
    assert 100 < len(outline) < 10_000
    assert np.hypot(outline[1::2], outline[2::2]) == pytest.approx(1, abs=1e-5)
    assert all("area" in step["layers"] for step in scene["steps"])


def test_a_shape_stays_where_it_is_when_its_point_moves():
    doc = document([{"x": 1, "y": 1, "shape": TRIANGLE}], [(0, 0)], version=2)
    moved = edits.change_points(Instance.from_dict(doc), "clients", {"c1": {"x": 7}})
    assert moved.to_dict()["clients"][0]["shape"] == TRIANGLE


def ring(*corners):
    return {"shape": {"type": "Polygon", "coordinates": [[*corners]]}}


@pytest.mark.parametrize(
    ("site", "fields", "message"),
    [
        ({"keep": "yes"}, {}, "keep: expected true or false, found 'yes'"),
        ({"Keep": True}, {}, "Did you mean 'keep'"),
        ({"own_fields": {"cost": 1}}, {}, "own_fields: the name 'cost' is taken"),
        ({"own_fields": 3}, {}, "own_fields: expected an object"),
        ({"shape": {"type": "Point", "coordinates": [0, 0]}}, {}, "not one of Polygon"),
        (ring(), {}, "at least one position"),
        (ring([0, 0], [1, 0], [0, 1], [1, 1]), {}, "ends where it starts"),
        (ring([0, 0], [1], [0, 1], [0, 0]), {}, r"coordinates\[0\]\[1\]: expected \[x, y\]"),
        (ring([0, 0], [math.nan, 0], [0, 1], [0, 0]), {}, "finite"),
        (ring([0, 0], [1, 0], [0, 95], [0, 0]), {"metric": "haversine"}, "not a longitude"),
        ({}, {"crs": 27700}, "crs: expected text"),
        ({}, {"crs": "EPSG:27700", "metric": "haversine"}, "crs: .* plane"),
        ({}, {"units_per_km": 1000}, "needs the metric 'haversine'"),
        ({}, {"units_per_km": 0, "metric": "haversine"}, "units_per_km: expected"),
        ({}, {"metric": "matrix", "distances": [[math.nan]]}, r"\[0\]\[0\]: expected a finite"),
        ({}, {"metric": "matrix", "distances": [[-math.inf]]}, r"\[0\]\[0\]: expected a finite"),
        ({}, {"metric": "matrix", "distances": [[10**400]]}, "too large"),
        ({}, {"metric": "matrix", "distances": [[None]], "version": 1}, "make the version 2"),
        ({}, {"metric": "matrix", "distances": [[math.inf]], "version": 1}, "finite"),
    ],
)
def test_bad_fields_of_version_2_are_named(site, fields, message):
    doc = document([(0, 0)], [{"x": 0, "y": 0} | site], version=2) | fields
    with pytest.raises(InputError, match=message):
        Instance.from_dict(doc)

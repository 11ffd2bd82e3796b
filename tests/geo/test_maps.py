"""The backdrop map, town names for coded sites, shading, and simplified crowded pictures."""

import json
import math
import random
import re

import numpy as np
import pytest
import shapely

import pmatmed
from pmatmed.explain.scene.build import unsolved_scene
from pmatmed.explain.scene.group_letters import group_tags
from pmatmed.explain.scene.shading import by_change, by_trip
from pmatmed.formats.links import MAX_LINK_CHARACTERS, pack
from pmatmed.formats.samples import load_sample
from pmatmed.formats.systems import transformed
from pmatmed.geo.atlas import store
from pmatmed.geo.atlas.place_names import is_code, titles
from pmatmed.geo.projection import Projection
from tests.support import judge
from tests.support.documents import document
from tests.support.scenes import run_and_scene

PROVIDENCE, NEWPORT, WESTERLY = (-71.413, 41.824), (-71.313, 41.49), (-71.827, 41.378)
RHODE_ISLAND = [PROVIDENCE, NEWPORT, WESTERLY]


def on_globe(places, **fields):
    doc = document(places, places, 1, **{"version": 2, "metric": "haversine"} | fields)
    return pmatmed.Instance.from_dict(doc)


def drawn(instance):
    return unsolved_scene(instance, Projection.of(instance), "", "")


def paint_at(scene, x, y):
    """The last feature that fills the spot, by the even-odd rule as the player does."""
    paint = None
    for feature in scene["backdrop"]["features"]:
        rings = [np.reshape(path, (-1, 2)) for path in feature["paths"] if len(path) >= 8]
        filled = feature["kind"] in ("sea", "land", "lake")
        if filled and sum(shapely.contains_xy(shapely.Polygon(r), x, y) for r in rings) % 2:
            paint = feature["kind"]
    return paint


def shapes_in(scene, layer):
    return [s for mark in scene["marks"] if mark["layer"] == layer for s in mark["shapes"]]


def test_the_atlas_is_small_and_credited():
    assert sum(path.stat().st_size for path in store.DATA.iterdir()) < 5_000_000
    assert re.fullmatch(
        "Natural Earth.*GeoNames.*", drawn(on_globe(RHODE_ISLAND))["backdrop"]["credit"]
    )


@pytest.mark.parametrize(
    "places",
    [
        {(-71.6, 41.8): "land", (-71.3, 41.2): "sea", (-71.7, 41.5): "land"},
        {(-87, 43.5): "lake", (-89, 43): "land", (-84.5, 44): "land"},
        {(178, -17.8): "land", (-179.5, -18): "sea", (179.3, -16.6): "land"},  # across 180°
        {(170, 67): "land", (-177, 67): "land", (-178, 60): "sea"},
        {(-40, 75): "land", (0, 89): "sea", (100, 70): "land", (-150, 80): "sea"},
        {(0, -85): "land", (120, -75): "land", (-120, -60): "sea"},
        {
            (10, 50): "land",
            (-100, 40): "land",
            (135, -25): "land",
            (-30, 30): "sea",
            (80, -20): "sea",
        },
    ],
)
def test_land_and_water_are_where_they_are_on_the_globe(places):
    scene = drawn(on_globe([*places]))
    spots = zip(scene["clients"]["x"], scene["clients"]["y"], strict=True)
    assert [paint_at(scene, *spot) for spot in spots] == [*places.values()]


def test_any_place_on_the_globe_has_a_small_backdrop_with_its_points_in_it():
    rng = random.Random(0)
    for _ in range(12):
        x, y, size = rng.uniform(-180, 180), rng.uniform(-90, 90), 10 ** rng.uniform(-0.5, 2)
        places = [
            (x + rng.uniform(-size, size), max(-90, min(90, y + rng.uniform(-size, size))))
            for _ in range(4)
        ]
        scene = drawn(on_globe(places))
        assert len(json.dumps(scene["backdrop"], allow_nan=False)) < 250_000
        assert all(map(paint_at, [scene] * 4, scene["clients"]["x"], scene["clients"]["y"])), places


def test_a_continent_can_have_street_tiles_and_the_whole_globe_cannot():
    assert drawn(load_sample("us-cities"))["backdrop"]["graticule"]
    assert not drawn(on_globe([(0, 51), (-74, 40), (151, -33)]))["backdrop"]["graticule"]


def test_only_what_is_in_view_is_sent():
    backdrop = drawn(on_globe(RHODE_ISLAND))["backdrop"]
    names = {place["name"] for place in backdrop["places"]}
    assert {"Providence", "Newport"} <= names
    assert "New York City" not in names
    assert max(abs(km) for f in backdrop["features"] for path in f["paths"] for km in path) < 150


def test_a_projected_system_has_its_map_and_a_bare_plane_has_none():
    places = transformed(
        np.array([*RHODE_ISLAND, (-71.3, 41.2)]), "EPSG:4326", "EPSG:3438"
    ).tolist()
    scene = drawn(on_globe(places, metric="euclidean", crs="EPSG:3438"))
    assert scene["facilities"]["near"][:3] == ["near Providence", "near Newport", "near Westerly"]
    assert (paint_at(scene, *places[2]), paint_at(scene, *places[3])) == ("land", "sea")
    for crs in ("", "EPSG:1", "my own grid", "ESRI:103885"):
        assert drawn(on_globe(places, metric="euclidean", crs=crs))["backdrop"] is None
    far = drawn(on_globe([(1e12, 1e12), (2e12, 3e12)], metric="euclidean", crs="EPSG:27700"))
    assert far["backdrop"] is None


def test_points_with_no_coordinates_are_placed_on_land_among_those_that_have():
    sites = [(-71.41, 41.82), (-71.7, 41.9), (-71.75, 41.45), (-71.5, 41.5), (-71.2, 41.75)]
    homes = [(-71.6, 41.7), (-71.55, 41.9), (-71.7, 41.55), (-71.3, 41.85), (-71.48, 41.68)]
    minutes = 2 + judge.distances(document(homes, sites, metric="haversine")) / 0.8
    table = {"metric": "matrix", "coordinates": "lonlat", "distances": minutes.tolist()}
    instance = pmatmed.Instance.from_dict(document([{}] * 5, sites, **table))
    scene = drawn(instance)
    guessed = np.column_stack([scene["clients"]["x"], scene["clients"]["y"]])
    errors = np.linalg.norm(guessed - Projection.of(instance).project(np.array(homes)), axis=1)
    assert errors.max() < 5
    assert {paint_at(scene, *spot) for spot in guessed} == {"land"}
    assert "Clients with no coordinates are placed by a guess" in scene["note"]
    assert "by a guess" in scene["backdrop"]["credit"]


def test_a_code_gets_its_town_and_a_name_does_not():
    assert all(map(is_code, ["44007002600", "Store_12", "Site 3", "Site B", "E01016849", "A"]))
    assert not any(map(is_code, ["Ely", "12 High Street", "Austin TX", "Ward 7 Clinic", "津"]))
    sites = [{"id": name, "x": x, "y": y} for name, (x, y) in [
        ("44007002600", PROVIDENCE), ("Harbour", NEWPORT), ("buoy 7", (-68, 38)),
    ]]  # fmt: skip
    instance = on_globe(sites)
    expected = ["44007002600, near Providence", "Harbour", "buoy 7"]
    assert titles(instance, instance.facilities) == expected


def test_soho_has_its_streets_and_still_fits_a_link():
    soho = load_sample("soho-pumps")
    scene = drawn(soho)
    (streets,) = scene["backdrop"]["features"]
    network = shapely.MultiLineString([np.reshape(path, (-1, 2)) for path in streets["paths"]])
    houses = shapely.points(scene["clients"]["x"], scene["clients"]["y"])
    assert np.median(shapely.distance(houses, network)) < 0.015
    assert not any(scene["facilities"]["near"])
    assert len(pack(soho)) < MAX_LINK_CHARACTERS - 100


@pytest.mark.parametrize("name", ["soho-pumps", "us-cities"])
def test_a_tangle_of_circles_becomes_a_few_true_ones_that_do_not_cross(name):
    scene = drawn(load_sample(name))
    circles = [shape for shape in shapes_in(scene, "radius") if shape[0] == "circle"]
    assert 0 < len(circles) <= 5
    assert set(circles) <= set(scene["clients"]["ball"])
    for at, (_, *centre, size) in enumerate(circles):
        assert all(math.dist(centre, other[1:3]) > size + other[3] for other in circles[:at])
    assert "a few" in scene["layers"]["radius"]["label"]


def test_a_small_instance_keeps_every_circle_and_trip():
    run, scene = run_and_scene(load_sample("lake-villages").to_dict())
    circles = shapes_in(drawn(run.instance), "radius")
    assert len(circles) == np.isfinite(run.instance.radii).sum()
    assert shapes_in(scene, "assignment")
    assert not any("shading" in step for step in scene["steps"])


def test_many_trips_become_an_outline_a_site_and_a_shade_a_client():
    rng = random.Random(1)
    homes = [(rng.uniform(0, 100), rng.uniform(0, 50)) for _ in range(200)]
    doc = document(homes, [(20, 25), (80, 25)], 2)
    _, scene = run_and_scene(doc)
    assert not shapes_in(scene, "assignment")
    outlines = [shapely.Polygon(np.reshape(s[1:], (-1, 2))) for s in shapes_in(scene, "catchment")]
    shading, table = scene["steps"][-1]["shading"], judge.distances(doc)
    for home, trips, band in zip(homes, table, shading["band"], strict=True):
        assert outlines[trips.argmin()].distance(shapely.Point(home)) < 1e-4
        low, high = map(float, shading["bands"][band]["label"].split("–"))
        assert low <= trips.min() <= high


def test_bands_count_demand_and_leave_no_route_unshaded():
    instance = pmatmed.Instance.from_dict(
        document([(0, 0, None, demand) for demand in (1, 1, 1, 1, 1, 0)], [(0, 0)], unit="km")
    )

    def read(shading):
        return [shading["bands"][at]["label"] if at >= 0 else None for at in shading["band"]]

    trips = np.array([0, 2, 9.5, np.inf, 5, 500])
    assert read(by_trip(instance, trips)) == ["0–2", "0–2", "8–10", None, "4–6", "no demand"]
    assert read(by_trip(instance, trips, longest=5))[2] == "over 4"
    change = by_change(instance, np.array([-np.inf, -1, 0, 9, np.nan, 99]))
    assert read(change) == ["over 3 shorter", "shorter", "same", "over 3 longer", None, "no demand"]
    assert change["title"] == "Change, km"


def test_each_client_owns_its_outlines_and_a_hole_runs_the_other_way():
    def square(x, size):
        return [[x, 0], [x + size, 0], [x + size, size], [x, size], [x, 0]]

    holed = {"type": "Polygon", "coordinates": [square(0, 9), [[2, 2], [4, 2], [4, 4], [2, 2]]]}
    split = {"type": "MultiPolygon", "coordinates": [[square(20, 2)[::-1]], [square(30, 3)]]}
    clients = [{"x": 1, "y": 1, "shape": holed}, (15, 1), {"x": 21, "y": 1, "shape": split}]
    _, scene = run_and_scene(document(clients, [(0, 0)], version=2))
    assert scene["clients"]["outlines"] == [2, 0, 2]
    rings = [shapely.LinearRing(np.reshape(s[1:], (-1, 2))) for s in shapes_in(scene, "area")]
    assert [ring.is_ccw for ring in rings] == [True, False, True, True]
    assert scene["steps"][-1]["shading"]["band"] == [0, 3, 4]


def test_group_tags_are_distinct_letters():
    assert group_tags(["Public", "Private"]) == ["Pu", "Pr"]
    assert group_tags(["north", "south"]) == ["N", "S"]
    assert group_tags(["North East", "North West"]) == ["NE", "NW"]
    assert group_tags(["Northeast", "Northwest"]) == ["Ne", "Nw"]
    assert group_tags(["001", "003"]) == group_tags(["zone 1", "zone 2"]) == ["A", "B"]
    rng = random.Random(2)
    for size in [*range(1, 9)] * 20 + [60]:
        names = {"".join(rng.choices("aAb1 _½²İß", k=rng.randint(1, 5))) for _ in range(size)}
        tags = group_tags(sorted(names))
        assert len(set(tags)) == len(names)
        assert all(tag.isalpha() for tag in tags)

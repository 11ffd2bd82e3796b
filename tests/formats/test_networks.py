"""Distances over a network, against NetworkX and shapely."""

import itertools
import math
import random

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from pyproj import Geod

import pmatmed
from pmatmed.formats.networks import measuring, planning
from tests.support.documents import seeds
from tests.support.reading import feature_collection, read_tables, text

ROADS = "from,to,length\nA,B,4\nB,C,3\nC,D,5\nA,D,20\n"


def as_table(graph, clients, sites):
    """`clients` and `sites` map each id to its node."""
    found = {name: nx.single_source_dijkstra_path_length(graph, n) for name, n in clients.items()}
    near = {j: {n: pytest.approx(d, rel=1e-4) for n, d in found[j].items()} for j in clients}
    return {j: {i: near[j].get(n) for i, n in sites.items()} for j in clients}


@pytest.mark.parametrize("seed", seeds(6))
@pytest.mark.parametrize("header", ["from,to,length", "u,v,weight", "von,nach,Länge", "p,q,r", ""])
def test_an_edge_list_gives_the_shortest_paths(header, seed, read):
    """Links repeat, have length 0, loop, and leave pieces apart."""
    rng = random.Random(seed)
    links = [
        (f"n{rng.randrange(12)}", f"n{rng.randrange(12)}", rng.randrange(9)) for _ in range(14)
    ]
    (graph := nx.MultiGraph()).add_weighted_edges_from(links)
    table, nodes = text([header.split(","), *links]).lstrip(), {node: node for node in graph}
    alone = read(table, network=True, k=3)
    assert alone.lengths == as_table(graph, nodes, nodes)
    assert ("not connected" in alone.account) != nx.is_connected(graph)
    if nx.number_connected_components(graph) <= 3:
        assert pmatmed.solve(alone.instance).guarantee

    homes = {f"home {k}": rng.choice([*graph]) for k in range(7)}
    sites = {node: node for node in rng.sample([*graph], 3)}
    tables = text([("name", "junction"), *homes.items()]), "\n".join(["id", *sites])
    assert read(*tables, table, network=True).lengths == as_table(graph, homes, sites)


def test_an_edge_list_that_is_read_as_trips_is_warned_of_and_a_table_is_not(read):
    assert "say so (--network)" in read(ROADS).account
    assert "--network" not in read("from,to,length\nA,B,4\nA,C,3\nB,C,5\n").account
    assert "--network" not in read("from,to,length\nA,X,4\nB,Y,3\nB,Z,5\n").account


def test_one_way_streets_are_said_to_need_a_router(read):
    account = read("from,to,km,oneway\nA,B,4,yes\nB,A,6,no\nB,C,,no\n", network=True).account
    for words in ("'oneway' was not applied", "1 link had a shorter one", "row 4, with no length"):
        assert words in account
    assert "Lengths are in km" in account


def line(*corners):
    return {"type": "LineString", "coordinates": corners}


def street_plan(rng):
    """Bent streets between the corners of a grid, some missing, and points among them."""
    crossings = [*itertools.product(range(0, 400, 100), repeat=2)]
    pairs = [pair for pair in itertools.combinations(crossings, 2) if math.dist(*pair) == 100]
    streets = [
        shapely.LineString([a, np.add(a, b) / 2 + [rng.uniform(-20, 20), rng.uniform(-20, 20)], b])
        for a, b in rng.sample(pairs, 20)
    ]
    places = ((rng.uniform(0, 300), rng.uniform(0, 300)) for _ in range(100))
    # A point that is nearest to a junction has no one street whose pace it takes.
    clear = (p for p in places if np.diff(np.sort(shapely.distance(streets, shapely.Point(p))))[0])
    return streets, {f"p{k}": next(clear) for k in range(9)}


def along(streets, points, paces):
    graph, stops = nx.MultiGraph(), [[(0, s.coords[0]), (s.length, s.coords[-1])] for s in streets]
    for name, place in points.items():
        spot = shapely.Point(place)
        nearest = min(range(len(streets)), key=lambda k: streets[k].distance(spot))
        stops[nearest].append((streets[nearest].project(spot), ("spot", name)))
        graph.add_edge(
            name, ("spot", name), weight=paces[nearest] * streets[nearest].distance(spot)
        )
    for pace, on_street in zip(paces, stops, strict=True):
        for (start, a), (end, b) in itertools.pairwise(sorted(on_street, key=lambda stop: stop[0])):
            graph.add_edge(a, b, weight=pace * (end - start))
    return as_table(graph, *[{name: name for name in points}] * 2)


@pytest.mark.parametrize("seed", seeds(4))
def test_points_are_attached_to_lines_as_drawn_or_as_a_column_times_them(seed, read):
    streets, points = street_plan(rng := random.Random(seed))
    paces = [rng.uniform(0.01, 0.03) for _ in streets]
    pairs = zip(streets, paces, strict=True)
    layer = feature_collection([({"minutes": s.length * p}, s.__geo_interface__) for s, p in pairs])
    table = text([("id", "x", "y"), *((name, *place) for name, place in points.items())])
    timed = read(table, None, layer, network=True)
    assert (timed.lengths, timed.instance.unit) == (along(streets, points, paces), "min")
    drawn = read(table, None, layer, network=True, columns={"distance": ""})
    assert drawn.lengths == along(streets, points, [1] * len(streets))
    gaps = {n: shapely.Point(p).distance(shapely.union_all(streets)) for n, p in points.items()}
    assert f"from '{max(gaps, key=gaps.get)}'" in drawn.account
    assert len(drawn.instance.backdrop.lines) == len(streets)
    assert pmatmed.Instance.from_dict(drawn.instance.to_dict()) == drawn.instance
    assert pmatmed.solve(drawn.instance).guarantee


def test_lines_and_points_may_be_layers_in_different_systems(tmp_path):
    streets, points = street_plan(random.Random(0))
    origin = (530_000, 180_000)
    roads = gpd.GeoDataFrame(geometry=streets, crs=27700).translate(*origin)
    homes = gpd.GeoDataFrame(
        {"id": [*points]}, geometry=shapely.points([*points.values()]), crs=27700
    )
    homes.geometry = homes.translate(*origin)
    roads.to_file(path := tmp_path / "town.gpkg", layer="roads")
    homes.to_crs(4326).to_file(path, layer="homes")
    planar = read_tables(homes, None, roads.to_crs(4326).to_frame("geometry"), network=True)
    assert (planar.lengths, planar.instance.unit) == (along(streets, points, [1] * 20), "m")
    on_globe = read_tables(path, network=True, unit="m").instance
    assert on_globe.space.distances == pytest.approx(planar.instance.space.distances, rel=0.01)


def test_far_north_the_nearest_street_is_the_nearest_on_the_ground(read):
    """In degrees, the street to the north would be the nearer one."""
    layer = feature_collection([({}, line([10.02, 69.9], [10.02, 70.01], [9.9, 70.01]))])
    found = read("id,lon,lat\nA,10,70\nB,10.02,70\n", None, layer, network=True)
    assert found.lengths["A"]["B"] == pytest.approx(
        Geod(ellps="WGS84").inv(10, 70, 10.02, 70)[2] / 1000, rel=0.01
    )


POINTS = "id,x,y\nA,0,1\nB,9,1\n"
STREET = feature_collection([({}, line([0, 0], [9, 0]))])


def test_lines_that_only_cross_do_not_join(read):
    layer = feature_collection([({}, line([0, 0], [9, 0])), ({}, line([5, -5], [5, 9]))])
    found = read(POINTS + "C,5,8\n", None, layer, network=True)
    assert found.lengths["A"] == {"A": 0, "B": 11, "C": None}
    assert (
        "2 pieces that are not connected. No route leads from the main one to the point 'C'"
        in found.account
    )


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (("id\nA\nZ\n", None, ROADS), "does not have the node 'Z'"),
        (("from,to\nA,B\n",), "no links were found"),
        (("from,to,length\nA,,3\n",), "the node is empty"),
        (("from,to,length\nA,B,-3\n",), "cannot be negative"),
        (("from,to,minutes,km\nA,B,3,4\n",), "which column is the distance"),
        ((STREET,), "lines need a table of clients"),
        (("id\nA\n", None, STREET), "no coordinates"),
        (("id,x,y\nA,900,900\n", None, STREET), "nowhere near"),
        (
            (
                POINTS,
                None,
                feature_collection([({"km": v}, line([0, 0], [9, 0])) for v in (1, None)]),
            ),
            "this line has no length",
        ),
        (
            (text([("u", "v", "km"), *((k, k + 1, 1) for k in range(6000))]),),
            "the limit is 36,000,000",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_says_why(tables, message, read):
    with pytest.raises(pmatmed.InputError, match=message):
        read(*tables, network=True)


def test_lines_need_the_option_and_a_network_has_a_limit(read, monkeypatch):
    with pytest.raises(pmatmed.InputError, match=r"holds lines.*--network"):
        read(POINTS, None, STREET)
    for module in (planning, measuring):
        monkeypatch.setattr(module, "MAX_LINKS", 1)
    for tables in ((ROADS,), (POINTS, None, STREET)):
        with pytest.raises(pmatmed.InputError, match=r"over 1 (links|corners), the limit"):
            read(*tables, network=True)

"""Coordinate systems and GIS files. Lengths are judged against pyproj's geodesics."""

import json
import sqlite3
from contextlib import closing

import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio.raw
import pytest
import shapely
from pyproj import CRS, Geod, Transformer

from pmatmed import InputError
from tests.support.reading import feature_collection, text, zipped

NAMES, PEOPLE = ["Ash", "Bëech"], [10, 20]
PLACES = [(-1.25, 51.75), (-1.05, 51.85)]
METRES = Geod(ellps="WGS84").inv(*PLACES[0], *PLACES[1])[2]
HOOK = shapely.Polygon([(0, 0), (9, 0), (9, 1), (1, 1), (1, 8), (9, 8), (9, 9), (0, 9)])


def projected(code):
    return [Transformer.from_crs(4326, code, always_xy=True).transform(*place) for place in PLACES]


def distance(found):
    """The distance from the first client to the second site."""
    return found.instance.space.pairs(np.array([0]), np.array([1]))[0]


def geojson(geometries, code=None):
    features = [({"name": n}, g.__geo_interface__) for n, g in zip(NAMES, geometries, strict=False)]
    crs = {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}}
    return feature_collection(features, **(crs if code else {}))


def points(code):
    return geojson(shapely.points(projected(code)), code)


def xy(places):
    return text([("name", "X", "Y"), *((n, *p) for n, p in zip(NAMES, places, strict=True))])


def write_layer(path, code=4326, **options):
    outlines = shapely.to_wkb(shapely.points(projected(code)))
    values = [np.array(NAMES, dtype=object), np.array(PEOPLE)]
    settings = {"geometry_type": "Point", "crs": f"EPSG:{code}"} | options
    settings |= {"driver": "LIBKML"} if path.suffix == ".kml" else {}
    pyogrio.raw.write(str(path), outlines, values, ["name", "population"], **settings)
    return path


@pytest.mark.parametrize(
    ("code", "metres", "metric"),
    [
        (4277, 1000, "haversine"),
        (4807, 1000, "haversine"),  # grads from Paris
        (27700, 1, "euclidean"),
        (3035, 1, "euclidean"),  # north comes first in its definition
        (3857, 1, "haversine"),
        (2263, 0.3048, "haversine"),  # New York's, in feet, far from home
    ],
)
def test_a_system_gives_true_lengths_in_its_own_unit(code, metres, metric, read):
    for found in (read(points(code)), read(xy(projected(code)), crs=code)):
        assert distance(found) * metres == pytest.approx(METRES, rel=0.005)
        assert found.instance.metric == metric
        assert found.instance.crs == (f"EPSG:{code}" if metric == "euclidean" else "")


def test_a_faithful_projection_keeps_its_very_numbers(read):
    found = read(points(27700))
    assert [*zip(found.clients("x"), found.clients("y"), strict=True)] == projected(27700)


@pytest.mark.parametrize(
    ("ours", "theirs", "metres"), [(27700, 4326, 1), (4326, 3857, 1000), (3857, 27700, 1)]
)
def test_sites_are_brought_to_the_clients_system(ours, theirs, metres, read):
    for sites, crs in ((points(theirs), None), (xy(projected(theirs)), theirs)):
        found = read(points(ours), sites, crs=crs)
        assert distance(found) * metres == pytest.approx(METRES, rel=0.005)
        assert "brought from" in found.account


def test_x_and_y_stay_a_plane_until_told(read):
    found = read(xy(PLACES))
    assert (found.instance.metric, "--crs 4326" in found.account) == ("euclidean", True)
    assert "--crs" not in read(xy(projected(27700))).account
    assert "shares that of" in read(points(27700), xy(projected(27700))).account
    with pytest.raises(InputError, match=r"the other x and y.*--crs"):
        read(points(4326), xy(projected(27700)))
    with pytest.raises(InputError, match=r"row 2, column 'X': .* is not a longitude"):
        read(xy(projected(27700)), crs=4326)
    with pytest.raises(InputError, match="'EPSG:99' is not a known"):
        read(xy(PLACES), crs=99)


def test_geojson_that_omits_its_system_can_be_told_it(read):
    unmarked = geojson(shapely.points(projected(27700)))
    with pytest.raises(InputError, match="--crs"):
        read(unmarked)
    assert distance(read(unmarked, crs="EPSG:27700")) == pytest.approx(METRES, rel=0.005)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Coordinates", "{lat}, {lon}"),
        ("Location", "({lat}, {lon})"),
        ("lon/lat", "{lon} {lat}"),
        ("GPS", "{lat}° N, {west}° W"),
        ("WKT", "POINT ({lon} {lat})"),
        ("geom", "SRID=4326;POINT Z({lon} {lat} 80)"),
        ("geom", "{hex}"),
    ],
)
def test_a_position_in_one_cell(header, cell, read):
    cells = [
        cell.format(lon=lon, lat=lat, west=-lon, hex=shapely.Point(lon, lat).wkb_hex)
        for lon, lat in PLACES
    ]
    found = read(text([(header, "name"), *zip(cells, NAMES, strict=True)], "|"))
    assert [*zip(found.clients("x"), found.clients("y"), strict=True)] == PLACES
    assert (found.instance.metric, found.clients("id")) == ("haversine", NAMES)


@pytest.mark.parametrize(
    ("content", "x"),
    [
        ('"",X,x,y\n1,1,7,5\n2,2,3,5\n', [7, 3]),
        ("X,lon,lat\n1,7,5\n2,3,5\n", [7, 3]),
        ("Easting,Northing,lon,lat\n451000,206000,7,5\n", [7]),
    ],
)
def test_of_several_coordinates_a_whole_pair_is_taken(content, x, read):
    assert read(content).clients("x") == x


def test_a_polygon_is_measured_from_inside_and_keeps_its_outline(read):
    square = shapely.box(20, 20, 22, 24)
    round_one = square.centroid.buffer(1, quad_segs=1500)  # longer than csv allows by default
    for content, second in (
        (geojson([HOOK, shapely.MultiPolygon([square])]), square),
        (f'name,WKT\nAsh,"{HOOK}"\nElm,"{round_one}"\n', round_one),
    ):
        hook, other = read(content).instance.to_dict()["clients"]
        assert HOOK.contains(shapely.Point(hook["x"], hook["y"]))
        assert (other["x"], other["y"]) == pytest.approx((21, 22))
        assert shapely.geometry.shape(hook["shape"]).equals(HOOK)
        assert shapely.geometry.shape(other["shape"]).area == pytest.approx(second.area)


def test_an_outline_moves_with_its_point(read):
    zones = geojson(shapely.buffer(shapely.points(projected(3857)), 500), 3857)
    zone = read(zones).instance.to_dict()["clients"][0]
    assert shapely.geometry.shape(zone["shape"]).contains(shapely.Point(PLACES[0]))


def check_layer(found, metres):
    assert (found.clients("id"), found.clients("demand")) == (NAMES, PEOPLE)
    assert distance(found) * metres == pytest.approx(METRES, rel=0.005)


@pytest.mark.parametrize(
    ("name", "code"), [("a.gpkg", 27700), ("a.shp", 27700), ("a.shp", 3857), ("a.kml", 4326)]
)
def test_gis_files(name, code, read, tmp_path):
    (folder := tmp_path / "gis").mkdir()
    check_layer(read(write_layer(folder / name, code)), 1000 if code == 4326 else 1)
    parts = {f"../export/{path.name.upper()}": path.read_bytes() for path in folder.iterdir()}
    found = read(zipped(parts | {"__MACOSX/._a.shp": "junk", "README.txt": "Ours"}))
    check_layer(found, 1000 if code == 4326 else 1)
    assert "passed over 'README.txt' in the zip" in found.account


def test_a_shapefile_without_a_part(read, tmp_path):
    path = write_layer(tmp_path / "a.shp", 27700)
    path.with_suffix(".prj").unlink()
    assert (read(path).instance.crs, read(path, crs=27700).instance.crs) == ("", "EPSG:27700")
    with pytest.raises(InputError, match="one part of a Shapefile"):
        read(path.with_suffix(".dbf"))
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"needs its \.dbf"):
        read(path)


def test_layers_are_chosen_like_sheets(read, tmp_path):
    path = write_layer(
        write_layer(tmp_path / "a.gpkg", layer="towns"), 27700, layer="depots", append=True
    )
    assert "passed over the layer" in read(path).account
    found = read(path, sheet={"clients": "depots", "facilities": "towns"})
    assert (found.instance.crs, "brought from" in found.account) == ("EPSG:27700", True)


@pytest.mark.parametrize("encoding", ["WKB", "point"])
def test_geoparquet(encoding, read, tmp_path):
    places = projected(27700)
    outlines = [
        shapely.Point(x, y).wkb if encoding == "WKB" else {"x": x, "y": y} for x, y in places
    ]
    about = {"encoding": encoding, "crs": CRS(27700).to_json_dict()}
    geo = {"geo": json.dumps({"primary_column": "geom", "columns": {"geom": about}})}
    table = pyarrow.table({"name": NAMES, "population": PEOPLE, "geom": outlines}, metadata=geo)
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet")
    check_layer(read(tmp_path / "a.parquet"), 1)


def test_plain_parquet_and_its_unpacked_size(read, tmp_path):
    trips = {"from_id": ["a", "a"], "to_id": ["m", "q"], "travel_time": [3.5, None]}
    pyarrow.parquet.write_table(pyarrow.table(trips), path := tmp_path / "a.parquet")
    assert read(path).lengths == {"a": {"m": 3.5, "q": None}}
    names = pyarrow.DictionaryArray.from_arrays([0] * 2000, ["a" * 500_000])
    pyarrow.parquet.write_table(pyarrow.table({"name": names}), path, compression="zstd")
    with pytest.raises(InputError, match="unpacks to 1,000 MB"):
        read(path)


def test_a_file_cannot_name_another(read, tmp_path):
    other = write_layer(tmp_path / "other.gpkg")
    source = f"<OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    virtual = f"<OGRVRTDataSource>{source}</OGRVRTDataSource>"
    for name in ("a.vrt", "a.gpkg", "a.kml", "a.shp"):
        (tmp_path / name).write_text(virtual)
        for content in (tmp_path / name, zipped({name: virtual})):
            with pytest.raises(InputError, match=r"does not read|not a Shapefile|holds nothing"):
                read(content)
    linked = write_layer(tmp_path / "other.kml")
    link = f"<NetworkLink><Link><href>{linked}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="links are not followed"):
        read(f"<kml><!--{virtual}--><Document>{link}{virtual}</Document></kml>")
    with closing(sqlite3.connect(other)) as database:
        database.execute("create virtual table more using fts5(words)")
    with pytest.raises(InputError, match="virtual table"):
        read(other)


def test_size_limits_apply_to_what_is_unpacked(read):
    with pytest.raises(InputError, match="unpacks to 51 MB"):
        read(zipped({"a.shp": bytes(51_000_000)}))

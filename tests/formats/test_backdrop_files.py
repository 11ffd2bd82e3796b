"""A backdrop comes from any GIS file, is stored in the instance, and changes no answer."""

import numpy as np
import pyogrio
import pytest
import shapely

import pmatmed
from pmatmed.cli import main
from pmatmed.explain.scene.build import unsolved_scene
from pmatmed.formats.systems import transformed
from pmatmed.geo.projection import Projection
from pmatmed.model import edits
from tests.support.documents import document
from tests.support.paths import STORED
from tests.support.reading import feature_collection, read_in

TOWNS = "id,lon,lat\nA,-0.14,51.51\nB,-0.12,51.52\n"
STREET = [[-0.14, 51.51], [-0.13, 51.512], [-0.12, 51.52]]
PARK = [[-0.135, 51.515], [-0.13, 51.515], [-0.13, 51.518], [-0.135, 51.515]]


def geojson(folder, *geometries):
    (path := folder / "map.geojson").write_text(feature_collection(({}, g) for g in geometries))
    return path


def line(corners):
    return {"type": "LineString", "coordinates": corners}


def test_lines_and_polygons_are_kept_and_the_rest_is_accounted_for(tmp_path):
    park = {"type": "MultiPolygon", "coordinates": [[PARK]]}
    nested = {"type": "GeometryCollection", "geometries": [park]}
    path = geojson(tmp_path, line(STREET), nested, {"type": "Point", "coordinates": [0, 51]}, None)
    read = read_in(tmp_path, TOWNS, backdrop=path)
    assert read.instance.to_dict()["backdrop"]["geometries"] == [
        {"type": "Polygon", "coordinates": [PARK]},
        {"type": "MultiLineString", "coordinates": [STREET]},
    ]
    for words in ("1 line and 1 polygon", "passed over 1 point", "1 feature with no geometry"):
        assert words in read.account
    assert edits.with_fields(read.instance, backdrop=None) == read_in(tmp_path, TOWNS).instance
    scene = unsolved_scene(read.instance, Projection.of(read.instance), "", "")
    assert [feature["kind"] for feature in scene["backdrop"]["features"]] == ["area", "line"]
    (street,), clients = scene["backdrop"]["features"][1]["paths"], scene["clients"]
    assert street[:2] == pytest.approx([clients["x"][0], clients["y"][0]], abs=1e-3)


@pytest.mark.parametrize("name", ["map.gpkg", "map.shp"])
def test_a_file_in_another_system_is_brought_to_the_points(tmp_path, name):
    street = shapely.LineString(transformed(np.array(STREET), "EPSG:4326", "EPSG:27700"))
    outlines = np.array([street.wkb], dtype=object)
    path = tmp_path / name
    pyogrio.raw.write(path, outlines, [], [], geometry_type="LineString", crs="EPSG:27700")
    (kept,) = read_in(tmp_path, TOWNS, backdrop=path).instance.backdrop.lines
    assert kept == pytest.approx(np.array(STREET), abs=1e-6)


@pytest.mark.parametrize(
    ("geometry", "words"),
    [
        ({"type": "Point", "coordinates": [0, 51]}, "no lines or polygons"),
        (line([[51.51, -0.14], [51.52, -0.12]]), "nowhere near the points"),
        (line([[530000, 180000], [531000, 181000]]), "no place in the instance's"),
        (line([[0, 51]]), "feature 1"),
    ],
)
def test_a_useless_backdrop_is_refused(tmp_path, geometry, words):
    with pytest.raises(pmatmed.InputError, match=f"map.geojson: .*{words}"):
        read_in(tmp_path, TOWNS, backdrop=geojson(tmp_path, geometry))


def test_the_command_gives_a_sample_a_backdrop_if_it_has_coordinates(tmp_path, capsys):
    path = str(geojson(tmp_path, line(STREET)))
    assert main(["solve", "soho-pumps", "--backdrop", path]) == 0
    assert "a backdrop of 1 line" in capsys.readouterr().err
    assert main(["solve", "travel-times", "--backdrop", path]) == 2
    assert "needs points with coordinates" in capsys.readouterr().err
    assert main(["solve", path]) == 2
    assert "(--backdrop)" in capsys.readouterr().err


def test_a_backdrop_outlasts_edits_and_is_the_users_own_field_in_version_1():
    instance = pmatmed.load(STORED / "instance-2-backdrop.json")
    assert edits.change_points(instance, "clients", {"Ash": {"x": 2}}).backdrop == instance.backdrop
    old = pmatmed.Instance.from_dict(document([(0, 0)], [(1, 1)], backdrop="blue"))
    assert (old.backdrop, old.to_dict()["backdrop"], old.to_dict()["version"]) == (None, "blue", 1)


@pytest.mark.parametrize(
    ("geometries", "words"),
    [
        ([], "at least one"),
        ([{"type": "Point", "coordinates": [0, 0]}], r"geometries\[0\].type"),
        ([line([[0, 0]])], "at least two positions"),
        ([line([[0, 0], [1, "a"]])], r"coordinates\[1\]"),
    ],
)
def test_a_malformed_backdrop_is_refused_by_its_place(geometries, words):
    backdrop = {"type": "GeometryCollection", "geometries": geometries}
    with pytest.raises(pmatmed.InputError, match=words):
        pmatmed.Instance.from_dict(document([(0, 0)], [(1, 1)], version=2, backdrop=backdrop))

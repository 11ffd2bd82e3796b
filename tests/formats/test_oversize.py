"""Input past a limit is refused by name. Without its guard, most cases would hang or crash."""

import json
import os
from contextlib import suppress

import numpy as np
import pyarrow
import pyproj
import pytest
import shapely

import pmatmed
from pmatmed import InputError
from pmatmed.explain.steps.markup import ours
from pmatmed.formats import systems
from pmatmed.formats.files import File
from pmatmed.formats.grids.wkb import from_wkb
from pmatmed.formats.links import pack_bytes, unpack
from pmatmed.formats.numbers import is_number
from pmatmed.formats.reading import size_limits
from pmatmed.formats.reading.cell_parsers import is_east_first, is_geometry
from pmatmed.formats.reading.ids import Labels
from pmatmed.geo.georeference import system_of
from pmatmed.lessons.file_format import read_lesson
from tests.support import oversize
from tests.support.documents import case
from tests.support.oversize import LESSON, nested_wkb, parquet
from tests.support.reading import workbook, zipped

NESTED = "nested more than 32 deep"
LONG_TEXT = pyarrow.DictionaryArray.from_arrays([0] * 2000, ["a" * 500_000])
LONG_ROW = "<row>" + "<c/>" * 20_000 + "</row>"
GENERATED = "alter table places add note text as (printf('%.*c', 100000000, 'x')) virtual"
TABLES = {
    "collections in Parquet": (lambda _: parquet({"g": [nested_wkb(100_000)]}, "g"), NESTED),
    "multipoints in Parquet": (lambda _: parquet({"g": [nested_wkb(100_000, 4)]}, "g"), NESTED),
    "hexadecimal in Parquet": (lambda _: parquet({"g": [nested_wkb(100_000).hex()]}, "g"), NESTED),
    "WKB in CSV": (lambda _: f"id,geometry\na,{nested_wkb(100_000).hex()}\n", NESTED),
    "WKT in CSV": (
        lambda _: "id,geometry\na,GEOMETRYCOLLECTION(" + "MULTISURFACE(" * 100_000,
        NESTED,
    ),
    "a list in Parquet": (
        lambda _: parquet({"x": oversize.one_list(pyarrow.nulls(5_000_001))}),
        "lists hold over 5,000,000",
    ),
    "texts in a list": (lambda _: parquet({"x": oversize.one_list(LONG_TEXT)}), "unpacks to 1,000"),
    "repeated ODS text": (lambda _: oversize.ods_with_cell("a" * 9000), "unpacks to"),
    "repeated ODS value": (lambda _: oversize.ods_with_cell("", "a" * 9000), "unpacks to"),
    "repeated ODS spaces": (
        lambda _: oversize.ods_with_cell('<text:s text:c="9000"/>'),
        "unpacks to",
    ),
    "a generated column": (lambda at: oversize.geopackage_after(at, GENERATED), "is computed"),
    "a long default": (
        lambda at: oversize.geopackage_after(at, f"alter table places add n default '{9**2000}'"),
        "is computed",
    ),
    "a repeated record": (oversize.shapefile_of_one_record_many_times, "unpacks to 1,000"),
    "a long row": (lambda _: oversize.xlsx_with_rows(LONG_ROW), "over 16,384 cells"),
    "a long row, no dimension": (
        lambda _: oversize.xlsx_with_rows(LONG_ROW, dimension=False),
        "over 16,384 cells",
    ),
    "far cells": (
        lambda _: oversize.xlsx_with_rows('<row><c r="XFD2"><v>1</v></c></row>' * 50_000),
        "over 36,000,000 empty cells",
    ),
    "zipped rows": (lambda _: zipped({"a.csv": "x,y\n" + "1,2\n" * 12_000_000}), "100,000 rows"),
    "Parquet rows": (
        lambda _: parquet(dict.fromkeys("abc", np.zeros(3_000_000, np.int8))),
        "100,000 rows",
    ),
    "repeated headers": (lambda _: "x,y\n" * 5_000_000, "headers or notes"),
    "columns": (lambda _: "x,y" + ",z" * 200_000 + "\n1,2\n", "over 100,000 columns"),
    "zip entries": (lambda _: zipped(dict.fromkeys(map(str, range(10_001)), "")), "10,000 files"),
    "zip layers": (lambda _: zipped({f"{k}.csv": "" for k in range(1001)}), "1,000 tables"),
}


@pytest.mark.parametrize("name", TABLES)
def test_an_oversize_table_is_refused(name, read, tmp_path):
    make, words = TABLES[name]
    with pytest.raises(InputError, match=words) as refusal:
        read(make(tmp_path), k=1)
    assert "limit" in str(refusal.value)


def test_nested_wkb_in_a_geopackage_is_refused(read, tmp_path):
    blob = (b"GP\0\1" + (27700).to_bytes(4, "little") + nested_wkb(100_000)).hex()
    triggers = [f"drop trigger if exists rtree_places_geom_update{k}" for k in range(1, 8)]
    data = oversize.geopackage_after(tmp_path, *triggers, f"update places set geom = x'{blob}'")
    with pytest.raises(InputError):
        read(data, k=1)


@pytest.mark.parametrize(
    ("content", "words"),
    [("x,y\n1,2\n" + "\n" * 5000, "empty rows"), ("x,y" + ",z" * 99 + "\n1,2" * 99, "short rows")],
)
def test_emptiness_has_a_limit_too(content, words, read, monkeypatch):
    for limit in ("MAX_SHEET_ROWS", "MAX_TABLE_PAIRS"):
        monkeypatch.setattr(size_limits, limit, 1000)
    with pytest.raises(InputError, match=words):
        read(content, k=1)


def test_merged_text_counts_once_for_each_cell(read, monkeypatch):
    monkeypatch.setattr("pmatmed.formats.grids.worksheets._MOST_CHARACTERS", 5000)
    data = workbook(lambda book: book["a"].merge_cells("A2:C40"), a=[["id", "x", "y"], ["n" * 99]])
    with pytest.raises(InputError, match="over 5,000 characters"):
        read(data, k=1)


@pytest.mark.parametrize("flavor", ["iso", "extended"])
@pytest.mark.parametrize("order", [0, 1])
def test_honest_wkb_passes_the_guard_unchanged(flavor, order):
    shapes = shapely.from_wkt(
        [
            "POINT ZM (1 2 3 4)",
            "POLYGON EMPTY",
            "MULTIPOLYGON Z (((0 0 1,9 0 1,9 9 1,0 0 1),(5 1 1,8 1 1,8 4 1,5 1 1)))",
            "GEOMETRYCOLLECTION (LINESTRING (0 0,1 1), MULTIPOINT (1 1,2 2), POINT (3 3))",
        ]
    )
    wkb = shapely.to_wkb(
        shapely.set_srid(shapes, 4326),
        flavor=flavor,
        byte_order=order,
        include_srid=flavor != "iso",
    )
    assert from_wkb([*wkb, None]) == [*shapes, None]
    # If the guard lost its place in a geometry, it would miss the nesting after it.
    for honest in wkb:
        with pytest.raises(ValueError, match=NESTED):
            from_wkb([b"\1\7\0\0\0\2\0\0\0" + honest + nested_wkb(40)])


def test_a_link_of_unclosed_quotes_is_refused():
    with pytest.raises(InputError, match="Unterminated string"):
        unpack(pack_bytes(oversize.QUOTES))


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ('[[part]]\nat="instance"\ntext="{{' + " " * 5000 + 'x"', "over 1,000 spaces"),
        ("a." * 40_000 + "a=1", "over 32 parts"),
        ("t={" + '"a" . ' * 40_000 + "a=1}", "over 32 parts"),
        ("epsilon=" + "9" * 5000, "over 4,300 digits"),
    ],
    ids=["braces", "dots", "quoted dots", "digits"],
)
def test_an_oversize_lesson_is_refused(ending, words):
    with pytest.raises(InputError, match=words):
        read_lesson(File("mine.toml", (LESSON + ending).encode()))


def test_long_texts_do_not_make_a_pattern_backtrack(read):
    """Each of these would take minutes or hours with a quadratic pattern."""
    n = 400_000
    assert not is_number("1" + " " * n + "x")
    assert not is_geometry("POINT" + " " * n + "x", "x" * n)
    assert not is_east_first("lon" * n)
    assert Labels(["0" * n + "a"]).match(Labels(["b"])) == {}
    assert ours("\ue000" * n) == "\ue000" * n
    with pytest.raises(InputError):
        read("sep=;" + " " * n + "x\n1\n")
    text = "{{" * n
    lesson = read_lesson(File("a", f'{LESSON}[[part]]\nat="instance"\ntext="{text}"'.encode()))
    assert lesson.parts[0].text == text


def in_system(crs):
    return pmatmed.Instance.from_dict(case("own-pair") | {"version": 2, "crs": crs})


@pytest.mark.parametrize(
    "crs",
    [
        '{"proj": "tmerc", "nadgrids": "./private.txt"}',
        "+proj=tmerc +nadgrids= ./private.txt",
        "+init= ./private.txt:k",
    ],
)
def test_a_crs_that_disguises_a_path_is_refused(crs):
    with pytest.raises(InputError, match="crs: it names a file"):
        in_system(crs)


TMERC = "+proj=tmerc +lat_0=49 +lon_0=-2 +ellps=airy"
WITH_GRID = f"{TMERC} +nadgrids=@private +type=crs"


def spellings(path):
    bound = pyproj.CRS(WITH_GRID)
    for written in (bound.to_wkt(), bound.to_wkt("WKT1_GDAL"), bound.to_json()):
        yield written.replace("@private", path)
    yield bound.to_wkt().replace("PARAMETERFILE[", "parameterFile [").replace("@private", path)
    for ending in (f"={path}", f";={path}", f"=@null,{path}", f"=@null ,{path}", f'="a,{path}"'):
        yield f"{TMERC} +nadgrids{ending}"
    yield f"{TMERC} +geoidgrids={path}"
    yield f"+init={path}:k"
    yield f"+init;={path}:k"
    yield f"+proj=tinshift +file={path}"
    yield json.dumps({"init": f"{path}:k"}).replace("init", "\\u0069nit")
    yield json.dumps({"proj": "tmerc", "nadgrids": ["a", path]})


def test_proj_never_opens_a_file_that_a_crs_names(tmp_path):
    """Reading a file updates its time of access, which is set to 0 here."""
    (private := tmp_path / "private").write_text(f"<k> {TMERC} <>")

    def is_read_by(action, *arguments):
        os.utime(private, (0, 0))
        with suppress(pyproj.exceptions.ProjError, InputError):
            action(*arguments)
        return private.stat().st_atime > 0

    def unguarded(crs):
        pyproj.Transformer.from_crs(crs, 4326).transform(0, 0)

    if not is_read_by(private.read_bytes):
        pytest.skip("this file system keeps no times of access")
    assert is_read_by(unguarded, f"{TMERC} +nadgrids={private}")
    for crs in spellings(private.as_posix()):
        assert not is_read_by(lambda text: system_of(in_system(text)), crs), crs
        assert not is_read_by(systems.transformed, np.zeros((2, 2)), crs, systems.WGS84), crs


@pytest.mark.parametrize(
    "crs",
    [
        "+init=epsg:27700",
        '{"init": "epsg:27700", "no_defs": true}',
        "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null +wktext +no_defs",
        f"{TMERC} +towgs84=446,-125,542",
        pyproj.CRS(27700).to_wkt("WKT1_ESRI"),
        pyproj.CRS(3857).to_wkt("WKT1_GDAL"),
        pyproj.CRS(2263).to_json(),
    ],
    ids=range(7),
)
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_an_honest_crs_places_points_where_proj_does(crs):
    expected = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(3e5, 2e5)
    found = systems.transformed(np.full((2, 2), (3e5, 2e5)), system_of(in_system(crs)), "EPSG:4326")
    assert found[0] == pytest.approx(expected, abs=1e-7)


def test_a_crs_with_a_grid_still_opens_and_is_kept_as_written():
    for crs in (WITH_GRID, f"{TMERC} +nadgrids=/grids/a.gsb", pyproj.CRS(WITH_GRID).to_wkt()):
        assert system_of(instance := in_system(crs))
        assert instance.to_dict()["crs"] == crs

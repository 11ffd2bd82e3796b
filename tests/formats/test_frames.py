"""Frames and arrays give the instance, the account and the errors that the same files give."""

import io
import json
import re
import subprocess
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow
import pytest
import shapely

import pmatmed
from tests.support.paths import INPUTS
from tests.support.reading import RUNS, read_tables

ROLES = ("clients", "facilities", "distances")
TOWNS = pd.DataFrame(
    {"id": ["Ash", "Birch", "Cedar", "Dale"], "x": [0, 400, 900, 300], "y": [0, 300, 0, 800]}
).assign(demand=[5, 1, 2, 7])
SITES = pd.DataFrame({"id": ["Mill", "Quay"], "cost": [3, 4]})
WIDE = pd.DataFrame(
    [[1.5, 7], [2.25, 6], [9, 0.1 + 0.2], [4, 5]], index=TOWNS["id"], columns=["Mill", "Quay"]
)
LENGTHS = WIDE.to_dict("index")


def outcome(tables, options, first_row=1):
    """The document and account, or None and the error, with file names and rows normalised."""
    try:
        found = read_tables(**tables, **options)
        document, words = found.instance.to_dict() | {"name": ""}, found.account
    except pmatmed.InputError as error:
        document, words = None, str(error)
    for role, table in tables.items():
        name = re.escape(table.name) if hasattr(table, "suffix") else f"{role} (frame|array)"
        words = re.sub(name, f"<{role}>", words)
    return document, re.sub(r"(?<=\brow )\d+", lambda n: str(int(n[0]) - first_row), words)


def as_arguments(folder, command):
    first, *rest = command.replace(" --network", "").split()
    tables, options = {"clients": INPUTS / folder / first}, {"network": "--network" in command}
    for flag, value in zip(rest[::2], rest[1::2], strict=True):
        key = {"--column": "columns"}.get(flag, flag[2:].replace("-", "_"))
        if key in ROLES:
            tables[key] = INPUTS / folder / value
        elif "=" in value:
            options.setdefault(key, {}).update([value.split("=")])
        else:
            options[key] = int(value) if key == "k" else value
    return tables, options


def as_frame(path):
    """Load a file with pandas or NumPy, keeping markers such as NA as they are spelled."""
    if path.suffix == ".json":
        return np.array(json.loads(path.read_text())["durations"], dtype=float)
    if path.suffix != ".csv":
        return gpd.read_parquet(path) if path.suffix == ".parquet" else gpd.read_file(path)
    if path.parent.name == "matrix-without-labels" and path.stem == "times":
        return np.loadtxt(path, delimiter=",")
    frame = pd.read_csv(path, keep_default_na=False, na_values=[""])
    return frame.rename(columns=lambda title: re.sub(r"^Unnamed: \d+", "", title))


# Sheets, formulas, quotes, decimal commas, stray rows and benchmarks are matters of files alone.
ORDINARY = {
    key: as_arguments(folder, run["arguments"])
    for key, (folder, run) in RUNS.items()
    if not re.search(r"\.(xlsx?|ods|tsp|txt)", run["arguments"])
    and not folder.startswith(("open-quote", "decimal-comma", "row-of"))
}


@pytest.mark.parametrize(("files", "options"), ORDINARY.values(), ids=ORDINARY)
def test_planners_files_read_the_same_as_frames(files, options):
    opened = {path: as_frame(path) for path in files.values()}
    frames = {role: opened[path] for role, path in files.items()}
    suffixes = {path.suffix for path in files.values()}
    document, words = outcome(files, options, first_row=2 if ".csv" in suffixes else 1)
    ours, our_words = outcome(frames, options)
    if ".json" in suffixes:  # which states its unit, as an array cannot
        ours, _ = outcome(frames, options | {"unit": "s"})
    elif not suffixes & {".gpkg", ".zip"}:  # whose accounts name a layer
        assert our_words == words
    assert ours == document
    if len(opened) > 1 and ".json" not in suffixes:
        assert outcome(frames | {"clients": files["clients"]}, options)[0] == document
    # The old row numbers, which filtering leaves as the index, change nothing.
    if document and "ids by counting" not in words and ".json" not in suffixes:
        for frame in opened.values():
            if isinstance(frame, pd.DataFrame):
                frame.index = frame.index * 2 + 1
        assert outcome(frames, options) == (ours, our_words)


@pytest.mark.parametrize("seed", range(12))
def test_random_frames_of_every_dtype_read_as_their_parquet_files_do(seed, tmp_path):
    random = np.random.default_rng(seed)
    count = int(random.integers(4, 9))
    ids = random.permutation(900)[:count] + 100
    ids = [ids, ids.astype(float), ids + 0.5, [f"c{k}" for k in ids]][seed % 4]
    clients = pd.DataFrame({"id": ids, "demand": random.integers(9, size=count)}).assign(
        radius=random.choice([np.nan, np.inf, 1 / 3, 1e-7, 2e20], count),
        community=pd.Categorical(random.choice(["east", "west", None], count)),
    )
    sites = pd.DataFrame({"id": [7, 8, 9], "cost": random.random(3), "group": [1, 1, 2]})
    sites["existing"] = pd.array([True, None, False])
    lengths = random.random((count, 3)) * 10.0 ** random.integers(-9, 9, (count, 3))
    lengths[1, 1], lengths[2, 0] = np.nan, np.inf
    wide = pd.DataFrame(lengths, pd.Index(ids, name="client"), pd.Index([7, 8, 9], name="site"))
    trips = [wide, wide.T, wide.stack().rename("km")][seed % 3].reset_index().rename(columns=str)
    if seed > 9:
        clients.loc[2, "demand"] = [None, -1][seed % 2]
    frames = dict(zip(ROLES, (clients, sites, trips), strict=True))
    if backend := [None, "numpy_nullable", "pyarrow"][seed // 4]:
        frames = {role: f.convert_dtypes(dtype_backend=backend) for role, f in frames.items()}
    files = {role: tmp_path / f"{role}.parquet" for role in ROLES}
    for role in ROLES:
        frames[role].to_parquet(files[role])
    options = {"capacities": {1: 1, 2: 1}, "columns": {"keep": "existing"}}
    document, words = outcome(frames, options)
    assert (document, words) == outcome(files, options)
    if seed > 9:
        assert "column 'demand'" in words
        assert document is None
    else:
        assert document["distances"] == np.where(np.isfinite(lengths), lengths, None).tolist()
        indexed = {role: frame.set_index(frame.columns[0]) for role, frame in frames.items()}
        assert outcome(indexed, options) == (document, words)


LONG = WIDE.rename_axis(index="client", columns="site").stack().rename("minutes")
SHAPES = {
    "wide": WIDE,
    "turned": WIDE.T,
    "shuffled": WIDE.iloc[::-1, ::-1],
    "unnamed index": WIDE.rename_axis(None),
    "index and column": WIDE.reset_index().set_index("id", drop=False),
    "two levels": WIDE.assign(ward=[11, 12, 13, 14]).set_index("ward", append=True).swaplevel(),
    "series": LONG,
    "unnamed series": WIDE.rename_axis(None).stack(),
    "series by id": WIDE.stack(),
    "long": LONG.reset_index(),
    "long, sorted": LONG.reset_index().sort_values("minutes"),
    "long, turned": LONG.swaplevel().to_frame(),
    "pivot": LONG.to_frame().unstack(),
    "pivot, reset": LONG.to_frame().unstack().reset_index(),
    "no row labels": WIDE.reset_index(drop=True),
    "no column labels": WIDE.set_axis([0, 1], axis=1),
    "no labels": pd.DataFrame(WIDE.to_numpy()),
    "array": WIDE.to_numpy(),
    "array, turned": WIDE.to_numpy().T,
    "array, long": LONG.reset_index().to_numpy(),
    "records": LONG.reset_index().to_records(index=False),
    "lists": WIDE.to_numpy().tolist(),
    "objects": WIDE.astype(object),
    "arrow": pyarrow.table(LONG.reset_index()),
}


@pytest.mark.parametrize("distances", SHAPES.values(), ids=SHAPES)
def test_distances_of_any_shape(distances):
    assert read_tables(TOWNS, SITES, distances).lengths == LENGTHS


def test_an_index_is_never_a_site_and_ids_that_differ_are_not_joined_by_position():
    assert read_tables(distances=SHAPES["two levels"]).lengths == LENGTHS
    numbered = WIDE.set_axis(pd.Index([501, 502, 503, 504], name="origin_k"))
    with pytest.raises(pmatmed.InputError, match="Do the ids match"):
        read_tables(TOWNS, SITES, numbered)


def test_a_column_of_lengths_in_a_matrix_is_not_taken_for_ids(tmp_path):
    on_a_line = abs(np.arange(5)[:, None] - np.arange(5))
    (router := tmp_path / "table.json").write_text(json.dumps({"durations": on_a_line.tolist()}))
    assert read_tables(distances=router).instance.to_dict()["distances"] == on_a_line.tolist()
    random = np.random.default_rng(0)
    for matrix in [
        on_a_line,
        on_a_line.astype(object),
        *(random.integers(1, 6, (rows, 3)) for rows in range(4, 24)),
    ]:
        clients = pd.DataFrame({"id": range(1, len(matrix) + 1), "demand": 1})
        for tables in ({}, {"clients": clients}):
            found = read_tables(distances=matrix, **tables)
            assert found.instance.to_dict()["distances"] == matrix.tolist()
    triples = np.array([[j, i, j + i / 8] for j in (1, 2, 3) for i in (5, 6)])
    assert read_tables(distances=triples).lengths["3"] == {"5": 3.625, "6": 3.75}


def test_gaps_in_a_matrix_keep_their_places():
    matrix = np.array([[1, 2, np.nan], [np.nan] * 3, [3, np.inf, np.nan], [5, 6, np.nan]])
    expected = np.where(np.isfinite(matrix), matrix, None).tolist()
    masked = np.ma.array(np.nan_to_num(matrix), mask=~np.isfinite(matrix))
    named = pd.DataFrame(matrix, columns=[*"ABC"])
    for given in (matrix, masked, expected, named):
        assert read_tables(distances=given).instance.to_dict()["distances"] == expected


def test_no_digit_is_lost_and_a_float_is_never_read_as_thousands():
    matrix = np.random.default_rng(1).random((450, 130)) * 10.0 ** np.arange(-65, 65)
    matrix[0, :3] = 1.234, 2.0**53 + 2, 5e-324
    assert read_tables(distances=matrix).instance.to_dict()["distances"] == matrix.tolist()
    single = matrix[:5, 60:64].astype(np.float32)
    assert (
        read_tables(distances=single, decimal=",").instance.to_dict()["distances"]
        == single.tolist()
    )
    towns = TOWNS.assign(id=2**62 + np.arange(4), demand=["1,5", "2", "3", "4"], radius=1.234)
    found = read_tables(towns)
    assert found.clients("id") == [str(2**62 + k) for k in range(4)]
    assert (found.clients("demand")[0], found.clients("radius")[0]) == (1.5, 1.234)


def test_indexes_as_ids_and_options_by_number():
    bare = TOWNS.drop(columns="id")
    assert read_tables(bare).clients("id") == [*"1234"]
    assert read_tables(bare[bare.demand > 1]).clients("id") == [*"023"]
    named = read_tables(bare.set_axis([*TOWNS["id"]]))
    assert named.clients("id") == [*TOWNS["id"]]
    assert "clients frame: clients (each a site too), with id from (index)," in named.account
    assert named.instance.name == ""
    nested = bare.set_axis(pd.MultiIndex.from_product([["N", "S"], [1, 2]], names=["side", "k"]))
    assert read_tables(nested, columns={"id": "side+k"}).clients("id") == ["N1", "N2", "S1", "S2"]
    floats = TOWNS.assign(id=[1.0, 2.0, 3.0, 4.0])
    kept = read_tables(floats, keep=floats["id"][2:], k=np.int64(3), radius=np.float64(900))
    assert kept.sites("keep") == [False, False, True, True]
    unnamed = pd.DataFrame(TOWNS[["x", "y"]].to_numpy())
    assert read_tables(unnamed, columns={"x": 0, "y": 1}).clients("y") == [*TOWNS["y"]]


def test_bare_lists_of_ids_name_an_array_s_rows_and_columns():
    for clients in (WIDE.index, pd.Series([*WIDE.index]), WIDE[[]].rename_axis(None)):
        assert read_tables(clients, WIDE.columns, WIDE.to_numpy()).lengths == LENGTHS
    counted = read_tables(TOWNS.index, SITES.index, WIDE.to_numpy())
    assert (counted.clients("id"), counted.sites("id")) == ([*"0123"], [*"01"])


def test_durations_are_minutes():
    found = read_tables(TOWNS, SITES, WIDE.apply(pd.to_timedelta, unit="min"))
    assert (found.lengths["Birch"], found.instance.length_unit) == (LENGTHS["Birch"], "min")


def places(crs):
    spots = gpd.points_from_xy(TOWNS.x / 7 + 530_000, TOWNS.y / 7 + 180_000)
    return gpd.GeoDataFrame(TOWNS[["id", "demand"]], geometry=spots, crs=27700).to_crs(crs)


@pytest.mark.parametrize("crs", [4326, 27700, 3857, 4807, "+proj=laea +lat_0=51 +units=ft", None])
def test_points_and_polygons_in_any_system_read_as_their_files_do(crs, tmp_path):
    zones = places(27700).set_geometry(places(27700).buffer(9)).rename_geometry("outline")
    zones = zones.to_crs(crs) if crs else zones.set_crs(None, allow_override=True)
    streets = gpd.GeoDataFrame(geometry=zones.boundary)
    frames = {"clients": zones, "facilities": places(4326 if crs else 27700), "backdrop": streets}
    files = {role: tmp_path / f"{role}.parquet" for role in frames}
    for role, frame in frames.items():
        frame.to_parquet(files[role])
    document, words = outcome(frames | {"clients": zones.set_index("id")}, {"k": 2})
    assert (document, words) == outcome(files, {"k": 2})
    assert all(client["shape"] for client in document["clients"])
    assert "a backdrop of 4 lines" in words


def test_other_holders_of_geometry():
    towns = places(27700)
    east = [*towns.geometry.x]
    loose = pd.DataFrame({"id": towns["id"], "where": [*shapely.force_3d([*towns.geometry], 5)]})
    for given in (towns.geometry, pd.DataFrame(towns), loose):
        assert read_tables(given).clients("x") == east
    two = towns.assign(door=towns.to_crs(4326).geometry)
    doors = [*two["door"].x]
    assert read_tables(two).clients("x") == east
    assert read_tables(two.set_geometry("door")).clients("x") == doors
    chosen = read_tables(two, columns={"geometry": "door"})
    assert (chosen.clients("x"), chosen.instance.metric) == (doors, "haversine")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"clients": TOWNS[:0]}, "clients frame: it has no rows."),
        ({"clients": TOWNS.assign(x=[1, 2, None, 4])}, "frame, row 3, column 'x': the cell is"),
        ({"clients": TOWNS.assign(y=np.inf)}, "row 1, column 'y': 'inf' is not a number"),
        ({"clients": TOWNS.assign(id=[*"abca"])}, "the id 'a' is in row 1 too"),
        ({"clients": TOWNS.to_numpy()}, "found ndarray. Name its columns"),
        ({"clients": {"x": [1]}}, "clients: expected a path or a DataFrame, found dict."),
        ({"clients": TOWNS, "distances": np.ones((3, 2))}, "distances for 3 clients and there"),
        ({"distances": np.ones(3)}, "its shape is (3,)"),
        ({"distances": [[1, 2], [3]]}, "its rows differ in length"),
        ({"distances": -WIDE}, "row 1, column 'Mill': cannot be negative"),
        ({"distances": -WIDE.to_numpy()}, "distances array, row 1, column '(column 1)'"),
        ({"clients": places(4326).shift()[:2].assign(id=[1, 2])}, "'longitude': the cell is"),
        ({"clients": places(27700).buffer(1).boundary}, "feature 1: its geometry is not a point"),
        ({"clients": TOWNS, "backdrop": TOWNS}, "backdrop frame: it has no lines or polygons"),
        ({"clients": TOWNS, "capacities": TOWNS.demand}, "expected a dict, found Series"),
    ],
)
def test_refusals_name_the_cause(tables, words):
    with pytest.raises(pmatmed.InputError, match=re.escape(words)):
        read_tables(**tables)


def test_importing_pmatmed_imports_nothing_that_only_a_notebook_needs():
    code = "import sys, pmatmed; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "pmatmed.api" in loaded.split()
    heavy = {"pandas", "geopandas", "plotly", "shapely", "pmatmed.explain.scene"}
    assert heavy.isdisjoint(loaded.split())


@pytest.mark.parametrize("dtype", [None, {"STATEFP": str, "COUNTYFP": str, "TRACTCE": str}])
def test_census_codes_that_pandas_read_as_numbers_draw_a_warning(dtype):
    text = "STATEFP,COUNTYFP,TRACTCE,x,y\n44,001,030100,0,0\n44,003,020101,5,5\n"
    lines = read_tables(pd.read_csv(io.StringIO(text), dtype=dtype)).account.splitlines()
    warned = [line for line in lines if "zeros are missing in 2 columns ('COUNTYFP' and" in line]
    assert len(warned) == (dtype is None)

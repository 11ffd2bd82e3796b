"""Files as people save them give the same instance as a clean one, or a message."""

import gzip

import pytest

import pmatmed
from pmatmed.formats import files, tables
from pmatmed.formats.spreadsheets import TEMPLATES
from tests.support import reading
from tests.support.reading import feature_collection, workbook, zipped

ROWS = [
    ["name", "x", "y", "population"],
    ["007", 1.5, -2.25, 1200],
    ["NA", 3, 4.5, 80],
    ["Café Zoë", 0.125, 7, 5],
]
POINTS = [("007", 1.5, -2.25, 1200), ("NA", 3, 4.5, 80), ("Café Zoë", 0.125, 7, 5)]


def text(rows=ROWS, **options):
    return reading.text(rows, **options)


def geojson(geometry="Point"):
    return feature_collection(
        ({"name": n, "pop": p}, {"type": geometry, "coordinates": [x, y]}) for n, x, y, p in POINTS
    )


@pytest.fixture
def load(read):
    return lambda *files, **options: read(*files, **options).instance


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman")
SAVED = {
    "clean": text(),
    **{name: text().encode(name) for name in ENCODINGS},
    "windows lines": text(end="\r\n"),
    "old mac lines": text(end="\r"),
    "tabs": text(separator="\t"),
    "pipes": text(separator="|"),
    "decimal commas": text(separator=";").replace(".", ","),
    "decimal commas and thousands": text(separator=";").replace(".", ",").replace("1200", "1.200"),
    "spaced thousands": text(separator=";").replace(".", ",").replace("1200", "1\u00a0200"),
    "quoted thousands": text().replace("1200", '"1,200"'),
    "sep line": "sep=;\n" + text(separator=";"),
    "capitals": text().replace("name,x,y,population", "NAME,X,Y,Population"),
    "padding": text(separator=" , "),
    "blank rows": "\n\n" + text(end="\n\n") + ",,,\n",
    "title": "Our clients, 2020\nExported today\n\n" + text(),
    "padded title": "Our clients,,,\n" + text(),
    "trailing separators": text(end=",,\n"),
    "R's first column": text([[f'"{k or ""}"', *row] for k, row in enumerate(ROWS)]),
    "R's short header": text([ROWS[0], *([k, *row] for k, row in enumerate(ROWS[1:], 1))]),
    "text formula": text().replace("007", '="007"'),
    "true minus": text().replace("-", "−"),
    "workbook": workbook(Sheet=[], data=[["Title"], [], *ROWS]),
    "workbook with a cover": workbook(Sheet=[], cover=[["Exported today"]], data=ROWS),
    "geojson": geojson(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(way, load):
    instance = load(SAVED[way], k=2)
    assert [(c.id, c.x, c.y, c.demand) for c in instance.clients] == POINTS
    assert [(f.id, f.x, f.y) for f in instance.facilities] == [point[:3] for point in POINTS]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Москва", "Новосибирск", "Казань"]),
        ("cp932", ["東京都", "さいたま市", "横浜市"]),
    ],
)
def test_other_scripts_in_legacy_code_pages(encoding, names, load):
    content = text([["name", "x", "y"], *([name, 1, 2] for name in names)]).encode(encoding)
    assert [client.id for client in load(content).clients] == names
    assert [client.id for client in load(content, encoding=encoding).clients] == names


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text().replace("4.5", "far"), "clients.csv, row 3, column 'y': 'far' is not a number"),
        (text().replace("4.5", "nan"), "row 3, column 'y': 'nan' is not a number"),
        ("\n" + text().replace("80", ""), "row 4, column 'population': the cell is empty"),
        (text().replace("80", "-80"), "row 3, column 'population': cannot be negative"),
        (text().replace("NA", "007"), "row 3, column 'name': the id '007' is in row 2 too"),
        (text().replace("NA", "N,A"), "row 3: it has 5 cells"),
        (
            "name;x;y\na;1,234;2\n",
            "row 2, column 'x': '1,234' could be a decimal or a number of thousands",
        ),
        ("name,lon,lat\na,10,95\n", "row 2, column 'lat': 95 is not a latitude"),
        (
            "name,x,y,population,weight\na,1,2,3,4\n",
            "which column is the demand, 'population' or 'weight'",
        ),
        ("name,east,north\na,1,2\n", "no coordinates among the columns name, east and north"),
        ("name,x,y\n", "no rows below the header"),
        (text() + "Total,4,9,1285\n", "row 5, column 'name': this looks like a row of totals"),
        ((text() + "éé,1,1,1\n").encode() + b"\xff,1,1,1", "line 6: a damaged character"),
        ("", "the file is empty"),
        (geojson("Polygon"), "feature 1: its geometry is not a point"),
        (b"PK\x03\x04broken", "not an XLSX workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "not an XLS workbook"),
    ],
    ids=range(17),
)
def test_otherwise_the_message_names_the_place(content, message, load):
    with pytest.raises(pmatmed.InputError, match=message):
        load(content)


def test_the_user_settles_what_is_ambiguous(load):
    assert load("name;x;y\na;1,234;2\n", decimal=",").clients[0].x == 1.234
    assert load("name;x;y\na;1,234;2\n", decimal=".").clients[0].x == 1234
    two_demands = "name,x,y,population,weight\na,1,2,3,4\n"
    assert load(two_demands, columns={"demand": "WEIGHT"}).demands == [4]
    assert load("name,east,north\na,1,2\n", columns={"x": "east", "y": "north"}).clients[0].y == 2
    with pytest.raises(pmatmed.InputError, match=r"No column is called 'z': clients\.csv has name"):
        load(text(), columns={"x": "z"})


def test_longitude_and_latitude_give_kilometres_on_the_globe(load):
    instance = load(
        "city,Latitude,Longitude\nLondon,51.5074,-0.1278\n", "site,lng,lat\nParis,2.3522,48.8566\n"
    )
    assert pmatmed.solve(instance).rounded.cost == pytest.approx(343.5, abs=0.2)


PEOPLE = "id,demand\n01,5\n02,6\n03,7\n"
LONG = [
    ("03", "B", 6),
    ("01", "A", 1),
    ("01", "B", 2),
    ("02", "A", 3),
    ("02", "B", 4),
    ("03", "A", 5),
]


@pytest.mark.parametrize(
    "trips",
    [
        "place,A,B\n03,5,6\n01,1,2\n02,3,4\nunused,9,9\n",
        ",A,B\n01,1,2\n02,3,4\n03,5,6\n",
        "Minutes by car\n\nplace;A;B\n01;1,0;2\n02;3;4\n03;5;6\n",
        "site,01,02,03\nA,1,3,5\nB,2,4,6\n",
        text([("origin", "destination", "minutes"), *LONG]),
        text([("distance", "from", "to"), *((d, f, c) for c, f, d in LONG)]),
        text([("a", "b", "c"), *LONG]),
    ],
    ids=["wide", "no corner", "title", "transposed", "long", "long reversed", "long unnamed"],
)
@pytest.mark.parametrize("sites", [None, "name\nA\nB\n"])
def test_distances_are_joined_by_id(trips, sites, read):
    expected = [("01", {"A": 1, "B": 2}), ("02", {"A": 3, "B": 4}), ("03", {"A": 5, "B": 6})]
    assert [*read(PEOPLE, sites, trips).lengths.items()] == expected


@pytest.mark.parametrize(
    ("trips", "message"),
    [
        ("place,A,B\n01,1,2\n03,5,6\n", "no distance for the client '02'"),
        (
            "place,A,B\n01,1,2\n02,3,x\n03,5,6\n",
            "trips.csv, row 3, column 'B': 'x' is not a number",
        ),
        ("place,A,B\n01,1,2\n02,3,-1\n03,5,6\n", "row 3, column 'B': .* negative.*--no-route -1"),
        (
            text([("client", "site", "distance"), *LONG, ("01", "A", 8)]),
            "row 8.*an earlier row gives 1",
        ),
    ],
)
def test_faults_in_distances(trips, message, load):
    with pytest.raises(pmatmed.InputError, match=message):
        load(PEOPLE, None, trips)


def test_a_wide_table_may_have_remarks_and_its_ids_anywhere_in_any_form(load):
    trips = "A,remarks,place\n1,checked,zoe\u0308\n2,checked,Old\u00a0Town\n"
    assert load("name\nOld Town\nZo\u00eb\n", None, trips).to_dict()["distances"] == [[2], [1]]


def test_among_the_same_points_one_direction_is_enough(load):
    trips = "from,to,km\n01,02,3\n01,03,4\n02,03,5\n"
    assert load(PEOPLE, PEOPLE, trips).to_dict()["distances"] == [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def test_one_workbook_may_hold_all_three_tables(load):
    book = workbook(
        Sheet=[],
        Facilities=[["name", "cost"], ["A", 9]],
        Clients=[["id"], ["p"]],
        Distances=[["", "A"], ["p", 1.234]],
    )
    assert pmatmed.solve(load(book)).rounded.cost == pytest.approx(10.234)


def test_the_templates_work_together_with_capacities(load):
    instance = load(*TEMPLATES.values(), capacities={"private": 0})
    assert instance.matroid == {"type": "partition", "capacities": {"public": 1, "private": 0}}
    assert instance.radii.tolist() == [5, 5, float("inf")]
    with pytest.raises(
        pmatmed.InputError, match="no group 'other'; the groups are public and private"
    ):
        load(*TEMPLATES.values(), capacities={"other": 1})


def test_inputs_past_the_limits_are_refused(load, monkeypatch):
    names = [f"p{k}" for k in range(6001)]
    with pytest.raises(pmatmed.InputError, match="36,012,001 pairs; the limit"):
        load("id\n" + "\n".join(names), None, text([["id", *names], ["p0", *[1] * 6001]]))
    with pytest.raises(pmatmed.InputError, match="unpacks to 60 MB"):
        load(zipped({"xl/worksheets/sheet1.xml": bytes(60_000_000)}))
    monkeypatch.setattr(tables, "MAX_POINTS", 2)
    with pytest.raises(pmatmed.InputError, match="over 2 rows"):
        load(text())
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    with pytest.raises(pmatmed.InputError, match="over the limit"):
        load(text())


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("town,site_no,x,y\nOakby,7,0,0\nOakby,9,1,1\n", ["7", "9"]),
        ("name,code,x,y\nAsh,A1,0,0\n,A2,1,1\n", ["A1", "A2"]),
        ("id,title,x,y\n1,Ash,0,0\n1,Elm,1,1\n", ["Ash", "Elm"]),
        ('"",x,y,zone_id\n1,0,0,40\n2,1,1,10\n', ["40", "10"]),
        ("area,x,y,LSOA21CD\n0.5,0,0,E01\n0.7,1,1,E02\n", ["E01", "E02"]),
        ("x,y\n0,0\n1,1\n", ["1", "2"]),
    ],
)
def test_ids_are_the_files_own_from_the_best_column(content, ids, read):
    assert read(content).clients("id") == ids


def test_the_account_names_all_that_is_passed_over_or_filled_in(read):
    found = read(
        "Our towns\ntown,name,x,y,pop,radius,mayor\nOak,Ash,0,0,NA,5,Bo\nOak,Elm,1,1,7,,Al\n"
        "town,name,x,y,pop,radius,mayor\n,,,,,,to check\nNote: made up\n",
        fill={"demand": 2, "cost": 3},
    )
    assert (found.clients("demand"), found.sites("cost")) == ([2, 7], [3, 3])
    for words in (
        "id from name, x from x, y from y, demand from pop, radius from radius",
        "row 1, above the table",
        "row 5, where the header is repeated",
        "row 6, empty in the columns used",
        "row 7, below the table",
        "2 columns ('town' and 'mayor')",
        "'pop' has no value in row 3: taken as 2",
        "'radius' has no value in row 4: taken as no limit",
        "no cost column, so all facilities have 3",
    ):
        assert words in found.account


def test_python_gets_the_account_in_the_log_and_with_a_refusal(tmp_path, caplog):
    (path := tmp_path / "clients.csv").write_text("name,x,y,mayor\na,1000,2,Bo\n")
    pmatmed.load_tables(path)
    assert "clients.csv: passed over the column 'mayor'." in caplog.messages
    path.write_text("name,x,y,pop\na,1,2,\n")
    with pytest.raises(pmatmed.InputError, match=r"(?s)--fill demand=0.*demand from pop"):
        pmatmed.load_tables(path)


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("keep", "yes", ""),
        ("is_open", "TRUE", "FALSE"),
        ("Status", "Existing", "Candidate"),
        ("fixed", 1, 0),
    ],
)
def test_a_column_of_kept_sites_is_pointed_out_and_applied_when_asked(header, yes, no, read):
    content = f"name,x,y,{header}\nAsh,0,0,{no}\nElm,1,1,{yes}\n"
    found = read(content)
    assert (found.sites("keep"), f"--column keep={header}" in found.account) == ([False] * 2, True)
    assert read(content, columns={"keep": header}).sites("keep") == [False, True]
    assert read(content, columns={"keep": header}, keep="Ash").sites("keep") == [True, True]
    with pytest.raises(pmatmed.InputError, match="cannot stay open"):
        read(content, columns={"keep": header}, keep=["Ash"], k=1)
    with pytest.raises(pmatmed.InputError, match="'maybe' is not yes or no"):
        read(content + "Fir,2,2,maybe\n", columns={"keep": header})


@pytest.mark.parametrize(
    "rows",
    [
        '0,0,"Ash\n1,1,Elm\n',
        '0,0,"Ash\n1,1,Elm\n2,2,"Fir\n',
        '0,0,"Ash\n1,1,Elm\n2,2,Fir"\n',
        '0,0,"Ash\n1,1,"Elm"\n',
        '0,0,"Ash',
    ],
)
def test_an_unclosed_quote_is_refused(rows, load):
    with pytest.raises(pmatmed.InputError, match="row 2 opens a quote"):
        load("x,y,name\n" + rows)


def test_a_cell_may_have_line_breaks_and_quotes(load):
    content = 'name,address,x,y\n"Ash" ,"1 High St,\nOakby" ,0,0\n12" Elm,"The ""Old"" Mill",1,1\n'
    assert [client.id for client in load(content).clients] == ["Ash", '12" Elm']


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\nsecret", "a PDF document"),
        (b"\x89PNG\r\nsecret", "an image"),
        (gzip.compress(b"secret"), "gzip"),
        (zipped({"word/document.xml": "secret", "[Content_Types].xml": ""}), "a Word document"),
        (b"<!DOCTYPE html><html><p>secret</p></html>", "a web page"),
        (b'<?xml version="1.0"?><gpx >secret</gpx>', "a GPX file"),
        (b'{"type": "Topology", "objects": "secret"}', "TopoJSON"),
        (b"SQLite format 3\0secret" + bytes(99), "not a GeoPackage"),
        (b"secret" + bytes(range(1, 256)), "not a text file, nor a format"),
    ],
    ids=range(9),
)
def test_another_format_is_named_and_none_of_it_is_echoed(content, kind, load):
    with pytest.raises(pmatmed.InputError, match=kind) as refusal:
        load(content)
    assert "secret" not in str(refusal.value)

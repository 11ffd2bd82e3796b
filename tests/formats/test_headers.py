"""Headers in other languages and encodings, the choice of a demand, and what is warned of."""

import re
import shlex
import unicodedata

import pytest

from pmatmed import InputError
from pmatmed.cli import main
from tests.support.reading import text

TOWNS = [("Ash", 47.1, 8.1, 900), ("Elm", 47.25, 8.16, 700), ("Fir", 47.2, 8.3, 100)]
LANGUAGES = {
    "Gemeinde,Breitengrad,Längengrad,Einwohner 2020": "cp1252",
    "Ort,geogr. Breite,Geogr. Laenge,Bevoelkerung": "ascii",
    "Libellé,Latitude,Longitude,Nombre d'habitants": "cp1252",
    "Nombre,Latitud,Longitud,Población": "cp1252",
    "Município,Latitude,Longitude,População residente": "cp1252",
    "Città,Latitudine,Longitudine,Popolazione": "cp1252",
    "Naam,Breedtegraad,Lengtegraad,Aantal inwoners": "ascii",
    "Miejscowość,Szerokość geograficzna,Długość geograficzna,Ludność": "cp1250",
    "Название,Широта,Долгота,Население": "cp1251",
    "Город,Широта,Долгота,Численность населения (чел.)": "koi8_r",
    "名称,纬度,经度,人口（人）": "gbk",
    "名稱,緯度,經度,總人口": "big5",
    "名前,緯度,経度,総人口": "shift_jis",
    "이름,위도,경도,인구수": "cp949",
}


def unaccented(header):
    letters = unicodedata.normalize("NFD", header.replace("ł", "l"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


@pytest.mark.parametrize(("header", "legacy"), LANGUAGES.items())
def test_a_language_is_read_in_any_spelling_and_its_old_encoding(header, legacy, read):
    spellings = [header, header.upper(), unaccented(header), unicodedata.normalize("NFD", header)]
    tables = [text([spelling.split(","), *TOWNS]) for spelling in spellings]
    semicolons = text([header.split(","), *TOWNS], ";").replace("47.", "47,").replace(";8.", ";8,")
    for table in (*tables, semicolons.encode(legacy)):
        found = read(table)
        assert [*zip(*map(found.clients, ("id", "y", "x", "demand")), strict=True)] == TOWNS
        assert (found.instance.metric, "Warning" in found.account) == ("haversine", False)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "北京 上海 广州"),
        ("gbk", "成都 大连"),
        ("gbk", "朝阳区 海淀区 丰台区"),
        ("shift_jis", "東京 大阪 札幌"),
        ("shift_jis", "さいたま 千葉"),
        ("shift_jis", "センター 新宿"),
        ("cp949", "서울 부산 대구"),
        ("big5", "臺北 高雄 新竹"),
        ("cp1252", "Besançon L’Haÿ Évry"),
        ("mac_roman", "Orléans Béziers"),
    ],
)
def test_names_survive_in_an_old_encoding_under_english_headers(encoding, names, read):
    table = text([("name", "x", "y"), *((name, 1, 2) for name in names.split())])
    assert read(table.encode(encoding)).clients("id") == names.split()


@pytest.mark.parametrize("header", ["Coord_N;Coord_E", "latitudi;longitudi", "max_qty;other"])
def test_a_decimal_comma_is_no_pair_of_coordinates(header, read):
    for table in (
        f"name;{header}\nA;39,52;3,1\n",
        f'name,{header.replace(";", ",")}\nA,"39,52",3\n',
    ):
        with pytest.raises(InputError, match="no coordinates"):
            read(table)


def with_columns(*titles):
    """Each added column holds its place among them, from 1."""
    extra = range(1, len(titles) + 1)
    return text([("name", "lat", "lon", *titles), *((*town[:3], *extra) for town in TOWNS)])


@pytest.mark.parametrize(
    ("total", "other"),
    [
        ("pop_total", "pop_65"),
        ("TOTPOP_CY", "households"),
        ("Population", "Population (65+)"),
        ("Total population", "population"),
        ("POP2020", "pop_18"),
        ("population", "pop_female"),
        ("总人口", "老年人口"),
        ("Einwohner gesamt", "Einwohner über 65"),
    ],
)
def test_the_total_is_the_demand_and_the_other_column_is_named(total, other, read):
    for titles in ((total, other), (other, total)):
        found = read(with_columns(*titles))
        assert found.clients("demand") == [titles.index(total) + 1] * 3
        assert re.search(rf"Warning.*--column '?demand={re.escape(other)}", found.account)
        assert "Warning" not in read(with_columns(*titles), columns={"demand": other}).account


def test_with_no_demand_any_quantity_is_named_and_no_code_is(read):
    assert "'Väkiluku' could be the demand" in read(with_columns("Väkiluku", "zip")).account
    assert "Warning" not in read(with_columns("zip", "tract_id")).account


@pytest.mark.parametrize("title", ["Väki luku", "it's", "a$(b)", "人 数字", "-1;*"])
def test_a_suggested_option_can_be_pasted_into_a_shell(title, tmp_path, capsys):
    (path := tmp_path / "towns.csv").write_text(with_columns(title), encoding="utf-8")
    main(["solve", str(path)])
    suggestion = re.search(r"\((--column .*)\)\.", capsys.readouterr().err)[1]
    assert shlex.split(suggestion) == ["--column", f"demand={title}"]
    assert main(["solve", str(path), *shlex.split(suggestion)]) == 0
    assert f"demand from {title}" in capsys.readouterr().err


@pytest.mark.parametrize("title", ["capacity", "Max_Capacity", "Kapazität", "容量"])
def test_a_capacity_is_warned_of(title, read):
    wide = f"client,Mill,Quay\nAsh,1,2\nElm,3,1\n{title},50,60\n"
    for found in (read(with_columns("pop"), with_columns(title)), read(None, None, wide)):
        assert re.search(f"Warning.*{title}.*never full", found.account)


@pytest.mark.parametrize("codes", ["0 1 2 3", "Candidate Required Competitor Chosen"])
def test_arcgis_codes_keep_a_required_site_and_leave_out_a_competitor(codes, read):
    sites = text(
        [
            ("Name", "x", "y", "FacilityType"),
            *zip("ABCD", "1234", "1234", codes.split(), strict=True),
        ]
    )
    trips = "id,A,B,C,D\nE,1,2,3,4\n"
    for found in (read("id,x,y\nE,0,0\n", sites), read(sites), read("id\nE\n", sites, trips)):
        assert (found.sites("id"), found.sites("keep")) == ([*"ABD"], [False, True, False])
        assert "Left out the site 'C'" in found.account
    assert found.lengths == {"E": {"A": 1, "B": 2, "D": 4}}
    assert read(sites, columns={"keep": ""}).sites("keep") == [False] * 4


@pytest.mark.parametrize("header", ["ชื่อ,ละติจูด,ลองจิจูด,ประชากร", ",ละติจูด,ลองจิจูด,ประชากร"])
@pytest.mark.parametrize("scale", [1, 0.01])
def test_points_under_unknown_headers_are_refused_with_those_headers(header, scale, read):
    rows = ((name, lat, lon, people * scale) for name, lat, lon, people in TOWNS)
    with pytest.raises(InputError, match=r"Not recognised: .*'ละติจูด'"):
        read(text([header.split(","), *rows]))


def test_a_wide_table_of_attributes_is_not_taken_for_distances(read):
    rows = ((f"T{j}", *((7 * j + 13 * i * i + i * j) % 97 for i in range(20))) for j in range(30))
    with pytest.raises(InputError, match="no coordinates"):
        read(text([("name", *(f"share {chr(97 + i)}" for i in range(20))), *rows]))


@pytest.mark.parametrize(
    "rows",
    [[",deg,deg,persons"], ["[text],[°N],[°E],[-]"], ["Einheit,Grad,Grad,"], [",°,°,", ",,,5"]],
)
def test_rows_under_the_header_are_passed_over_and_named(rows, read):
    found = read("\n".join(["name,lat,lon,population", *rows, text(TOWNS)]))
    assert found.clients("id") == ["Ash", "Elm", "Fir"]
    assert re.findall(r"passed over row (\d)", found.account) == [*"23"[: len(rows)]]


def test_a_faulty_first_row_is_still_refused(read):
    for row in ("Oak,north,8,5", "Oak,,,5", "Oak,n/a,n/a,n/a"):
        with pytest.raises(InputError, match="row 2"):
            read(f"name,lat,lon,population\n{row}\n{text(TOWNS)}")


@pytest.mark.parametrize("total", ["Total,,10", "Grand Total,Total,10", ",Summe,10", "B Total,,7"])
def test_a_long_table_may_have_a_row_of_totals(total, read):
    found = read(f"origin,destination,distance\nA,X,1\nA,Y,2\nB,X,3\nB,Y,4\n{total}\n")
    assert found.lengths == {"A": {"X": 1, "Y": 2}, "B": {"X": 3, "Y": 4}}
    assert "passed over row 6, of totals" in found.account

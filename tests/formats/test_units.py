"""Lengths carry their unit, a table's can be named, and the scale bar agrees with the radii."""

import math
import re

import pytest

import pmatmed
from pmatmed.cli import main
from pmatmed.explain.steps.markup import ours, plain
from pmatmed.model.wording import figure
from tests.support.documents import NASTY, case
from tests.support.reading import read_in
from tests.support.scenes import scene_of

TOWNS = "id,lon,lat\nA,0,0\nB,0,0.1\n"
TRIPS = ",A,B\nA,0,12000\nB,12000,0\n"
KM_APART = 11.1195


@pytest.mark.parametrize(
    ("unit", "ruler", "apart"),
    [
        ("Metres", "m", 1000 * KM_APART),
        ("miles", "mi", KM_APART / 1.609344),
        ("minutes", "km", KM_APART),
        ("stops", None, None),
        (None, None, None),
    ],
)
def test_the_scale_bar_beside_a_table(tmp_path, unit, ruler, apart):
    read = read_in(tmp_path, TOWNS, None, TRIPS, unit=unit, k=1)
    scene = scene_of(pmatmed.solve(read.instance))
    assert (scene["ruler"], read.lengths["A"]["B"]) == (ruler, 12000)
    assert ("--unit names it" in read.account) == (unit is None)
    if ruler:
        drawn = math.dist(*zip(scene["clients"]["x"], scene["clients"]["y"], strict=True))
        assert drawn / scene["rulerScale"] == pytest.approx(apart, rel=1e-4)


def test_on_the_globe_a_unit_converts_and_a_time_is_refused(tmp_path):
    instance = read_in(tmp_path, TOWNS, unit="m", k=1, radius=11_200).instance
    assert pmatmed.solve(instance).rounded.cost == pytest.approx(1000 * KM_APART, rel=1e-4)
    with pytest.raises(pmatmed.InputError, match="Times need a table"):
        read_in(tmp_path, TOWNS, unit="min")


def test_a_unit_that_contradicts_the_file_is_refused(tmp_path):
    with pytest.raises(pmatmed.InputError, match="gives lengths in min"):
        read_in(tmp_path, TOWNS, None, TRIPS.replace("12000", "0:12:00"), unit="km")
    with pytest.raises(pmatmed.InputError, match="gives lengths in m,"):
        read_in(tmp_path, "id,x,y\nA,530000,180000\n", crs=27700, unit="km")
    with pytest.raises(pmatmed.InputError, match="--unit takes a short name"):
        read_in(tmp_path, TOWNS, unit=5)


def test_the_command_names_the_unit_and_the_town(tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text(
        "id,lon,lat,pop\n7,-71.413,41.824,9\n8,-71.31,41.49,1\n"
    )
    assert main(["solve", str(path), "--k", "1", "--unit", "mi"]) == 0
    printed = capsys.readouterr().out
    assert "lengths in mi; costs in demand x mi" in printed
    assert "7 (near Providence)" in printed


def test_the_story_and_the_hovers_give_the_unit_as_text():
    scene = scene_of(
        pmatmed.solve(pmatmed.Instance.from_dict(case("borrowed-half") | {"unit": NASTY}))
    )
    story = " ".join(step["text"] for step in scene["steps"])
    assert "<b>" not in ours(story)
    assert len(re.findall(rf"[λγρφĈ] = [\d,.]*\d {re.escape(NASTY)}", plain(story))) > 5
    assert not re.findall(rf"[λγρφĈ] = [\d,.]*+(?! {re.escape(NASTY)})(?<=[\d.,])", plain(story))
    facts = {fact["label"]: fact["values"] for fact in scene["clients"]["facts"]}
    for label in ("LP distance (C̄)", "cover radius (λ)", "rounded trip"):
        assert all(NASTY in value for value in facts[label])


def test_a_figure_in_any_unit_stays_short():
    values = (1.234e-7, 0.01234, 1234.5, 1.234e15)
    assert [*map(figure, values)] == ["1.23e-07", "0.0123", "1,234", "1.23e+15"]


@pytest.mark.parametrize(
    ("header", "km"),
    {
        **{"radius (m)": 0.002, "Radius [Miles]": 3.218688, "radius_mi": 3.218688, "radius": 2},
        **{"max distance (miles)": 3.218688, "maxDistanceFt": 0.0006096, "radius in metres": 0.002},
        **{"Cutoff_Kilometers": 2, "Cutoff_Meters": 0.002, "max_travel_distance": 2, "r/m": 0.002},
        **{
            "半径（米）": 0.002,
            "Радиус, м": 0.002,
            "max_miles": 3.218688,
            "distance_limit_m": 0.002,
        },
    }.items(),
)
def test_a_radius_is_converted_to_the_unit_of_the_lengths(header, km, read):
    table = f'id,lat,lon,"{header}"\nA,50,1,2\nB,50,2,\n'
    assert read(table).clients("radius") == [pytest.approx(km), None]
    stated = header not in ("radius", "max_travel_distance")
    assert read(table, unit="m").clients("radius")[0] == pytest.approx(1000 * km if stated else 2)


@pytest.mark.parametrize(
    ("trips", "radius", "unit", "value"),
    [
        ("from,to,distance_m\n", "radius_km", "m", 2000),
        ("from,to,distance\n,,mi\n", "radius (ft)", "mi", 2 / 5280),
        ("from,to,seconds\n", "Cutoff_Minutes", "s", 120),
        ("from,to,travel time (min)\n", "max time [h]", "min", 120),
    ],
)
def test_a_table_states_its_unit_in_a_header_or_a_row(trips, radius, unit, value, read):
    found = read(f"id,{radius}\nA,2\nB,2\n", None, f"{trips}A,X,1\nA,Y,2\nB,X,3\nB,Y,4\n")
    assert (found.instance.unit, found.clients("radius")[0]) == (unit, pytest.approx(value))


def test_a_row_of_units_and_an_option_convert_too(read):
    found = read(
        "id,radius\n,mi\nA,1\nB,2\n", None, "id,X,Y\n,m,m\nA,500,1500\nB,0,20\n", unit="km"
    )
    assert found.clients("radius") == [1.609344, 3.218688]
    assert found.lengths["A"] == {"X": 0.5, "Y": 1.5}
    plane = read("id,x (km),y (m),radius (m)\nA,1,500,250\n")
    assert (plane.clients("y"), plane.clients("radius"), plane.instance.unit) == (
        [0.5],
        [0.25],
        "km",
    )


@pytest.mark.parametrize("radius", ["radius (min),5", "max_travel_time,5", "radius,0:05"])
def test_minutes_against_kilometres_are_refused_unless_the_radii_are_replaced(radius, read):
    table = "id,lat,lon,{}\nA,50,1,{}\n".format(*radius.split(","))
    with pytest.raises(pmatmed.InputError, match="A time cannot be compared with a length"):
        read(table)
    assert read(table, radius=3).instance.radii.tolist() == [3]


def test_of_several_cut_offs_the_one_that_suits_the_lengths_is_taken(read):
    table = "id,lat,lon,Cutoff_Minutes,Cutoff_Miles,Cutoff_Kilometers\nA,50,1,9,,4\n"
    assert read(table).clients("radius") == [4]
    assert read(table, None, "from,to,minutes\nA,X,1\nA,Y,2\n").clients("radius") == [9]


def test_a_radius_with_a_unit_beside_lengths_with_none_is_warned_of(read):
    assert "were taken to be in m too" in read("id,x,y,radius_m\nA,500,1,2\n").account

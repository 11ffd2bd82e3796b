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
        read_in(tmp_path, TOWNS, None, TRIPS.replace("12000", "0:12:00"), unit="s")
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

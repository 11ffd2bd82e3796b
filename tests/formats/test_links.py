"""Links, and files for spreadsheets."""

import base64
import csv
import io
import zlib

import pytest

import pmatmed
from pmatmed.formats.links import MAX_LINK_CHARACTERS, pack, read_link, unpack, variant_query
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.formats.spreadsheets import assignment_rows, csv_bytes
from pmatmed.model.edits import blank
from pmatmed.rounding.variants import Variant
from tests.support.documents import case, document

# Users hold links like this one. It must open in every later release.
VERSION_1 = {
    "i": "1.eJx9kU9rwzAMxb-K0GkDt8SFHZbbLrv3tMMYQzhKq5HYxlbLSsh3n5quZbCxi__Iv-f3kCbsUxlJscVs28"
    "jdSmJVioHR4ZFLlRSx9Q4jjWyUym6vq14G5bLSQtmwjmsoknVB8UV0D7pnWFA4UhGKClSXYqbMBXKRqBVE4Y"
    "5zlSFFaNabh3sHz-8fkHoIHqQCj1lPDmqC7e26NsORtUgwLz6EQTqmaEU7sX2K7euE0tlj8Fb9xLZxeFrWQp"
    "0cDPDNOfNI0Sg_uyu-ueDe_8-_OewpyCAq_MOt_3Z7vKpDqrp0blfSIRvxhDev_pfXX7Q52UxKOksm1FM-Dy"
    "BTUVlabSLKluSSYzJFu5nn-QuSh5Gd",
    "variant": "tight",
    "epsilon": "0.1",
    "step": "balls.2",
}


def test_a_link_of_version_1_opens_whole():
    instance = pmatmed.Instance.from_dict(case("tight-filter-trap"))
    assert read_link(VERSION_1) == (instance, Variant("tight", 0.1), "balls.2")


@pytest.mark.parametrize("name", sample_names())
def test_every_sample_fits_in_a_link_and_comes_back(name):
    instance, variant = load_sample(name), Variant("cost", 0.3)
    assert len(pack(instance)) < MAX_LINK_CHARACTERS - 100
    query = {"i": pack(instance), "step": "half.1", **variant_query(variant)}
    assert read_link(query) == (instance, variant, "half.1")


def test_an_unfinished_drawing_can_be_linked():
    assert unpack(pack(blank())) == blank()


def test_any_cut_or_slip_in_a_link_is_noticed():
    token = VERSION_1["i"]
    cuts = [token[:length] for length in range(0, len(token), 7)]
    slips = [
        token[:at] + "AB"[token[at] == "A"] + token[at + 1 :] for at in range(2, len(token) - 1, 7)
    ]
    for damaged in cuts + slips:
        with pytest.raises(pmatmed.InputError, match="damaged"):
            unpack(damaged)


@pytest.mark.parametrize(
    "change", [{"variant": "x"}, {"epsilon": "nan"}, {"epsilon": "a"}, {"step": "<b>"}]
)
def test_a_damaged_setting_is_noticed(change):
    with pytest.raises(pmatmed.InputError, match="damaged"):
        read_link(VERSION_1 | change)


def test_newer_and_swollen_links_are_refused():
    with pytest.raises(pmatmed.InputError, match="newer pmatmed"):
        unpack("2" + VERSION_1["i"][1:])
    swollen = base64.urlsafe_b64encode(zlib.compress(b" " * 20_000_000)).decode().rstrip("=")
    with pytest.raises(pmatmed.InputError, match="over 8 MB"):
        unpack(f"1.{swollen}")


def test_a_spreadsheet_will_not_run_names_as_formulas():
    names = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "007", 'a;=1,"b"']
    doc = document([{"id": name, "x": 3, "y": 4} for name in names], [{"id": "=f", "x": 0, "y": 0}])
    run = pmatmed.solve(pmatmed.Instance.from_dict(doc), improve=True)
    written = csv_bytes(assignment_rows(run))
    rows = [*csv.DictReader(io.StringIO(written.decode("utf-8-sig")))]
    assert [row["client"] for row in rows] == [f"'{name}" for name in names[:6]] + names[6:]
    cells = {(row["rounded_facility"], row["improved_distance"], row["radius"]) for row in rows}
    assert cells == {("'=f", "5.0", "")}

"""A run in a notebook: its output, its figures, its frame, and the example."""

import ast
import base64
import gzip
import html
import json
import pickle
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import pmatmed
from pmatmed.export import walkthrough
from pmatmed.rounding.variants import VARIANTS
from tests.support.documents import NASTY, STRANDING, case, document, sample, solved
from tests.support.paths import ROOT
from tests.support.scenes import scene_of

PAPER = ["instance", "lp", "filter", "balls", "half", "integral", "result"]
SHRINK = ["instance", "lp", "circles", "anchors", "rounds", "result"]


@pytest.fixture(scope="module")
def lake():
    return solved(sample(1), improve=True, exact=True)


class Output(HTMLParser):
    """The elements of some HTML, and the text that shows if styles and frames are removed."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.words = {}, ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags[tag] = dict(attrs)

    def handle_data(self, data):
        self.words += "" if self.lasttag == "style" else data


def test_the_output_holds_the_whole_scene_and_is_light(lake):
    text = lake._repr_html_()
    page = Output(text).tags["iframe"]["srcdoc"]
    packed = re.search(r'id="packed">(.*?)<', page)[1]
    scene = json.loads(gzip.decompress(base64.b64decode(packed)))["scene"]
    assert scene == json.loads(json.dumps(scene_of(lake)))
    assert len(text.encode()) < 250_000
    assert "script" not in Output(text).tags, "nothing runs in the notebook's own page"


def test_an_untrusted_notebook_keeps_the_result_and_the_steps_with_names_as_text():
    doc = case("mutual-halves") | {"name": f'"></iframe>{NASTY}'}
    for point in (*doc["clients"], *doc["facilities"]):
        point["id"] += NASTY
    run = solved(doc)
    output = Output(run._repr_html_())
    for words in (doc["name"], *run.to_dict()["rounded"]["open"], "becomes a centre"):
        assert words in output.words
    assert "b" not in output.tags | Output(output.tags["iframe"]["srcdoc"]).tags
    figure = run.figure(7)
    assert NASTY in html.unescape(figure.layout.title.text)
    shown = [figure.layout.title.text, figure.layout.title.subtitle.text]
    shown += [label.text for label in figure.layout.annotations]
    shown += [text for trace in figure.data for text in trace.hovertext or ()]
    assert [text for text in shown if re.search(r"<b>|\$", text)] == []


def test_a_very_large_run_shows_its_summary_and_says_why(lake, monkeypatch):
    monkeypatch.setattr(walkthrough, "MOST_NOTEBOOK_POINTS", 30)
    output = Output(lake._repr_html_())
    assert "iframe" not in output.tags
    assert re.search("LP value.*37 points.*run.figure", output.words, re.DOTALL)


def test_a_run_still_pickles(lake):
    copy = pickle.loads(pickle.dumps(lake))
    assert (copy.to_dict(), copy._repr_html_()) == (lake.to_dict(), lake._repr_html_())


def test_the_frame_has_a_row_a_client_that_agrees_with_the_geometry(lake):
    frame, doc, result = lake.to_frame(), sample(1), lake.to_dict()
    clients, sites = (pd.DataFrame(doc[kind]).set_index("id") for kind in ("clients", "facilities"))
    assert [*frame.index] == [*clients.index]
    assert [*frame["demand"]] == [*clients["demand"]]
    for name in ("rounded", "improved", "exact"):
        assert frame[f"{name}_facility"].to_dict() == result[name]["assignment"]
        ends = sites.loc[frame[f"{name}_facility"], ["x", "y"]].to_numpy()
        trips = np.hypot(*(ends - clients[["x", "y"]].to_numpy()).T)
        assert [*frame[f"{name}_distance"]] == pytest.approx(trips)
        assert [*frame[f"{name}_dilation"]] == pytest.approx([*trips / clients["radius"]])


def test_a_client_with_no_route_has_no_facility_in_the_frame():
    run = solved(STRANDING)
    frame = run.to_frame()
    lost = frame[frame["rounded_no_route"]]
    assert [*lost.index] == run.to_dict()["rounded"]["no_route"] != []
    assert lost["rounded_facility"].isna().all()
    assert np.isinf(lost["rounded_distance"]).all()
    assert "no route" in legend(run.figure())


def legend(figure):
    return [html.unescape(trace.name) for trace in figure.data if trace.showlegend]


def traces(figure, group):
    return [t for t in figure.data if t.legendgroup == group and not t.showlegend]


def filling(figure):
    """How far the figure fills each facility, read from its markers."""
    filled = {name: 1 for trace in traces(figure, "open facility") for name in trace.customdata}
    partly = traces(figure, "partly open facility")
    for square, level in zip(partly[::2], partly[1::2], strict=True):
        shares = np.array(level.marker.line.width) / square.marker.size
        filled |= dict(zip(square.customdata, shares, strict=True))
    return filled


def test_each_stage_fills_the_facilities_as_the_result_document_says(lake):
    result = lake.to_dict()
    expected = {"instance": {}, "lp": result["lp"]["y"], "Half-integral": result["half"]["y"]}
    for stage in ("integral", "result", "improved", "exact"):
        expected[stage] = dict.fromkeys(result.get(stage, result["rounded"])["open"], 1)
    for stage, opening in expected.items():
        assert filling(lake.figure(stage)) == pytest.approx(opening, abs=1e-4), stage


def test_lines_and_circles_are_where_the_instance_puts_them(lake):
    doc = sample(1)
    place = {p["id"]: (p["x"], p["y"]) for p in (*doc["clients"], *doc["facilities"])}
    figure = lake.figure()
    lines = [t for name in ("trip", "beyond its radius") for t in traces(figure, name)]
    ends = np.vstack([np.column_stack([t.x, t.y]) for t in lines if t.mode == "lines"])
    drawn = {(*a, *b) for a, b, _ in ends.reshape(-1, 3, 2).tolist()}
    trips = lake.to_dict()["rounded"]["assignment"]
    assert drawn == {(*place[client], *place[site]) for client, site in trips.items()}
    assert figure.layout.yaxis.scaleanchor == "x"

    (radii,) = traces(lake.figure("instance"), "radius (r)")
    corners = np.column_stack([radii.x, radii.y])
    circles = np.split(corners, np.flatnonzero(np.isnan(radii.x)) + 1)[:-1]
    for client, circle in zip(doc["clients"], circles, strict=True):
        assert np.hypot(*(circle[:-1] - place[client["id"]]).T) == pytest.approx(client["radius"])


class Free(pmatmed.Matroid):
    def rank(self, facilities):
        return len(facilities)


KINDS = {
    **{variant: (sample(7), variant) for variant in VARIANTS},
    "manhattan": (sample(2) | {"metric": "manhattan"}, "shrink"),
    "transversal": (sample(10), "radius"),
    "table": (sample(13), "shrink"),
    "streets and shading": (sample(14), "radius"),
    "globe": (sample(15), "radius"),
    "one spot": (document([(0, 0, 0, 0)], [(0, 0, 0)]), "radius"),
}


@pytest.mark.parametrize(("doc", "variant"), KINDS.values(), ids=KINDS)
def test_every_stage_shows_every_point_and_explains_all_it_draws(doc, variant):
    run = solved(doc, variant)
    stages = SHRINK if variant.startswith("shrink") else PAPER
    ids = {point["id"] for point in (*doc["clients"], *doc["facilities"])}
    for stage in stages if len(ids) < 60 else stages[-1:]:
        figure = run.figure(stage, dark=stage == "lp")
        (left, right), (bottom, top) = figure.layout.xaxis.range, figure.layout.yaxis.range
        points = [trace for trace in figure.data if trace.customdata is not None]
        assert {name for trace in points for name in trace.customdata} == ids
        assert all(left < min(t.x) <= max(t.x) < right for t in points)
        assert all(bottom < min(t.y) <= max(t.y) < top for t in points)
        explained = {trace.legendgroup for trace in figure.data if trace.showlegend}
        assert {trace.legendgroup for trace in figure.data} - explained <= {"scale"}
    note = figure.layout.annotations[-1].text
    assert ("not the paper's" in note) == variant.startswith("shrink")
    assert bool(figure.layout.shapes) == (doc.get("metric") == "haversine")
    assert ("Natural Earth" in note) == (doc is KINDS["globe"][0])


def test_a_run_with_a_matroid_of_the_user_s_own_shows_itself(lake):
    run = pmatmed.solve(lake.instance.with_matroid(Free()))
    assert "iframe" in Output(run._repr_html_()).tags
    assert {*filling(run.figure())} == {*run.to_dict()["rounded"]["open"]}


def test_a_number_gives_that_step_of_the_player(lake):
    figure = lake.figure(np.int64(7))
    assert figure.layout.title.text == "Rowan becomes a centre"
    assert [name for trace in traces(figure, "centre") for name in trace.customdata] == ["Rowan"]
    assert "order value (φ)" in legend(figure)
    assert "Beyond the paper: proven optimal" in lake.figure("exact").layout.annotations[-1].text


@pytest.mark.parametrize("stage", ["half", "exact", "beyond", 0, 99, True, None, ["lp"]])
def test_a_stage_that_the_run_lacks_is_refused_with_those_it_has(stage):
    with pytest.raises(pmatmed.InputError, match=", ".join(map(repr, SHRINK))) as refusal:
        solved(sample(19), "shrink").figure(stage)
    assert ("exact=True" in str(refusal.value)) == (stage == "exact")


def test_the_example_notebook_runs_and_says_what_is_true(caplog):
    """As a kernel would, without one: each cell in turn, and its last value is shown."""
    cells = json.loads((ROOT / "examples/clinics.ipynb").read_text(encoding="utf-8"))["cells"]
    names, shown = {}, []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        assert (cell["outputs"], cell["execution_count"]) == ([], None)
        tree = ast.parse("".join(cell["source"]))
        last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, cell["id"], "exec"), names)
        if last:
            shown.append(eval(compile(ast.Expression(last.value), cell["id"], "eval"), names))
    run, table, halves, own, k_means, on_map = shown
    assert "equivalent trip" in str(k_means.layout.title)
    assert caplog.messages == []
    assert all("<iframe" in player._repr_html_() for player in (run, own))
    assert 0.5 in filling(halves).values()
    assert table["rounded_dilation"].max() > 1 >= table["exact_dilation"].max()
    result = run.to_dict()
    assert result["rounded"]["cost"] < result["lp"]["value"]
    assert "Island" in result["exact"]["open"]
    assert on_map.layout.shapes


def test_the_examples_in_the_docs_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    text = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8")
    for code in re.findall("```python\n(.*?)```", text, re.DOTALL):
        exec(code, names)
    assert names["figure"].layout.title.text == "Two halves"

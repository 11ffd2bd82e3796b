"""The trade-offs page as someone at a meeting uses it, and the report that it prints."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import pmatmed
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.report.page import report_html
from tests.support.browser.visitor import link
from tests.support.documents import NASTY, document

TABLE = "name,x,y,demand\nTown,0,0,60\nMill,4,3,0\nFarm,8,6,40\nInn,2,1.5,0\n"


def click_site(user, name, side=1):
    player = user.page.locator(".pm-player").nth(side)
    x, y = player.evaluate(
        """({player: {scene: {facilities: f}, view}}, name) =>
            view.toScreen(f.x[f.id.indexOf(name)], f.y[f.id.indexOf(name)])""",
        name,
    )
    player.locator(".pm-surface").click(position={"x": x, "y": y})


def column(data, name):
    return [row[name] for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))]


def test_from_a_table_to_a_headline_and_the_plan_to_take_away(visit):
    user = visit("tradeoffs")
    headline = user.page.locator(".pm-say-lead")
    user.press("Files")
    user.upload("upload-clients", "places.csv", TABLE)
    user.fill("Open at most", 1)
    user.keyed("import-open").locator("button").click()
    expect(headline).to_contain_text("more travel on average cuts the longest trip from 10 to")
    for part in (*user.page.locator(".pm-canvas").all(), user.page.locator(".pm-plans")):
        expect(part).to_be_in_viewport(ratio=1)

    user.page.locator(".pm-plans [data-key='5']").click(force=True)
    expect(headline).to_have_text("25% more travel on average cuts the longest trip from 10 to 5.")
    user.page.keyboard.press("ArrowRight")
    expect(headline).to_contain_text("from 10 to 7.5.")
    user.menu("Plan A").select_option(index=2)
    expect(headline).to_contain_text("less travel on average, but the longest trip grows from 5 to")

    assert len(re.findall(rb"/Type\s*/Page\b", user.page.pdf(format="A4"))) == 1
    user.press("Share")
    assert column(user.download("its sites"), "facility") == ["Inn"]
    assert column(user.download("every trip"), "distance") == ["2.5", "2.5", "7.5", "0.0"]
    assert json.loads(user.download("GeoJSON"))["features"][0]["properties"]["facility"] == "Inn"
    assert f"<h1>{headline.inner_text()}</h1>" in user.download("One-page report").decode()
    user.page.keyboard.press("Escape")

    saved = ElementTree.fromstring(user.download(re.compile("^SVG$")))
    words = [text.text or "" for text in saved.findall("{*}text")]
    assert "longest trip" in words
    assert "data:font/woff2" in saved.find("{*}style").text
    assert any(line.startswith("B. ") for line in words)
    assert user.download(re.compile("^PNG$")).startswith(b"\x89PNG")


def test_my_own_plan_and_a_place_where_nobody_lives(visit):
    clients = [(0, 0, 9, 60), (10, 2, 9, 40), (30, 9, 9, 0)]
    sites = [{"x": 0, "y": 0, "keep": True}, (10, 2), (21, 9), {"id": NASTY, "x": 5, "y": 9}]
    user = visit("tradeoffs" + link(document(clients, sites, 2, version=2)))
    page = user.page
    expect(page.get_by_text("Nobody lives at c3")).to_be_visible()
    user.press("Free the empty places")
    expect(user.menu("Plan A").locator(":checked")).to_have_text("A. Today")
    expect(page.locator(".pm-say-lead")).to_contain_text("the longest trip falls from 10.2 to 0")

    user.press("My own plan")
    expect(user.menu("Plan B").locator(":checked")).to_have_text("B. My own plan")
    user.settle()
    click_site(user, NASTY)
    broken = "it opens 3 sites in all, where the limit is 2"
    expect(page.get_by_text(broken)).to_be_visible()
    expect(page.locator(".pm-table").first).to_contain_text(NASTY)
    click_site(user, "f1")
    expect(page.get_by_role("alert")).to_contain_text("'f1' is kept open in every plan")
    assert user.query()["mine"] == "0.1.3"

    friend = visit("tradeoffs?" + page.url.partition("?")[2])
    expect(friend.page.get_by_text(broken)).to_be_visible()
    friend.menu("Sample").select_option(index=1)
    expect(friend.menu("Plan B").locator(":checked")).not_to_contain_text("My own")
    assert not friend.query().keys() & {"mine", "b", "free"}


@pytest.fixture(scope="module")
def crowded_report():
    """More sites and communities than fit, with long names and a plan that breaks its limit."""
    long = f"{NASTY} " * 4
    clients = [
        {"x": k % 8, "y": k // 8, "demand": 1 + k % 7, "radius": 0.5, "community": f"{k} {long}"}
        for k in range(48)
    ]
    sites = [{"id": f"{k} {long}", "x": k % 8, "y": k // 8} for k in range(48)]
    doc = document(clients, sites, 1, name=long * 5, credit=long * 20, unit="furlongs")
    *_, frontier = trace_frontier(pmatmed.Instance.from_dict(doc), Progress())
    choices = PlanChoices(frontier, range(46))
    return report_html(choices, *choices.pair("", "mine"))


def test_the_report_prints_on_one_page_with_both_maps(visit, crowded_report, tmp_path):
    (path := tmp_path / "report.html").write_text(crowded_report, encoding="utf-8")
    page = visit("report.html", url=tmp_path.as_uri()).page
    assert path.as_uri() == page.url
    expect(page.locator(".pm-plot:has(path)")).to_have_count(2)
    assert all(part.bounding_box()["height"] > 150 for part in page.locator(".pm-canvas").all())
    assert page.locator("main").evaluate("main => main.scrollHeight <= main.clientHeight")
    expect(page.locator("b")).to_have_count(0)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1

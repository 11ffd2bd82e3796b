"""The trade-offs page as someone at a meeting uses it, and the report that it prints."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import pmatmed
from benchmarks import datasets
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.questions.answers import Answers
from pmatmed.tradeoffs.report.page import report_html
from tests.support import judge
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
    page = user.download("One-page report").decode()
    assert f"<h1>{headline.inner_text()}</h1>" in page
    user.page.get_by_label("Title of the report").press_sequentially("One inn")
    user.page.wait_for_url(re.compile("title=One.inn"))
    assert "<title>One inn</title>" in user.download("One-page report").decode()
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
    expect(page.get_by_text("empty places have none")).to_be_visible()
    expect(user.menu("Plan A").locator(":checked")).to_have_text("A. Today")
    expect(page.locator(".pm-say-lead")).to_contain_text("the longest trip falls from 10.2 to 0")

    user.press("My own plan")
    expect(user.menu("Plan B").locator(":checked")).to_have_text("B. My own plan")
    expect(user.menu("Plan A").locator(":checked")).to_contain_text("A. Cheapest plan")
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


PLACES = f"""name,lat,lon,population,"{NASTY}"
Shore,41.4,-71.6,600,north
Mill,41.38,-71.5,500,north
Hill,41.46,-71.55,450,north
Sea,41.3,-71.6,0,south
Isle,41.2,-71.6,20,south
Reef,41.19,-71.55,10,south
"""


def test_the_questions_of_a_meeting(visit):
    user = visit("tradeoffs")
    page, headline = user.page, user.page.locator(".pm-say-lead")
    expect(headline).to_contain_text("cuts the longest trip from 990 to 850 km")
    expect(page.locator(".pm-groups")).to_contain_text("Midwest")
    user.press("Files")
    user.upload("upload-clients", "places.csv", PLACES)
    user.fill("Open at most", 2)
    user.keyed("import-open").locator("button").click()
    expect(page.get_by_text("No site in the 1 place where nobody lives")).to_be_visible()

    user.fill("Standard: within how far", 5)
    expect(page.locator(".pm-say-standard")).to_have_text(
        "It takes 4 sites to put everyone within 5 km. With 2 sites, at most 69.6% can be within "
        "it."
    )
    expect(headline).to_contain_text("But the share within 5 km falls")
    user.until("p.scene.steps[0].shading.bands[2].label === 'outside: 5–7.5'")
    for part in (headline, user.keyed("asking"), page.locator(".pm-plans")):
        expect(part).to_be_in_viewport(ratio=1)
    for part in page.locator(".pm-canvas").all():
        expect(part).to_be_in_viewport(ratio=1)

    user.press("Show the 4")
    expect(user.menu("Plan B").locator(":checked")).to_have_text(
        "B. Most people within 5 km (100%)"
    )
    page.get_by_text("How many sites?").click()
    page.locator(".pm-plans [data-key='3']").first.click(force=True)
    expect(page.locator(".pm-say-figures").last).to_contain_text("3 sites")
    expect(user.keyed("asking")).to_contain_text("B is “Most people within 5 km”")

    user.fill("At least in each", 2)
    expect(page.get_by_role("alert")).to_contain_text("need 4 facilities, but at most 3 may open")
    user.fill("At least in each", 1)
    expect(page.locator(".pm-say-standard")).to_contain_text(
        "With the quotas, the cheapest plan takes"
    )
    expect(page.locator(".pm-table").first).to_contain_text("Isle")
    expect(page.get_by_text(f"at least 1 in each of the 2 values of “{NASTY}”")).to_be_visible()

    user.menu("Close a site").select_option(label="Mill")
    expect(headline).to_contain_text("Without Mill: ")
    expect(page.get_by_text("Trips get shorter for nobody")).to_be_visible()
    expect(page.get_by_text("Best replacement: Hill")).to_be_visible()
    assert user.query().items() >= {"sites": "3", "within": "5", "least": "1"}.items()
    friend = visit("tradeoffs?" + page.url.partition("?")[2])
    expect(friend.page.get_by_text("Best replacement: Hill")).to_be_visible()
    friend.press("Open it")
    expect(friend.page.locator(".pm-table").first).to_contain_text("Hill")


def test_a_chosen_plan_outlasts_a_limit_and_the_unit_is_asked_in_place(visit):
    doc = document([(0, 0, None, 60), (10, 0, None, 40)], [(x, 0) for x in (0, 1, 4, 5)])
    user = visit(f"tradeoffs{link(doc)}&b=6&sites=many")
    headline = user.keyed("headline").locator(".pm-say-lead")
    expect(user.page.get_by_role("alert")).to_contain_text("“sites” is not a number")
    user.menu("Unit of the lengths").select_option(label="miles")
    expect(headline).to_contain_text("from 10 to 6 mi.")
    user.editor("Radii")
    user.page.get_by_text("One radius L for all").click()
    user.fill("L", 5.5)
    expect(user.page.locator(".pm-say-figures").last).to_contain_text("beyond the limit")
    expect(headline).to_contain_text("from 10 to 6 mi.")
    expect(user.keyed("asking")).to_contain_text("the nearest to its longest trip of 6 mi")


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
    choices = PlanChoices(Answers(frontier), range(46))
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


def test_the_report_names_every_open_site_on_both_maps(visit, tmp_path):
    doc = datasets.scattered(280, 28, 7) | {"metric": "matrix"}
    doc["distances"] = judge.distances(doc | {"metric": "euclidean"}).tolist()
    doc["facilities"] = [{"id": f"clinic_{k}"} for k in range(28)]
    frontier = next(trace_frontier(pmatmed.Instance.from_dict(doc), Progress()))
    choices = PlanChoices(Answers(frontier), range(7))
    pair = choices.pair("", "mine")
    (tmp_path / "report.html").write_text(report_html(choices, *pair), encoding="utf-8")
    maps = visit("report.html", url=tmp_path.as_uri()).page.locator(".pm-plot")
    for side, plan in enumerate(pair):
        for site in plan.plan.solution.open:
            expect(maps.nth(side).get_by_text(f"clinic_{site}", exact=True)).to_be_visible()

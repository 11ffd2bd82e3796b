"""Files in, files out, links, and what survives a reload."""

import json
import subprocess
import sys
import zipfile

from playwright.sync_api import expect

import pmatmed
from benchmarks import datasets
from benchmarks.serving import ROOT, served
from pmatmed.cli import main
from pmatmed.formats.samples import load_sample
from tests.support.browser.server import ENDLESS
from tests.support.browser.visitor import link
from tests.support.documents import NASTY, case


def test_a_spreadsheet_is_previewed_asked_about_and_opened(visit):
    user = visit()
    user.press("Files")
    user.upload("upload-clients", "bad.csv", "name,x,y\na,1,2\nb,oops,3\n")
    user.page.locator(".st-key-import-open button").click()
    expect(user.page.get_by_role("alert")).to_contain_text(
        "bad.csv, row 3, column 'x': 'oops' is not a number"
    )
    assert user.js("p.scene.name") == load_sample("lake-villages").name

    towns = "Name;Lat;Lon;population;weight\n007;50,5;4,25;10;1\nNA;51,5;4,5;20;2\n"
    user.upload("upload-clients", "towns.csv", towns)
    expect(user.page.get_by_role("dialog")).to_contain_text("Which column is the demand?")
    user.page.get_by_role("radiogroup").get_by_text("weight").click()
    expect(user.page.get_by_role("dialog")).to_contain_text("the demand from 'weight'")
    user.page.locator(".st-key-import-open button").click()
    user.until("p.scene.name === 'towns'")
    doc = user.document()
    assert doc["metric"] == "haversine"
    assert doc["clients"][0] == {"id": "007", "x": 4.25, "y": 50.5, "demand": 1}


def test_everything_can_be_saved(visit, tmp_path):
    instance = load_sample("lake-villages")
    user = visit(link(instance.to_dict(), "result.0"))
    assert user.download("PNG").startswith(b"\x89PNG")
    saved = user.download("SVG").decode()
    assert "Alder</text>" in saved
    for words in (user.page.locator(".pm-entries .pm-entry").first, user.panel.locator("h2").first):
        assert words.text_content()[:12] in saved.partition("</svg>")[2]
    user.press("Share")
    (tmp_path / "saved.json").write_bytes(user.download("Instance (JSON)"))
    assert pmatmed.load(tmp_path / "saved.json") == instance
    assert json.loads(user.download("Result (JSON)")) == pmatmed.solve(instance).to_dict()
    assert len(user.download("Assignments (CSV)").splitlines()) == len(instance.clients) + 1
    assert user.download("Offline walkthrough").startswith(b"<!doctype html>")


def test_a_link_opened_first_on_a_fresh_server_shows_the_same_step(visit, server):
    user = visit("?sample=own-pair")
    user.choose("Variant", "cost")
    user.until("p.scene.checks?.some(check => check.formula.includes('36'))")
    user.tool("Balls")
    user.tool("Forward")
    user.settle()
    user.press("Share")
    address = user.page.get_by_test_id("stCode").inner_text().strip()
    for page in ("", "tradeoffs"):
        with served() as fresh:
            other = visit(page + address.removeprefix(f"{server.url}/"), url=fresh.url)
            if page:
                other.page.get_by_role("link", name="Step through").click()
            other.expect_step("balls-core")
            assert other.panel.inner_text() == user.panel.inner_text()
            assert other.shared().variant.name == "cost"
            other.page.close()


def test_a_reload_or_a_change_of_page_loses_nothing(visit):
    user = visit()
    user.drag(user.spot("Lodge"), user.pixel(230, 0))
    user.tool("Integral")
    before = user.shared()
    for page in ("Challenge", "Lessons"):
        user.page.get_by_role("link", name=page).click()
        user.until("p.options.space !== 'main'")
    user.choose("Lesson", "6. Halves")
    user.until("p.scene.name.startsWith('A cycle of thirds')")
    user.page.reload()
    user.until("p.scene.name.startsWith('A cycle of thirds')")
    user.page.get_by_role("link", name="Step through").click()
    user.expect_step("integral-pairs")
    user.page.reload()
    user.expect_step("integral-pairs")
    assert user.shared() == before


def test_a_damaged_link_gets_a_message(visit):
    user = visit(link(case("own-pair"))[:120])
    expect(user.page.get_by_role("alert")).to_contain_text("This link is damaged")


def test_a_large_instance_offers_the_file_survives_a_reload_and_can_be_cancelled(visit):
    user = visit()
    user.press("Files")
    user.upload("upload-clients", "large.json", json.dumps(datasets.scattered(900, 40, 6)))
    user.until("p.scene.clients.decided?.length === 900")
    user.press("Share")
    expect(user.page.get_by_text("too large for a link")).to_be_visible()
    user.page.reload()
    user.until("p.scene.clients.decided?.length === 900")

    user.press("Files")
    endless = datasets.scattered(600, 40, 6) | {"name": ENDLESS}
    user.upload("upload-clients", "slow.json", json.dumps(endless))
    expect(user.page.locator(".pm-progress")).to_contain_text("Going on for ever")
    user.tool("Cancel")
    expect(user.panel).to_contain_text("Cancelled")
    user.tool("Undo")
    user.until("p.scene.clients.decided?.length === 900")


def test_the_exported_file_plays_offline_with_the_same_keys(visit, tmp_path):
    doc = case("own-pair") | {"name": "</title></script>" + NASTY}
    doc["facilities"][4]["id"] = "</script><!--" + NASTY
    (tmp_path / "i.json").write_text(json.dumps(doc))
    paths = [str(tmp_path / "i.json"), "-o", str(tmp_path / "w.html")]
    assert main(["export", *paths, "--improve"]) == 0
    user = visit("w.html", url=tmp_path.as_uri(), offline=True)
    expect(user.page.locator("h1")).to_contain_text(doc["name"])
    for key, kind in (
        ("ArrowRight", "lp-open"),
        ("5", "half-vertex"),
        ("End", "improved"),
        ("Home", "instance"),
    ):
        user.page.keyboard.press(key)
        user.expect_step(kind)
    expect(user.page.locator(".pm-plot")).to_contain_text("</script><!--<b>")
    expect(user.page.get_by_role("toolbar")).to_be_hidden()


def test_the_wheel_works_from_any_folder(visit, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    (elsewhere := tmp_path / "elsewhere").mkdir()
    settings = {
        "PYTHONPATH": str(tmp_path / "site"),
        "STREAMLIT_SERVER_BASE_URL_PATH": "class/room",
    }
    with served(folder=elsewhere, environment=settings) as installed:
        for path, kind in (("lessons", "instance"), ("?sample=too-few-sites", "infeasible")):
            user = visit(f"class/room/{path}", url=installed.url)
            user.expect_step(kind)
            user.page.close()


def test_a_second_visit_fetches_none_of_our_files_again(visit):
    user = visit()
    user.reload()
    files = user.page.evaluate("performance.getEntriesByType('resource').map(e => e.toJSON())")
    ours = {f["name"]: f["transferSize"] for f in files if "/pmatmed/" in f["name"]}
    assert any(name.endswith("plotly.min.js") for name in ours)
    assert not any(ours.values())

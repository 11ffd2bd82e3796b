"""Trade-offs, lessons, the challenge, presenting, and accessibility."""

import csv
import io
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import pmatmed
from pmatmed.formats.samples import load_sample
from tests.support.browser.visitor import link
from tests.support.documents import TRIANGLES, document
from tests.support.lessons import FIRST


def rows_of(data):
    return [*csv.DictReader(io.StringIO(data.decode("utf-8-sig")))]


def test_one_slider_moves_along_the_price_of_fairness(visit):
    user = visit("tradeoffs?sample=town-and-hamlets&view=class")
    sentence = user.page.locator(".pm-say-lead")
    expect(user.page.get_by_role("slider", name="Multiply every radius")).to_be_visible()
    expect(sentence).to_contain_text(re.compile(r"\d+% more travel on average cuts the longest"))
    for side in (0, 1):
        expect(user.page.locator(".pm-canvas").nth(side)).to_be_in_viewport(ratio=1)
    expected = pmatmed.fairness_curve(load_sample("town-and-hamlets"), points=13)
    assert [
        float(row["lp"]) for row in rows_of(user.download("Download the curve"))
    ] == pytest.approx([row["lp"] for row in expected])
    fair_map = user.page.locator(".pm-surface").nth(1)
    before = fair_map.get_attribute("aria-label")
    user.page.get_by_role("slider", name="Multiply every radius").press("End")
    expect(sentence).to_contain_text("fairness is free")
    expect(fair_map).not_to_have_attribute("aria-label", before)

    expect(user.keyed("chart-communities")).to_contain_text("hamlets")
    for tab, name, count in (
        ("All variants", "variants", 6),
        ("Sweep", "epsilon", 10),
        ("One more", "capacities", 1),
    ):
        user.page.get_by_role("tab", name=tab).click()
        button = user.keyed(f"download-{name}").locator("button")
        expect(button).to_be_visible()
        expect(user.page.get_by_test_id("stProgress")).to_have_count(0)
        with user.page.expect_download() as started:
            button.click()
        assert len(rows_of(started.value.path().read_bytes())) == count


def test_trade_offs_on_instances_with_no_solution_or_no_radii(visit):
    user = visit("tradeoffs?sample=too-few-sites")
    expect(user.page.get_by_text("No plan keeps every trip within its limit")).to_be_visible()
    user.page.get_by_role("radio", name="For a class").click()
    expect(user.page.get_by_text("the LP is infeasible, so the curve starts")).to_be_visible()
    user.press("Apply that multiplier")
    expect(user.page.get_by_text("the LP is infeasible, so the curve starts")).to_have_count(0)

    user = visit("tradeoffs" + link(document([(1, 0, 5)], [(0, 0)], 0)))
    expect(user.page.get_by_role("alert").first).to_contain_text("at most 0 facilities")
    user.page.get_by_role("radio", name="For a class").click()
    expect(user.page.get_by_role("alert").first).to_contain_text("No multiplier")

    user = visit("tradeoffs" + link(TRIANGLES) + "&view=class")
    user.page.get_by_text("Exact", exact=True).first.click()
    expect(user.page.get_by_text("no independent set meets every radius")).to_be_visible()

    user = visit("tradeoffs" + link(document([(1, 0), (9, 0)], [(0, 0), (5, 0)])) + "&view=class")
    user.press("neighbourhood radius")
    expect(user.page.locator(".pm-say-lead")).to_be_visible()


def test_predict_then_reveal(visit):
    run = pmatmed.solve(load_sample("lake-villages"))
    first = run.instance.clients[run.filtering.centres[0]].id
    user = visit(link(run.instance.to_dict(), "filter.1"))
    user.tool("Quiz me")
    expect(user.page.locator(".pm-story")).not_to_contain_text(first)
    user.click(first)
    expect(user.panel).to_contain_text(f"✓ Right. {first} has φ")
    user.tool("Forward")
    user.click("Birch")
    expect(user.panel).to_contain_text("✗ Not this time. Birch has φ")
    expect(user.page.locator(".pm-plot")).to_contain_text("✗ φ =")
    user.js("p.go(p.scene.steps.findIndex(step => step.kind === 'balls-unit'))")
    user.press("Self-sufficient")
    expect(user.panel).to_contain_text("✓ Right")


def test_a_lecturer_copies_a_lesson_and_loads_it(visit):
    user = visit("lessons")
    user.press("Lesson file")
    source = user.download("Copy it").decode()
    user.upload("lesson-upload", "mine.toml", source.replace("version = 2", "version = 9", 1))
    expect(user.page.get_by_role("alert")).to_contain_text("newer pmatmed")
    user.upload("lesson-upload", "mine.toml", source.replace("Dots are", "<i>Spots</i> are"))
    expect(user.page.locator(".pm-lesson")).to_contain_text("<i>Spots</i> are")
    user.upload("lesson-upload", "first.toml", FIRST)
    expect(user.panel).to_contain_text("Each centre has a pair of facilities")
    expect(user.page.locator(".pm-check")).to_be_visible()
    user.page.keyboard.press("Escape")
    user.tool("Last step")
    expect(user.page.locator(".pm-claims .pm-good")).to_have_count(2)


def test_the_challenge_keeps_a_best_score_with_a_link_and_can_search(visit, server):
    user = visit("challenge")

    def score(label):
        return float(
            user.page.locator(".pm-promise", has_text=label).locator("big").inner_text()[:-1]
        )

    start = score("Now")
    user.press("Start from")
    user.press("The worst that we found")
    expect(user.page.get_by_text("This began as our find")).to_be_visible()
    assert score("Your best") == start < score("Now") == score("Ours")
    user.press("The harmless start")
    user.until("p.scene.name.includes('harmless')")
    user.page.keyboard.press("Escape")
    user.drag(user.spot("Birch"), user.pixel(83, 10))
    user.settle()
    expect(user.page.locator(".pm-promise", has_text="Now")).not_to_contain_text(f"{start:.3f}")
    assert score("Your best") >= score("Now") > start
    user.press("Search")
    user.fill("Seconds", 3)
    user.press("Search from this instance")
    expect(user.page.get_by_text("The search reached")).to_be_visible()
    best = score("Your best")
    user.settle()
    later = visit("challenge").page.locator(".pm-promise", has_text="Your best")
    expect(later).to_contain_text(f"{best:.3f}")
    address = user.page.get_by_role("link", name="Link to your best").get_attribute("href")
    other = visit(address.removeprefix(f"{server.url}/"))
    assert pmatmed.solve(other.shared().instance).rounded.max_dilation == pytest.approx(
        best, abs=1e-3
    )


def test_presenting_has_large_type_and_no_editor(visit):
    user = visit()
    user.page.keyboard.press("p")
    assert user.js("parseFloat(getComputedStyle(p.root).fontSize)") >= 22
    expect(user.page.get_by_role("toolbar", name="Editing")).to_be_hidden()
    user.drag(user.spot("Mill"), user.pixel(0, 50))
    user.page.keyboard.press("Escape")
    assert user.shared().instance == load_sample("lake-villages")


@pytest.mark.parametrize(("preference", "animates"), [("reduce", False), ("no-preference", True)])
def test_reduced_motion_is_respected(visit, preference, animates):
    user = visit()
    user.page.emulate_media(reduced_motion=preference)
    assert user.js("(p.go(1), Boolean(p.filling))") == animates


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious_in_what_we_draw(visit, scheme):
    def serious(user):
        found = (
            Axe()
            .run(user.page, context=".pm-player, .pm-say, .pm-promise, .pm-table")
            .response["violations"]
        )
        return [
            (v["id"], v["nodes"][0]["html"])
            for v in found
            if v["impact"] in ("serious", "critical")
        ]

    user = visit(color_scheme=scheme)
    assert user.js("p.dark") == (scheme == "dark")
    assert serious(user) == []
    user.click("Birch")
    user.tool("Result")
    expect(user.page.get_by_role("img", name="A map of 25 clients")).to_have_attribute(
        "aria-label", re.compile("Open: .*Dock")
    )
    assert serious(user) == []
    user.tool("Quiz me")
    user.js("p.go(4)")
    assert serious(user) == []
    for page, sign in (("Lessons", ".pm-lesson"), ("Trade-offs", ".pm-bare"), ("Challenge", "big")):
        user.page.get_by_role("link", name=page).click()
        user.page.wait_for_selector(sign)
        user.page.wait_for_selector(".pm-player[data-kind]")
        assert serious(user) == []

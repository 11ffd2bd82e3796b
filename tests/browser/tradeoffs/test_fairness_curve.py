"""The Trade-offs page's view for a class, and instances with no solution or no radii."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

import pmatmed
from pmatmed.formats.samples import load_sample
from tests.support.browser.visitor import link
from tests.support.documents import TRIANGLES, document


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

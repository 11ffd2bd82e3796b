"""Reduced motion, and what axe finds on each page."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


@pytest.mark.parametrize(("preference", "animates"), [("reduce", False), ("no-preference", True)])
def test_reduced_motion_is_respected(visit, preference, animates):
    user = visit()
    user.page.emulate_media(reduced_motion=preference)
    assert user.js("(p.go(1), Boolean(p.filling))") == animates


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious_in_what_we_draw(visit, scheme):
    def serious(user):
        axe = Axe().run(user.page, context=".pm-player, .pm-say, .pm-promise, .pm-table")
        found = [v for v in axe.response["violations"] if v["impact"] in ("serious", "critical")]
        return [(v["id"], v["nodes"][0]["html"]) for v in found]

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

"""Quiz me and Present, the two modes for a lecture."""

from playwright.sync_api import expect

import pmatmed
from pmatmed.formats.samples import load_sample
from tests.support.browser.visitor import link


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


def test_presenting_has_large_type_and_no_editor(visit):
    user = visit()
    user.page.keyboard.press("p")
    assert user.js("parseFloat(getComputedStyle(p.root).fontSize)") >= 22
    expect(user.page.get_by_role("toolbar", name="Editing")).to_be_hidden()
    user.drag(user.spot("Mill"), user.pixel(0, 50))
    user.page.keyboard.press("Escape")
    assert user.shared().instance == load_sample("lake-villages")

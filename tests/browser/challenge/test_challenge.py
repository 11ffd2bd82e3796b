"""The challenge: its ladder, scores, their links, and the search."""

import pytest
from playwright.sync_api import expect

import pmatmed


def test_a_task_is_done_from_its_hint_and_handed_in_as_a_link(visit, server):
    user = visit("challenge")
    expect(user.page.get_by_text("Make the LP open a facility only in part.")).to_be_visible()
    user.press("Hint")
    expect(user.page.get_by_text("Click Alder, and lower its radius")).to_be_visible()
    user.page.keyboard.press("Escape")
    user.click("Alder")
    user.fill("Radius", 1)
    expect(user.page.get_by_text("Undo that edit")).to_be_visible()
    user.fill("Radius", 70)
    expect(user.page.get_by_text("✓ Done by hand.")).to_be_visible()
    user.press("Link")
    address = user.page.locator("code").inner_text()
    user.page.keyboard.press("Escape")
    user.press("Next task")
    expect(user.page.get_by_text("Make it leave a half.")).to_be_visible()
    user.settle()
    expect(visit("challenge").page.get_by_text("Make it leave a half.")).to_be_visible()
    marker = visit(address.removeprefix(f"{server.url}/"), locale="en-GB")
    expect(marker.page.get_by_text("✓ Done by hand.")).to_be_visible()


def test_the_challenge_keeps_a_best_score_with_a_link_and_can_search(visit, server):
    user = visit("challenge?goal=radius")

    def score(label):
        box = user.page.locator(".pm-promise", has_text=label)
        return float(box.locator("big").inner_text()[:-1])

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
    later = visit("challenge?goal=radius").page.locator(".pm-promise", has_text="Your best")
    expect(later).to_contain_text(f"{best:.3f}")
    address = user.page.get_by_role("link", name="Link to your best").get_attribute("href")
    other = visit(address.removeprefix(f"{server.url}/"))
    assert other.shared().instance.name.endswith("(with Search)")
    run = pmatmed.solve(other.shared().instance)
    assert run.rounded.max_dilation == pytest.approx(best, abs=1e-3)

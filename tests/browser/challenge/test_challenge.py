"""The challenge: scores, their links, and the search."""

import pytest
from playwright.sync_api import expect

import pmatmed


def test_the_challenge_keeps_a_best_score_with_a_link_and_can_search(visit, server):
    user = visit("challenge")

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
    later = visit("challenge").page.locator(".pm-promise", has_text="Your best")
    expect(later).to_contain_text(f"{best:.3f}")
    address = user.page.get_by_role("link", name="Link to your best").get_attribute("href")
    other = visit(address.removeprefix(f"{server.url}/"))
    run = pmatmed.solve(other.shared().instance)
    assert run.rounded.max_dilation == pytest.approx(best, abs=1e-3)

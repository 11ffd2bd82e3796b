"""Pinning sites on the canvas, and a client with no route."""

from playwright.sync_api import expect

from tests.support.browser.visitor import link
from tests.support.documents import STRANDING, document

TOWN = document(
    [(0, 0, 200), (100, 0, 200), (50, 60, 200)], [(15, 12, 1), (50, 60, 900), (85, 12, 3)], 1
)


def kept(user):
    return [site.id for site in user.shared().instance.facilities if site.keep]


def test_a_site_is_pinned_refused_and_set_free(visit):
    user = visit(link(TOWN, "result.0"))
    legend = user.player.locator(".pm-entries")
    user.tool("Pin sites that stay open")
    user.click("f2")  # a client stands on it
    assert kept(user) == ["f2"]
    expect(legend).to_contain_text("kept open")
    assert user.js("[...p.moment.opening]") == [0, 1, 0]

    user.click("f1")
    expect(user.page.get_by_text("at most 1 may be open in all")).to_be_visible()
    assert kept(user) == ["f2"]

    user.tool("Select and move")
    user.js("p.select({kind: 'facilities', id: 'f2', point: 1})")
    expect(user.player.locator(".pm-inspector")).to_contain_text("open in every solution")
    user.tool("Keep this site open")
    assert user.document()["version"] == 1
    expect(legend).not_to_contain_text("kept open")
    user.tool("Undo")
    assert kept(user) == ["f2"]


def test_a_client_with_no_route_is_named_on_both_pages(visit):
    user = visit(link(STRANDING | {"radius_rule": {"type": "uniform", "length": 7}}, "result.0"))
    expect(user.panel).to_contain_text("1 client has no route to any open facility: c2.")
    expect(user.player.locator(".pm-entries")).to_contain_text("no route")
    user.click("c2")
    expect(user.player.locator(".pm-inspector")).to_contain_text("no route to any open facility")

    user.go("Trade-offs")
    expect(user.page.get_by_text("There is no route for 2 pairs")).to_be_visible()
    user.page.get_by_text("For a class").click()
    expect(user.page.get_by_text("its cost is ∞ and is not drawn")).to_be_visible()
    user.page.get_by_text("Rounded", exact=True).first.click()
    expect(user.page.locator(".pm-say-lead")).to_contain_text("with no route to an open site")

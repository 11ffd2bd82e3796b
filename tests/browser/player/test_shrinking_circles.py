"""Our own rounding on the canvas, and two variants side by side."""

from playwright.sync_api import expect

SHRINK = "?sample=two-rounds&variant=shrink"


def test_circles_shrink_in_motion_and_a_client_shows_its_chain(visit):
    user = visit(f"{SHRINK}&step=rounds.0", reduced_motion="no-preference")
    expect(user.page.locator(".pm-promise")).to_contain_text("Our own guarantee6.17× radius")
    assert user.js("(p.step(1), p.filling.lasts)") > 500
    user.expect_step("round-shrink")
    radii = user.js("p.moment.marks.filter(m => m.was).map(m => [m.was[0][3], m.shapes[0][3]])")
    assert [round(was - now, 1) for was, now in radii] == [15.3, 2.5, 8.8]

    user.js("p.go(p.scene.steps.findIndex(step => step.kind === 'rounds-done'))")
    user.click("Fir")
    expect(user.panel).to_contain_text("Fir → Barn → Beech → Barn")
    expect(user.panel).to_contain_text("≤ 6.17·ρ = 377")
    assert len(user.js("p.moment.wayOf(4)")) == 3

    user.choose("Variant", "Variant: cost")
    user.expect_step("filter-radii")


def test_a_prediction_keeps_the_old_circles_in_view(visit):
    user = visit(f"{SHRINK}&step=rounds.0")
    user.press("Quiz me")
    user.js("p.step(1)")
    expect(user.panel).to_contain_text("Click a client whose circle shrinks")
    assert user.js("p.moment.marks.filter(m => m.lingers && !m.was).length") == 5
    user.click("Ash")
    expect(user.panel).to_contain_text("Not this time. Strictly inside the circle of Ash")


def test_two_variants_share_a_view_and_an_address(visit):
    user = visit("compare?sample=two-rounds&right=shrink-tight&right_epsilon=2")
    expect(user.page.locator(".pm-say-lead")).to_contain_text("they agree on 1 facility")
    expect(user.page.locator(".pm-table").last).to_contain_text("Our own rounding")
    expect(user.page.locator(".pm-table").last).to_contain_text("1,027.4")
    expect(user.page.locator(".pm-bare[data-kind]")).to_have_count(2)
    expect(user.page.locator(".stPlotlyChart")).to_contain_text("shrink-tight, ε = 2")
    user.player.get_by_role("button", name="Zoom in").click()
    zooms = "[...document.querySelectorAll('.pm-player')].map(({player}) => player.view)"
    zooms += ".map(view => view.scale / view.fitted)"
    assert [round(zoom, 2) for zoom in user.js(zooms)] == [1.4, 1.4]

    user.page.get_by_role("combobox", name="Left variant").click()
    user.page.get_by_role("option", name="tight (the paper's)").click()
    expect(user.page.locator(".pm-say-note")).to_contain_text("needs one finite radius")
    user.page.wait_for_url("**left=tight**")

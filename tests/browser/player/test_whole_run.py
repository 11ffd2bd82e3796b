"""The views of the whole run, the cost bound and the recap; and the chain of tight sets."""

import re

from playwright.sync_api import expect

import pmatmed
from pmatmed.formats.samples import load_sample


def test_each_link_of_the_cost_bound_shows_its_payers_and_the_recap_every_stage(visit):
    user = visit("?sample=every-hop&step=result.0")
    user.press("Add up the cost")
    links, maps = user.page.locator(".pm-cost-link"), set()
    expect(user.page.locator(".pm-canvas")).to_be_visible()
    for link in links.all():
        expect(link).to_be_in_viewport(ratio=1)
        link.click()
        expect(link).to_have_attribute("aria-pressed", "true")
        maps.add(user.page.locator(".pm-plot").text_content())
    assert len(maps) > links.count() / 2
    run = pmatmed.solve(load_sample("every-hop"))
    took, allowed = links.last.locator(".pm-cost-figures").inner_text().split(" of ")
    assert abs(float(took) - run.rounded.cost / run.lp.value) < 0.005
    assert allowed == "12"

    user.press("All the stages")
    figures = user.page.locator(".pm-recap figure")
    expect(figures).to_have_count(6)
    expect(figures.last).to_be_in_viewport(ratio=0.99)


def test_a_facility_that_can_move_alone_does_not_finish_the_chain(visit):
    user = visit("lessons?lesson=6")
    user.js("p.go(p.route.findIndex((stop) => stop.inside === 'chain'))")
    user.page.locator("button.pm-facility", has_text="Gate").click()
    expect(user.page.locator(".pm-inside")).to_contain_text("can move alone")
    expect(user.panel).not_to_contain_text("Goal reached")


def test_a_reader_follows_stray_facilities_round_a_cycle(visit):
    user = visit("?sample=thirds-to-halves&step=half.0")
    user.press("Look inside Q")
    user.press("Follow a chain")
    view, rows = user.page.locator(".pm-inside"), user.page.locator("button.pm-facility")
    rows.nth(0).click()
    expect(view).to_contain_text("Click that partner")
    rows.nth(0).click()
    expect(view).to_contain_text("Find its partner")
    rows.nth(3).click()
    expect(view).to_contain_text("is not in that set")
    for row in [*range(rows.count())] * 5:
        rows.nth(row).dispatch_event("click")
    expect(view).to_contain_text(re.compile("closed into a cycle.*no corner"))
    moving = view.locator(".pm-moving")
    expect(moving).to_contain_text(["Mill", "Barn", "Quay", "Forge"])
    expect(moving).to_have_count(4)

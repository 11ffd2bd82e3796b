"""Looking inside Q, R and the radius bound, in place of the map."""

import re

from playwright.sync_api import expect

from pmatmed.formats.samples import load_sample
from tests.support.browser.visitor import link
from tests.support.documents import NASTY


def amounts(user):
    return user.page.locator(".pm-facility-amount")


def test_a_student_pushes_thirds_to_halves_and_halves_to_wholes(visit):
    user = visit("?sample=thirds-to-halves&step=half.0")
    view, slider = user.page.locator(".pm-inside"), user.page.get_by_role("slider", name="Push")
    tight = view.locator(".pm-tight")
    user.press("Look inside Q")
    expect(user.page.locator(".pm-canvas")).to_be_hidden()
    expect(amounts(user)).to_have_text(["⅔", "⅓"] * 3)
    expect(tight).to_have_count(8)

    user.press("Walk to a corner")
    expect(view).to_contain_text("lie on a cycle")
    costs, box = [], slider.bounding_box()
    user.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 8)
    user.page.mouse.down()
    for share, count in ((0, 9), (0.3, 8), (0.7, 8), (1, 9)):
        user.page.mouse.move(box["x"] + share * box["width"], box["y"] + 8, steps=3)
        expect(tight).to_have_count(count)
        costs.append(float(slider.get_attribute("aria-valuetext").removeprefix("T = ")))
    user.page.mouse.up()
    assert costs == sorted(set(costs), reverse=True)
    expect(view).to_contain_text("the core of Cedar is down to ½")
    assert not user.js("p.inside.isFinished")
    user.press("Next push")
    slider.press("End")
    assert user.js("p.inside.isFinished")
    user.press("See the corner")
    expect(amounts(user)).to_have_text(["1", "0", "½", "½", "½", "½"])
    assert user.js("p.inside.walker.picture.scrollHeight <= p.inside.walker.picture.clientHeight")
    user.press("Cheapest corner")
    expect(view).to_contain_text("the walk ends at that very corner")
    expect(view.get_by_role("row").last).to_be_in_viewport(ratio=0.9)
    assert user.query()["step"] == "half.0"

    user.page.keyboard.press("ArrowRight")
    expect(view).to_be_hidden()
    user.js("p.go(p.scene.steps.findIndex((step) => step.kind === 'integral-done'))")
    for name in ("Look inside R", "Walk to a corner", "Push downhill"):
        user.press(name)
    expect(amounts(user)).to_have_text([re.compile("^[01]$")] * 5)
    user.page.keyboard.press("Escape")
    expect(user.page.locator(".pm-canvas")).to_be_visible()


def test_the_charges_answer_the_quiz_without_telling_and_the_hops_add_up_on_a_phone(visit):
    doc = load_sample("shared-secondary").to_dict()
    doc["clients"][0]["id"] = NASTY
    user = visit(link(doc, "integral.0"))
    user.page.set_viewport_size({"width": 390, "height": 844})
    view = user.page.locator(".pm-inside")
    user.press("Quiz me")
    user.js("p.go(p.scene.steps.findIndex((s) => s.kind === 'integral-open' && s.question))")
    user.press("See what H charges")
    expect(view.locator(".pm-charge-total")).to_have_text(["?"] * 4)
    expect(view.get_by_role("button", name="Cheapest corner")).to_have_count(0)
    expect(view).to_contain_text(NASTY)
    charges = {
        row.locator("th[scope=row]").inner_text(): sum(
            float(text.replace(",", ""))
            for text in row.locator(".pm-term > :last-child").all_inner_texts()
        )
        for row in view.locator("tbody").first.locator("tr").all()
    }
    user.panel.get_by_role("button", name=min(charges, key=charges.get)).click()
    expect(user.panel).to_contain_text("✓ Right")

    user.tool("Result")
    user.press("Add up the hops")
    expect(view).to_contain_text("2r + 9r + 10r = 21r")
    expect(view.locator(".pm-track").first).to_be_in_viewport()
    view.get_by_label("Client").select_option(label=NASTY)
    assert user.js("p.selected.id") == NASTY
    assert user.page.evaluate("document.documentElement.scrollWidth") == 390

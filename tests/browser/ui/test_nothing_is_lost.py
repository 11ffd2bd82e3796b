"""No click, drawing or setting is lost, however late the server answers."""

import json

import pytest
from playwright.sync_api import expect

from pmatmed.formats.samples import load_sample
from tests.support.browser.server import ENDLESS, ENDLESS_EXACT
from tests.support.browser.visitor import link
from tests.support.documents import case, document

ALL_IN_SIGHT = """['clients', 'facilities'].every(kind => p.scene[kind].x.every((x, at) => {
  const [left, top] = p.view.toScreen(x, p.scene[kind].y[at]);
  const box = p.canvas.getBoundingClientRect();
  return [-15, 15].every(aside => p.root.getRootNode()
    .elementFromPoint(box.left + left + aside, box.top + top + aside)?.closest('.pm-surface'));
}))"""


def draw(user, clients):
    user.press("Draw")
    user.expect_step("unsolved")
    for k in range(clients):
        user.page.mouse.click(*user.pixel(20 + 20 * k, 50))
    assert len(user.document()["clients"]) == clients


def test_a_pages_link_works_after_a_popover_a_step_or_an_edit(visit):
    user = visit()
    user.press("Share")
    expect(user.page.get_by_test_id("stCode")).to_be_visible()
    user.go("Lessons")
    user.press("Glossary")
    expect(user.page.locator(".pm-table")).to_be_visible()
    user.go("Step through")
    user.settle()
    with user.unanswered():
        user.click("Mill")
        user.page.keyboard.press("Delete")
        user.tool("Balls")
        user.page.get_by_role("link", name="Challenge").click()
    user.expect_page("Challenge")
    user.page.go_back()
    user.expect_page("Step through")
    user.expect_step("balls-cell")
    assert "Mill" not in user.js("p.scene.facilities.id")


def test_a_button_that_is_pressed_as_an_answer_comes_still_gets_its_click(visit):
    user = visit()
    with user.unanswered():
        user.choose("Variant", "cost")
        user.player.get_by_role("button", name="Balls", exact=True).hover()
        user.page.mouse.down()
    expect(user.page.locator(".pm-promise")).to_contain_text("36× radius")
    user.page.wait_for_url(lambda url: "variant=cost" in url)
    user.page.mouse.up()
    user.expect_step("balls-cell")


def test_a_remedy_is_not_offered_for_an_instance_that_has_changed_since(visit):
    user = visit("?sample=too-few-sites")
    remedy = user.page.get_by_role("button", name="Multiply every radius by")
    with user.unanswered():
        remedy.click()
        expect(remedy).to_have_count(0)
    user.expect_step("instance")


def test_undoing_twice_beside_an_open_form_does_not_put_its_old_value_back(visit):
    user = visit(link(document([(0, 0, 70), (100, 0, 70)], [(50, 10)])))
    user.editor("Radii")
    for multiplier in (2, 3):
        user.fill("Multiply every radius by", multiplier)
        user.until(f"p.scene.clients.radius[0] === {70 * multiplier}")
    with user.unanswered():
        user.tool("Undo")
        user.tool("Undo")
        user.page.get_by_text("Edit the instance").click()
    assert user.shared().instance.radii[0] == 70


def test_a_widget_that_appears_late_starts_at_its_value(visit):
    user = visit("?sample=own-pair")
    waiting = []
    user.page.route("**/Slider.*.js", lambda route: waiting.append(route))
    user.go("Trade-offs")
    with user.page.expect_request("**/Slider.*.js"):
        user.page.get_by_text("For a class").click()
    user.page.get_by_text("Rounded", exact=True).first.click()
    expect(user.page.get_by_text("the paper's rounding").nth(1)).to_be_visible()
    waiting.pop().continue_()
    expect(user.page.get_by_test_id("stSliderThumbValue")).to_have_text("×1")


@pytest.mark.parametrize("page", ["", "tradeoffs"])
def test_the_files_dialog_stays_put_while_work_goes_on_behind_it(visit, page):
    doc = load_sample("own-pair").to_dict() | {"name": ENDLESS if page else ENDLESS_EXACT}
    user = visit(page + link(doc, "beyond.0"))
    if not page:
        user.press("Find the exact solution")
    expect(user.page.get_by_role("button", name="Cancel")).to_be_visible()
    user.press("Files")
    user.upload("upload-clients", "places.csv", "name,x,y\nA,0,0\nB,4,3\nC,8,6\n")
    user.fill("Open at most", 2)
    dialog = user.page.get_by_role("dialog").element_handle()
    # The work must go on hearing that its user is there.
    user.page.wait_for_function(f"wire.sent > {user.page.evaluate('wire.sent') + 1}")
    assert dialog.is_visible()
    user.keyed("import-open").locator("button").click()
    user.until("p.scene.clients.id.length === 3")
    assert user.document()["matroid"]["rank"] == 2


def test_cancel_is_heard_however_slow_the_answers_and_keeps_the_step(visit):
    user = visit(link(load_sample("own-pair").to_dict() | {"name": ENDLESS_EXACT}, "beyond.0"))
    user.press("Find the exact solution")
    expect(user.page.locator(".pm-progress")).to_contain_text("Going on for ever")
    with user.unanswered():
        before = user.page.evaluate("wire.sent")
        # Three times the interval of asking for progress: each new question would interrupt
        # the run that is answering the last.
        user.page.wait_for_timeout(1200)
        user.tool("Cancel")
        assert user.page.evaluate("wire.sent") <= before + 1
    expect(user.page.get_by_role("alert")).to_contain_text("Cancelled")
    user.click("Mill")
    user.fill("Cost", 3)
    assert user.shared().step == "beyond.0"
    user.expect_step("improved")


def test_back_forward_and_a_reload_keep_a_drawing_and_its_undos(visit):
    user = visit()
    draw(user, 3)
    user.choose("Sample", load_sample("own-pair").name)
    assert user.shared().instance == load_sample("own-pair")
    user.page.go_back()
    assert len(user.document()["clients"]) == user.js("p.scene.clients.id.length") == 3
    user.page.go_forward()
    assert user.shared().instance == load_sample("own-pair")
    user.page.goto("about:blank")
    user.page.go_back()
    user.tool("Undo")
    user.tool("Undo")
    assert len(user.document()["clients"]) == 2

    with user.unanswered():
        user.tool("Undo")
        user.reload()
    assert len(user.document()["clients"]) == 1
    user.tool("Redo")
    user.tool("Redo")
    assert len(user.document()["clients"]) == 3


def test_recent_drawings_and_uploads_reopen_in_a_new_tab_and_can_be_cleared(visit):
    user = visit()
    draw(user, 2)
    drawing = user.document()
    user.press("Files")
    user.upload("upload-clients", "mine.json", json.dumps(case("own-pair") | {"name": "<b>Mine"}))
    user.until("p.scene.name === '<b>Mine'")
    user.settle()

    other = visit()
    recent = other.menu("Sample").locator("optgroup[label=Recent] option")
    expect(recent).to_contain_text(["<b>Mine, ", ", 2 points", "Clear"])
    other.choose("Sample", ", 2 points")
    assert other.document() == drawing
    other.page.once("dialog", lambda dialog: dialog.accept())
    other.choose("Sample", "Clear the recent ones")
    other.tool("Add facilities")
    expect(recent).to_have_count(0)
    expect(user.menu("Sample").locator("optgroup[label=Recent]")).to_have_count(0)
    user.reload()
    user.settle()
    assert user.page.evaluate("Object.keys(localStorage).filter(k => k.includes('recent'))") == []


def test_a_new_session_on_the_server_goes_on_from_what_the_tab_kept(visit):
    user = visit()
    draw(user, 2)
    user.js("(p.ofTheOldSession = true, wire.forget())")
    user.until("wire.sockets[1]?.readyState === WebSocket.OPEN")
    user.tool("Undo")
    user.until("!p.ofTheOldSession")
    assert len(user.document()["clients"]) == user.js("p.scene.clients.id.length") == 1


def test_dark_mode_outlasts_a_change_of_page_and_a_reload(visit):
    user = visit()
    user.page.get_by_test_id("stMainMenu").get_by_role("button").click()
    user.page.get_by_role("menuitemradio", name="Dark").click()
    user.until("p.dark")
    user.page.keyboard.press("Escape")
    user.go("Lessons")
    assert user.js("p.dark")
    user.reload()
    assert user.js("p.dark")


def test_opening_the_editor_refits_the_picture_even_after_an_edit(visit):
    user = visit()
    user.click("Birch")
    user.fill("Demand", 2)
    user.settle()
    width = user.js("p.view.width")
    user.press("Edit")
    user.until(f"p.view.width < {width} - 300 && {ALL_IN_SIGHT}")


def test_an_answer_that_comes_while_a_reload_is_under_way_is_kept(visit):
    user = visit("?sample=own-pair")
    user.settle()
    asked_for = user.page.url
    user.choose("Variant", "cost")
    after = user.query()
    # The browser fetches the address that it had when the reload began, while the page goes on.
    user.page.evaluate("address => history.replaceState(history.state, '', address)", asked_for)
    user.reload()
    assert user.query() == after

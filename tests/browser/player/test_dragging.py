"""The solved picture follows a drag, and only the release is an edit."""

import pytest
from playwright.sync_api import expect

from tests.support.browser.visitor import link
from tests.support.documents import document

# The tighter radius goes first in the filter, so a rim decides which client is the first centre.
APART = document(
    [(0, 0, 25), (100, 0, 40), (50, 60, 50)],
    [(15, 15, 1, "A"), (88, 10, 1, "A"), (50, 40, 1, "A")],
    {"type": "uniform", "rank": 3},
)


def grab(user, start):
    user.page.mouse.move(*start)
    user.page.mouse.down()


def move_held(user, name, x, y):
    """Move the held point, and wait until the picture is of that position."""
    user.page.mouse.move(*user.pixel(x, y), steps=3)
    expect_at(user, name, x, y)


def expect_at(user, name, x, y):
    off = f"(at = s.id.indexOf({name!r})) => Math.hypot(s.x[at] - {x}, s.y[at] - {y})"
    user.until(
        f"[p.scene.clients, p.scene.facilities].some(s => ({off})() * p.view.scale < 1.5)"
        " && !p.link.previews.isFetching && p.root.dataset.pending === '0'"
    )


def wait_for_release(user):
    user.until("!p.editor.passing")
    user.settle()


def test_the_picture_follows_and_only_the_release_is_kept(visit):
    user = visit(link(APART, "filter.1"))
    before, title, place = user.query(), user.js("p.moment.step.title"), user.pixel(50, 50)
    entries = user.page.evaluate("history.length")
    user.set_clock(0)

    grab(user, user.spot("f1"))
    with user.unanswered():
        sent = user.page.evaluate("wire.sent")
        user.page.mouse.move(*user.pixel(14, 10))
        user.page.wait_for_function(f"wire.sent > {sent}")
        for x in range(15, 21):
            user.page.mouse.move(*user.pixel(x, 10))
        assert user.page.evaluate("wire.sent") == sent + 1
    expect_at(user, "f1", 20, 10)  # though the mouse has not moved since the answer
    # As if a longer line of text above the canvas had come with the answer.
    target = user.pixel(45, 10)
    user.js("p.legend.element.style.height = '80px'")
    user.page.mouse.move(*target)
    expect_at(user, "f1", 45, 10)
    user.expect_step("infeasible")
    assert user.pixel(50, 50) == pytest.approx(place, abs=0.01)
    assert user.query() == before
    user.page.keyboard.press("Escape")
    user.page.mouse.move(*user.pixel(40, 20))
    user.page.mouse.up()
    expect_at(user, "f1", 15, 15)
    wait_for_release(user)
    assert (user.query(), user.js("p.moment.step.title")) == (before, title)
    expect(user.player.get_by_role("button", name="Undo")).to_be_disabled()

    # Drag through an infeasible radius, to one at which the step comes later in its stage.
    user.click("c1")
    grab(user, user.pixel(25, 0))
    user.page.mouse.move(*user.pixel(8, 0))
    user.expect_step("infeasible")
    user.page.mouse.move(*user.pixel(45, 0))
    user.until("Math.abs(p.scene.clients.radius[0] - 45) < 0.5")
    user.page.mouse.up()
    wait_for_release(user)
    assert user.js("p.moment.step.title") == title
    assert user.query()["step"] != before["step"]
    assert user.document()["clients"][0]["radius"] == pytest.approx(45, abs=0.5)
    assert user.page.evaluate("history.length") == entries
    user.tool("Undo")
    assert user.query() == before
    expect(user.player.get_by_role("button", name="Undo")).to_be_disabled()

    # After a slow answer, the point is only sketched until it is let go.
    grab(user, user.spot("f1"))
    with user.unanswered():
        user.page.mouse.move(*user.pixel(10, 10))
        user.until("p.link.previews.isFetching")
        user.set_clock(1000)
    expect_at(user, "f1", 10, 10)
    user.settle()
    sent = user.page.evaluate("wire.sent")
    user.page.mouse.move(*user.pixel(5, 20), steps=6)
    assert user.page.evaluate("wire.sent") == sent

    # A busy browser takes in the answer, and the next press, before it draws another frame.
    user.page.evaluate("wire.holdFrames()")
    user.page.mouse.up()
    expect(user.player.get_by_role("button", name="Redo")).to_be_disabled()
    expect(user.player).to_have_attribute("data-pending", "0")
    assert user.js("p.scene.facilities.place[0]") == pytest.approx([5, 20], abs=0.3)
    undo = user.player.get_by_role("button", name="Undo").bounding_box()
    grab(user, (undo["x"] + 9, undo["y"] + 9))
    user.page.evaluate("wire.releaseFrames()")
    user.page.mouse.up()
    expect_at(user, "f1", 15, 15)


def test_a_finger_in_the_challenge_sets_no_score_on_its_way(visit):
    user = visit("challenge" + link(APART, "result.0"))
    device, scores = user.page.context.new_cdp_session(user.page), user.page.locator(".pm-promise")
    before, stored = user.query(), user.page.evaluate("({...localStorage})")
    now, best = (scores.filter(has_text=label, visible=True) for label in ("Now", "Your best"))
    shown = best.text_content()
    user.set_clock(0)

    def touch(kind, *at):
        points = [dict(zip("xy", user.pixel(*at), strict=True))] if at else []
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    for ending in ("touchCancel", "touchEnd"):
        touch("touchStart", 15, 15)
        touch("touchMove", 5, 5)
        expect_at(user, "f1", 5, 5)
        expect(now).to_contain_text("1.25")
        user.settle()
        assert best.text_content() == shown
        assert (user.query(), user.page.evaluate("({...localStorage})")) == (before, stored)
        touch(ending)
        wait_for_release(user)
        expect_at(user, "f1", *((15, 15) if ending == "touchCancel" else (5, 5)))
    expect(best).to_contain_text("1.25")


def test_a_lesson_follows_unless_the_server_is_crowded(visit):
    user = visit("lessons?lesson=5")
    user.js("p.go(p.route.findIndex(stop => stop.goal))")
    home = user.js("p.scene.facilities.place[p.scene.facilities.id.indexOf('Quay')]")
    before, goals = user.query(), "Object.keys(localStorage).filter(key => key.endsWith('goal'))"
    user.set_clock(0)
    grab(user, user.spot("Quay"))
    move_held(user, "Quay", 2, 92)
    expect(user.panel).to_contain_text("Goal reached")
    user.page.keyboard.press("Escape")
    user.page.mouse.up()
    wait_for_release(user)
    assert user.page.evaluate(goals) == []

    grab(user, user.spot("Quay"))
    move_held(user, "Quay", 2, 92)
    user.page.route("**/preview", lambda route: route.fulfill(status=503))
    user.reload()
    user.page.mouse.up()
    expect_at(user, "Quay", *home)
    assert user.query() == before
    user.set_clock(0)
    sent = user.page.evaluate("wire.sent")
    grab(user, user.spot("Quay"))
    user.page.mouse.move(*user.pixel(2, 92), steps=3)
    expect(user.page.get_by_text("Let go to solve it here.")).to_be_visible()
    user.page.mouse.up()
    wait_for_release(user)
    expect(user.page.locator(".pm-behind")).to_have_count(0)
    assert user.page.evaluate("wire.sent") == sent + 2  # the refused preview, and the release
    assert len(user.page.evaluate(goals)) == 1

"""A phone and a tablet, worked with fingers. Loading is slow, so each test makes one long visit."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

PHONE, TABLET = (390, 844), (820, 1180)
PAGES = ("Step through", "Lessons", "Side by side", "Trade-offs", "Challenge")
SCROLLED = "document.querySelector('[data-testid=stMain]').scrollTop"
VIEW = "[p.view.scale, ...p.view.middle]"


def visit_by_touch(visit, size, path="?sample=lake-villages"):
    viewport = {"width": size[0], "height": size[1]}
    user = visit(path, viewport=viewport, has_touch=True, is_mobile=True)
    user.settle()
    return user


def swipe(user, *fingers):
    """Each finger is given as its starting pixel and its displacement."""
    devtools = user.page.context.new_cdp_session(user.page)
    for kind, t in [("touchStart", 0), *(("touchMove", k / 4) for k in (1, 2, 3, 4))]:
        points = [
            {"id": at, "x": x + t * dx, "y": y + t * dy}
            for at, ((x, y), (dx, dy)) in enumerate(fingers)
        ]
        devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def within_reach(locator):
    """Whether each element is wholly on the screen, with nothing over its middle."""
    return locator.evaluate_all(
        """all => all.length > 0 && all.every(element => {
            const { left, right, top, bottom } = element.getBoundingClientRect();
            const hit = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
            const whole = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
            return whole && element.contains(hit);
        })"""
    )


def expect_to_fit(user):
    for name in PAGES:
        assert within_reach(user.page.get_by_role("link", name=name, exact=True)), name
    main = user.page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth <= main.clientWidth")


def tap_to_page(user, name, sign):
    user.page.get_by_role("link", name=name, exact=True).tap()
    expect(user.page.locator(sign).first).to_be_visible()
    expect_to_fit(user)


def tap_text_of_menu(user, name):
    menu = user.page.get_by_role("combobox", name=name)
    menu.scroll_into_view_if_needed()
    box = menu.bounding_box()
    user.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def tap_option(user, name):
    user.page.get_by_role("option", name=name).filter(visible=True).first.tap()


def expect_numbers_apart(user):
    """Every number that the first question of a quiz is about is drawn, and none on another."""
    user.js("p.go(p.scene.steps.findIndex(step => step.question))")
    wanted = user.js(
        "p.moment.marks.filter(m => m.layer === 'order').flatMap(m => m.shapes.map(s => s[3]))"
    )
    user.until(f"p.moment.asking && p.plot.textContent.includes('{wanted[0]}')")
    texts = user.js(
        "[...p.plot.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect()])"
    )
    numbers = [(text, box) for text, box in texts if text in wanted]
    assert sorted(text for text, _ in numbers) == sorted(wanted)
    for (one, a), (other, b) in combinations(numbers, 2):
        level = abs(a["top"] - b["top"]) < 14  # the size of their type
        assert not (level and a["left"] < b["right"] and b["left"] < a["right"]), (one, other)


@pytest.mark.parametrize("size", [PHONE, TABLET], ids=["phone", "tablet"])
def test_every_page_can_be_reached_and_worked_by_tapping(visit, size):
    user = visit_by_touch(visit, size)
    expect_to_fit(user)
    assert within_reach(user.player.locator(":is(.pm-top, .pm-canvas, .pm-bottom) button:visible"))
    user.player.get_by_role("button", name="Quiz me").tap()
    expect_numbers_apart(user)

    tap_text_of_menu(user, "Sample")
    tap_option(user, "Quotas by district")
    user.until("p.scene.name.startsWith('Quotas')")

    user.page.get_by_role("button", name="Edit").last.tap()
    user.page.locator(".st-key-part").get_by_text("Groups").tap()
    user.player.get_by_role("button", name="Fit the picture").tap()  # a tap outside the editor
    assert within_reach(user.page.locator(".st-key-part button"))
    assert within_reach(user.page.locator(".pm-surface"))
    tap_text_of_menu(user, "Which facilities may open together")
    expect(user.page.get_by_role("listbox")).to_be_visible()
    user.page.get_by_role("option", selected=True).filter(visible=True).tap()
    user.page.set_viewport_size({"width": size[1], "height": size[0]})
    user.page.get_by_role("button", name="Close").tap()
    user.page.set_viewport_size({"width": size[0], "height": size[1]})

    tap_to_page(user, "Challenge", "[data-reading]")
    tap_to_page(user, "Lessons", ".pm-lesson")
    tap_text_of_menu(user, "Lesson")
    tap_option(user, "6. Halves")
    user.until("p.scene.name.startsWith('A cycle of thirds')")
    for _ in range(3):
        user.player.get_by_role("button", name="Continue").tap()
    user.player.get_by_role("button", name="Stay as it is").tap()
    expect(user.page.locator(".pm-verdict")).to_be_in_viewport()
    expect(user.page.locator(".pm-canvas")).to_be_in_viewport(ratio=0.99)

    tap_to_page(user, "Trade-offs", ".pm-bare")
    assert user.page.locator(".pm-bare").first.bounding_box()["width"] > 350
    chart = user.page.locator(".pm-plans").first.bounding_box()
    swipe(user, ((chart["x"] + 100, chart["y"] + 100), (0, -120)))
    user.until(f"{SCROLLED} > 50")


def test_a_task_its_running_figure_and_the_picture_share_a_phone_s_screen(visit):
    user = visit_by_touch(visit, PHONE, "lessons?lesson=1")
    user.page.touchscreen.tap(*user.spot("Barn"))
    for part in (".pm-canvas", ".pm-goal", ".pm-tally"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_one_finger_drags_a_point_or_scrolls_and_two_move_the_picture(visit):
    user = visit_by_touch(visit, PHONE)
    places = "[p.scene.clients.place, p.scene.facilities.place, p.scene.clients.radius]"
    before, (x, y) = user.js(places), user.spot("Barn")
    swipe(user, ((x, y), (0, -30)))
    user.until(f"JSON.stringify({places}) !== JSON.stringify({before})")
    assert user.spot("Barn")[1] < y - 10
    assert user.js(SCROLLED) == 0
    user.player.get_by_role("button", name="Undo").tap()
    user.until(f"JSON.stringify({places}) === JSON.stringify({before})")
    user.settle()

    x, y = user.spot("Barn")
    scale = user.js("p.view.scale")
    swipe(user, ((x - 40, y + 50), (0, -40)), ((x + 40, y + 50), (0, -40)))
    user.until(f"Math.abs(p.view.scale / {scale} - 1) < 0.01")
    assert user.spot("Barn") == pytest.approx((x, y - 40), abs=3)
    swipe(user, ((x - 40, y + 20), (-20, 0)), ((x + 40, y + 20), (20, 0)))
    user.until(f"Math.abs(p.view.scale / {scale} - 1.5) < 0.01")
    assert user.js(SCROLLED) == 0

    # The lowest point of any circle: empty canvas to the eye, though a mouse could drag it.
    user.player.get_by_role("button", name="Fit the picture").tap()
    rim = min(((x, y - r) for _, x, y, r in user.js("p.scene.clients.ball")), key=lambda at: at[1])
    view = user.js(VIEW)
    swipe(user, (user.pixel(*rim), (0, -120)))
    user.until(f"{SCROLLED} > 50")
    user.settle()
    assert (user.js(VIEW), user.js(places)) == (view, before)

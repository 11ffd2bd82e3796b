"""Building an instance on the canvas and in the forms."""

import pytest
from playwright.sync_api import expect

from pmatmed.formats.samples import load_sample
from tests.support.browser.visitor import link
from tests.support.documents import NASTY, document

SMALL = document(
    [(0, 0, 70), (100, 0, 70), (50, 60, 70)],
    [(15, 12, 1, "A"), (50, 25, 2, "B"), (85, 12, 3, "A")],
    {"type": "partition", "capacities": {"A": 2, "B": 1}},
)


def test_a_drawing_from_nothing_and_a_click_lands_exactly_after_zooming(visit):
    user = visit()
    user.press("Draw")
    user.expect_step("unsolved")
    user.page.mouse.click(*user.pixel(40, 50))
    user.tool("Add facilities")
    user.page.mouse.move(*user.pixel(50, 50))
    user.page.mouse.wheel(0, -700)
    user.until("p.view.scale > 2 * p.view.fitted")
    user.page.mouse.click(*user.pixel(52.5, 47.25))
    user.expect_step("instance")
    doc, pixel = user.document(), 1 / user.js("p.view.scale")
    assert (len(doc["clients"]), len(doc["facilities"])) == (1, 1)
    site = doc["facilities"][0]
    assert (site["x"], site["y"]) == pytest.approx((52.5, 47.25), abs=pixel)
    user.tool("Snap to a grid")
    user.page.mouse.click(*user.pixel(44.1, 56.1))
    site, grid = user.document()["facilities"][1], user.js("p.view.grid")
    assert (site["x"] % grid, site["y"] % grid) == (0, 0)


def test_twenty_quick_edits_all_arrive_and_can_be_undone(visit):
    user = visit(link(SMALL))
    user.tool("Add clients")
    spots = [user.pixel(10 + 4 * k, 40) for k in range(20)]
    for spot in spots:
        user.page.mouse.click(*spot)
    assert [c["x"] for c in user.document()["clients"][3:]] == pytest.approx(
        [10 + 4 * k for k in range(20)], abs=0.3
    )
    for key in ["Control+z"] * 20 + ["Control+y"]:
        user.page.keyboard.press(key)
    assert len(user.document()["clients"]) == 4


def test_dragging_a_point_or_a_rim_solves_again_on_the_same_stage(visit):
    user = visit(link(SMALL, "balls.2"))
    before = user.panel.inner_text()
    user.drag(user.spot("f1"), user.pixel(5, 20))
    moved = user.document()["facilities"][0]
    assert (moved["x"], moved["y"]) == pytest.approx((5, 20), abs=0.3)
    user.expect_step("balls-guarded")
    assert user.panel.inner_text() != before
    user.click("c1")
    user.drag(user.pixel(70, 0), user.pixel(60, 0))
    assert user.document()["clients"][0]["radius"] == pytest.approx(60, abs=0.3)
    user.tool("Undo")
    user.tool("Undo")
    assert user.shared().instance.facilities[0].x == 15


def test_painting_deleting_and_the_selected_points_fields(visit):
    user = visit(link(SMALL))
    user.click("f2")
    user.page.keyboard.press("Delete")
    left = [(f["id"], f["group"], f["cost"]) for f in user.document()["facilities"]]
    assert left == [("f1", "A", 1), ("f3", "A", 3)]
    user.tool("Paint facilities into a group")
    user.page.get_by_label("Group to use").select_option("B")
    user.click("f3")
    user.tool("Select and move")
    user.click("c2")
    for label, value in (("Name", "Bea"), ("Demand", 4), ("Community", "east"), ("Radius", -1)):
        user.fill(label, value)
    expect(user.page.get_by_role("alert")).to_contain_text("cannot be negative")
    doc = user.document()
    assert doc["facilities"][1]["group"] == "B"
    edited = {"id": "Bea", "demand": 4, "community": "east"}
    assert doc["clients"][1] == {"x": 100, "y": 0, "radius": 70} | edited


def test_by_keyboard_alone(visit):
    user = visit(link(SMALL))
    user.page.locator(".pm-surface").focus()
    for key in ("Shift+ArrowLeft", "f", "]", "Shift+ArrowUp", "Shift+ArrowUp"):
        user.page.keyboard.press(key)
    doc = user.document()
    assert len(doc["facilities"]) == 4
    assert doc["clients"][0]["y"] == pytest.approx(20 / user.js("p.view.scale"), abs=0.1)


def test_by_touch_on_a_tablet(visit):
    user = visit(link(SMALL), has_touch=True, viewport={"width": 820, "height": 1100})
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 820
    expect(user.page.locator(".pm-story")).to_be_in_viewport()
    device = user.page.context.new_cdp_session(user.page)

    def swipe(*fingers):
        starts, ends = zip(*fingers, strict=True)
        for kind, spots in (("touchStart", starts), ("touchMove", ends), ("touchEnd", ())):
            points = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(spots)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    user.page.get_by_role("button", name="Add clients").tap()
    user.page.touchscreen.tap(*user.pixel(70, 40))
    user.page.get_by_role("button", name="Select and move").tap()
    swipe((user.spot("c3"), user.pixel(40, 50)))
    assert user.document()["clients"][2]["x"] == pytest.approx(40, abs=0.5)
    swipe(((380, 300), (330, 300)), ((440, 300), (490, 300)))
    assert user.js("p.view.scale / p.view.fitted") > 2
    assert len(user.document()["clients"]) == 4


def test_three_table_edits_in_a_row_all_stay_and_the_table_follows_the_canvas(visit):
    user = visit(link(SMALL))
    user.editor("Clients")
    grid = user.page.get_by_test_id("stDataFrame").filter(visible=True)
    expect(grid.get_by_test_id("glide-cell-4-0")).to_have_text("1")
    box, cell = grid.bounding_box(), user.page.locator(".gdg-input")

    def enter(value):
        cell.fill(value)
        cell.press("Enter")
        expect(cell).to_have_count(0)

    user.page.mouse.move(*user.pixel(50, 40))
    with user.unanswered():
        user.double_click(box["x"] + 250, box["y"] + 52 + 35)
        enter("8")
        user.double_click(box["x"] + 250, box["y"] + 52)
        expect(cell).to_be_focused()
    user.until("p.scene.clients.demand[1] === 8")
    enter("7")
    # The mouse is still over the picture, and the keys move the selection all the same.
    expect(grid.get_by_test_id("glide-cell-4-1")).to_be_focused()
    user.page.keyboard.press("ArrowDown")
    expect(grid.get_by_test_id("glide-cell-4-2")).to_be_focused()
    user.page.keyboard.press("Enter")
    enter("9")
    user.until("p.scene.clients.demand[2] === 9")
    assert [client["demand"] for client in user.document()["clients"]] == [7, 8, 9]
    user.click("c1")
    user.fill("Demand", 55)
    expect(grid.get_by_test_id("glide-cell-4-0")).to_have_text("55")
    expect(grid.get_by_test_id("glide-cell-4-1")).to_have_text("8")


def test_groups_can_be_added_renamed_limited_and_nested(visit):
    user = visit(link(SMALL, "result.0"))
    user.editor("Groups")
    user.press("Add a group")
    user.fill("Name of group 3", "both")
    expect(user.panel).to_contain_text("both")
    user.choose("Group 1 lies inside", "both")
    user.until("p.scene.quotas.find((q) => q.name === 'both')?.used.at(-1) === 1")
    user.fill("Capacity of group 3", 2)
    user.until("p.scene.quotas.find((q) => q.name === 'both')?.capacity === 2")
    user.fill("At most this many in all", 2)
    user.until("p.scene.quotas.length === 4")
    matroid = user.document()["matroid"]
    assert (matroid["type"], matroid["total"]) == ("laminar", 2)
    assert matroid["sets"][2] == {"name": "both", "members": ["f1", "f3"], "capacity": 2}
    user.page.get_by_test_id("stColorPickerBlock").first.click()
    user.page.get_by_test_id("stColorPickerPopover").locator("input").first.fill("#123456")
    user.page.get_by_text("Edit the instance").click()
    user.until("p.scene.groups[0].colour === '#123456'")


def test_slots_and_edges_have_editors(visit):
    user = visit("?sample=clinic-teams")
    user.editor("Groups")
    user.fill("Name of slot 1", "night shift")
    user.until("JSON.stringify(p.scene.marks).includes('night shift')")
    user.choose("Facilities that slot 1 can staff", "Dock")
    user.page.keyboard.press("Escape")
    user.until(
        "p.options.undo && p.scene.marks.find(m => m.layer === 'constraint').shapes.length === 5"
    )
    user.choose("Which facilities may open together", "Edges")
    grid = user.page.get_by_test_id("stDataFrame").filter(visible=True)
    expect(grid.get_by_test_id("glide-cell-1-0")).to_have_text("n1")
    box = grid.bounding_box()
    user.double_click(box["x"] + box["width"] / 2, box["y"] + 52)
    user.page.locator(".gdg-input").fill("depot")
    user.page.keyboard.press("Enter")
    user.until("JSON.stringify(p.scene.marks).includes('depot')")
    assert user.document()["matroid"]["edges"]["Mill"] == ["depot", "n2"]


def test_the_power_solves_again_as_its_slider_moves_and_is_one_step_of_undo(visit):
    user = visit("?sample=three-fairnesses&step=result.0")
    user.editor("Radii")
    box = user.page.get_by_role("slider", name="Power on each trip").bounding_box()
    user.page.mouse.move(box["x"] + 8, middle := box["y"] + box["height"] / 2)
    user.page.mouse.down()
    for share, power in ((1 / 7, "²"), (1, "⁸")):
        user.page.mouse.move(box["x"] + 8 + share * (box["width"] - 16), middle)
        user.until(f"p.scene.stages.lp.code[0].includes('{power}')")
    user.page.mouse.up()
    expect(user.page.locator(".pm-promise")).to_contain_text(
        "not peer-reviewed6.17× radius, 7.64× trip"
    )
    assert (user.document()["power"], user.query()["variant"]) == (8, "shrink")
    user.tool("Undo")
    expect(user.page.locator(".pm-promise")).to_contain_text("21× radius")
    expect(user.page.get_by_role("slider", name="Power on each trip")).to_have_value("1")


def test_a_minimum_is_set_shown_refused_and_offered_as_a_fix(visit):
    user = visit("?sample=three-fairnesses&step=result.0")
    user.editor("Groups")
    user.fill("Minimum of group 2", 3)
    expect(user.player).to_contain_text("At least 3 must open in 'Hills', but it has 2")
    user.fill("Minimum of group 2", 1)
    expect(user.page.locator(".pm-quotas")).to_contain_text("1, at least 1")
    expect(user.page.locator(".pm-quotas .pm-least")).to_have_count(1)
    user.fill("Minimum of group 1", 2)
    user.press("Ask for at least 1 in Town")
    user.expect_step("rounded")
    assert user.document()["matroid"]["minimums"] == {"Town": 1, "Hills": 1}


def test_radius_rules_and_generators(visit):
    user = visit(link(SMALL))
    user.editor("Radii")
    user.page.get_by_text("One radius L for all").click()
    user.fill("L", 45)
    user.until("p.scene.clients.radius[0] === 45")
    user.fill("Multiply every radius by", 2)
    user.until("p.scene.clients.radius[0] === 90")
    user.page.locator(".st-key-part").get_by_text("Random").click()
    user.press("Generate")
    user.until("p.scene.clients.id.length === 30")
    user.tool("Undo")
    user.until("p.scene.clients.id.length === 3")


def test_a_name_with_markup_appears_literally_everywhere(visit):
    texts = dict.fromkeys(("name", "description", "credit"), NASTY)
    doc = load_sample("own-pair").to_dict() | texts | {"unit": "<i>"}
    doc["clients"][0] |= {"id": NASTY, "community": NASTY}
    doc["facilities"][4] |= {"id": NASTY, "group": NASTY}
    doc["matroid"]["capacities"] = {"village": 3, NASTY: 1}
    user = visit(link(doc))
    expect(user.page.get_by_role("combobox", name="Sample")).to_have_value(NASTY)
    for part in (".pm-story", ".pm-quotas", ".pm-note"):
        expect(user.page.locator(part)).to_contain_text(NASTY)
    expect(user.page.locator(".pm-plot")).to_contain_text(NASTY[:20])
    titles = user.js(
        "p.route.map((_, k) => (p.go(k), p.panel.story.querySelector('h2').textContent))"
    )
    assert f"{NASTY} becomes a centre" in titles
    user.page.mouse.move(*user.spot(NASTY))
    expect(user.page.locator(".pm-tip")).to_contain_text(NASTY)
    user.editor("Groups")
    expect(user.page.get_by_label("Name of group 2")).to_have_value(NASTY)
    user.page.get_by_role("combobox", name="Group 1 lies inside").click()
    expect(user.page.get_by_role("option").last).to_have_text(NASTY)
    user.page.keyboard.press("Escape")
    user.page.get_by_role("link", name="Trade-offs").click()
    expect(user.page.locator(".st-key-plan-tables")).to_contain_text(NASTY)
    assert user.page.locator("b:text-is('x'), img[alt=a]").count() == 0
    user.page.get_by_role("radio", name="For a class").click()
    expect(user.keyed("chart-communities")).to_contain_text(NASTY)
    user.page.get_by_role("tab", name="One more unit").click()
    expect(user.keyed("chart-capacities")).to_contain_text(NASTY)
    assert user.page.locator("b:text-is('x'), img[alt=a]").count() == 0

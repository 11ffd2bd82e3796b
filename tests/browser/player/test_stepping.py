"""Walking through the algorithm."""

import json

from playwright.sync_api import expect

import pmatmed
from pmatmed.explain.steps.narrative import narrate
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.model.wording import figure
from tests.support.browser.visitor import link
from tests.support.documents import document

VILLAGES = load_sample("lake-villages")
VILLAGES_RESULT = link(VILLAGES.to_dict(), "result.0")
WALK = """p.route.map(() => {
  const first = p.panel.details.querySelector('.pm-check, .pm-quotas, details');
  const paths = [...p.plot.querySelectorAll('.shapelayer path')];
  const seen = {
    kind: p.root.dataset.kind, text: p.panel.story.innerText,
    fits: first.getBoundingClientRect().bottom <= innerHeight,
    paths: paths.map(path => path.getAttribute('d')).join(' ') };
  p.surface.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight', bubbles: true}));
  return seen;
})"""


def assert_walks(user, run):
    seen = user.js(WALK)
    assert [step["kind"] for step in seen] == [step.kind for step in narrate(run)]
    for step in seen:
        assert step["fits"]
        assert len(step["text"]) > 30
        assert step["paths"]
        assert not any(
            word in step["text"] + step["paths"] for word in ("NaN", "undefined", "\ue000")
        )
    assert (
        f"Cost {figure(run.rounded.cost, 5)} ÷ LP value {figure(run.lp.value, 5)}"
        in seen[-1]["text"]
    )


def test_every_step_of_every_sample(visit):
    user = visit("?sample=too-few-sites")
    user.expect_step("infeasible")
    for instance in (load_sample(name) for name in sample_names() if name != "too-few-sites"):
        user.choose("Sample", instance.name)
        user.until(f"p.scene.name === {json.dumps(instance.name)}")
        assert_walks(user, pmatmed.solve(instance))
        user.settle()


def test_every_step_of_the_variant_tight_and_the_keys_straight_after_choosing_it(visit):
    user = visit("?sample=one-radius")
    user.choose("Variant", "tight")
    user.until("p.scene.checks.some(check => check.source === 'Repair')")
    user.page.keyboard.press("ArrowRight")
    user.expect_step("lp-open")
    user.tool("First step")
    assert_walks(user, pmatmed.solve(load_sample("one-radius"), "tight"))


def test_the_first_screen_is_whole_and_points_to_lesson_one(visit):
    user = visit()
    for part in (".pm-canvas", ".pm-bottom", ".pm-panel", ".pm-stages"):
        expect(user.page.locator(part)).to_be_in_viewport(ratio=1)
    expect(user.page.locator(".pm-promise")).to_contain_text("21× radius, 12× cost")
    user.press("Start with lesson 1")
    expect(user.page.locator(".pm-lesson")).to_contain_text("Dots are clients")


def test_the_controls_keep_the_zoom_and_never_solve_again(visit):
    user = visit()
    user.page.mouse.move(400, 400)
    user.page.mouse.wheel(0, -300)
    user.until("p.view.scale > p.view.fitted")
    user.drag((800, 660), (760, 640))
    before = user.js("[p.view.scale, p.view.middle, p.root.dataset.revision]")
    for control, kind in (
        ("Forward", "lp-open"),
        ("Balls", "balls-cell"),
        ("Back", "filter-done"),
        ("Last step", "rounded"),
        ("First step", "instance"),
    ):
        user.tool(control)
        user.expect_step(kind)
    user.page.keyboard.press("Space")
    user.expect_step("lp-serve")
    user.page.keyboard.press("Space")
    assert user.js("p.playing") is None
    user.page.get_by_role("slider", name="Step").fill("6")
    assert user.shared().step == "filter.1"
    assert user.js("[p.view.scale, p.view.middle, p.root.dataset.revision]") == before


def test_leaving_in_the_middle_of_a_drawing_raises_no_error(visit):
    user = visit()
    user.js("(p.go(5), p.destroy())")
    user.page.wait_for_timeout(300)
    assert (user.faults, user.player.count()) == ([], 0)


def test_a_half_looks_like_a_half(visit):
    user = visit(link(load_sample("mutual-halves").to_dict(), "half.0"))
    x, y = user.spot("Mill")
    inked = user.page.evaluate(
        """([x, y]) => [-6, 6].map(dy => [...document.querySelectorAll('path')].some(path => {
          const at = new DOMPoint(x, y + dy).matrixTransform(path.getScreenCTM().inverse());
          return path.style.fill === 'rgb(42, 134, 199)' && path.isPointInFill(at); }))""",
        [x, y],
    )
    assert inked == [False, True]


def test_overlays_hovers_and_following_a_client(visit):
    user = visit(VILLAGES_RESULT)
    paths = user.page.locator(".shapelayer path")
    before = paths.count()
    user.page.get_by_text("Overlays").click()
    user.page.locator(".pm-menu").get_by_role("button", name="guarded set").click()
    assert paths.count() > before
    user.press("Let each step choose")
    assert paths.count() == before

    run = pmatmed.solve(VILLAGES)
    user.page.get_by_text("Overlays").click()
    user.page.mouse.move(*user.spot("Birch"))
    expect(user.page.locator(".pm-tip")).to_contain_text(
        f"LP distance (C̄){figure(run.lp.lp_distance[1])}"
    )
    user.click("Birch")
    bound = f"{figure(run.rounded.distance[1])} ≤ 21·r = {figure(21 * run.instance.radii[1])}"
    expect(user.panel).to_contain_text(bound)
    user.tool("LP")
    expect(user.panel).to_contain_text("Following Birch")
    expect(user.panel).not_to_contain_text("route")


def test_the_result_lists_the_checks_and_the_stage_beyond_is_marked(visit):
    user = visit(VILLAGES_RESULT)
    user.page.get_by_text("The proof, checked").click()
    assert user.panel.locator(".pm-check").count() == len(pmatmed.solve(VILLAGES).checks)
    user.press("Beyond the paper")
    user.expect_step("improved")
    expect(user.panel).to_contain_text("not the paper's solution")
    user.press("Find the exact solution")
    user.expect_step("exact")
    expect(user.panel).to_contain_text("proven optimal")


def test_an_infeasible_instance_draws_with_no_old_solution_and_is_mended_in_one_click(visit):
    user = visit(VILLAGES_RESULT)
    user.drag(user.spot("Fir"), user.pixel(170, -135))
    user.expect_step("infeasible")
    expect(user.panel).to_contain_text("Fir needs radius")
    assert not any(user.js("[...p.moment.opening]"))
    user.press("Multiply every radius by")
    user.expect_step("rounded")


def test_a_variant_that_does_not_apply_says_why(visit):
    user = visit()
    user.choose("Variant", "tight")
    expect(user.panel).to_contain_text("needs one finite radius")
    user.choose("Variant", "cost")
    expect(user.page.locator(".pm-promise")).to_contain_text("36× radius, 8× cost")


def test_no_guarantee_is_shown_for_a_table_that_is_not_a_metric(visit):
    user = visit(
        link(document([{}, {}], [{}, {}], metric="matrix", distances=[[1, 30], [1, 1]]), "result.0")
    )
    expect(user.page.locator(".pm-promise")).to_contain_text("No guarantee")
    expect(user.panel).to_contain_text("not a metric")

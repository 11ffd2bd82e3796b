"""Every page's address reopens what it shows."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from pmatmed.challenge.instance_search import FACTORS
from pmatmed.formats.samples import load_sample

FRAMED = ("own-pair", "mutual-halves")


def elsewhere(user, visit):
    """The user's address, in a new tab, with nothing that the first one stored."""
    user.settle()
    address = urlsplit(user.page.url)
    user.page.evaluate("localStorage.clear()")
    return visit(f"{address.path[1:]}?{address.query}")


def test_a_lesson_and_its_stop(visit):
    user = visit("lessons")
    user.choose("Lesson", "8. ")
    expect(user.page.locator(".pm-lesson")).not_to_contain_text("Dots are clients")
    user.tool("Last step")
    user.tool("Back")
    other = elsewhere(user, visit)
    assert [*other.query()] == ["lesson", "step"]
    assert other.menu("Lesson").input_value().startswith("8. ")
    assert other.js("p.position") == user.js("p.route.length") - 2 > 0
    assert other.panel.inner_text() == user.panel.inner_text()


def test_the_choices_among_the_trade_offs(visit):
    user = visit("tradeoffs?sample=own-pair&measure=dilation")
    expect(user.page.get_by_role("radio", name="Dilation")).to_be_checked()
    expect(user.page.get_by_test_id("stProgress")).to_have_count(0)
    user.page.get_by_role("radio", name="Rounded").click()
    user.page.get_by_role("slider", name="Multiply every radius").press("End")
    user.page.get_by_role("tab", name="Variants").click()
    user.page.wait_for_url(lambda url: "tab=" in url and "multiplier=" in url)
    other = elsewhere(user, visit)
    expect(other.page.get_by_role("tab", selected=True)).to_have_text("All variants")
    expect(other.page.get_by_text("radii: the paper's rounding")).to_have_count(2)
    expect(other.page.locator(".pm-say-lead")).to_contain_text("fairness is free")
    assert other.query() == user.query()
    assert other.shared().instance == load_sample("own-pair")


def test_the_challenges_own_instance(visit):
    user = visit("challenge?goal=radius")
    user.drag(user.spot("Birch"), user.pixel(83, 10))
    user.choose("Goal", FACTORS["cost"])
    user.page.wait_for_url(lambda url: "goal=cost" in url)
    other = elsewhere(user, visit)
    assert other.js("p.scene.name") == load_sample("challenge-start").name
    assert other.js("p.scene.clients.x") == user.js("p.scene.clients.x")
    expect(other.page.get_by_text("push the cost over the LP value")).to_be_visible()
    other.go("Step through")
    assert other.shared().instance == load_sample("lake-villages")


def test_a_sample_with_a_variant_and_a_step_framed_by_a_course_page(visit, server):
    framing = "embed=true&embed_options=dark_theme&embed_options=show_padding"
    user = visit(f"?sample=one-radius&variant=tight&epsilon=0.35&step=balls.1&{framing}")
    user.expect_step("balls-core")
    expect(user.menu("Epsilon")).to_have_value("ε = 0.35")
    user.tool("Forward")
    shared = user.shared()
    assert (shared.variant.name, shared.variant.epsilon, shared.step) == ("tight", 0.35, "balls.2")
    assert user.page.url.endswith(framing)
    assert user.js("p.dark")

    frames = [f"{server.url}/?sample={name}&step=half.0&embed=true" for name in FRAMED]
    page = "".join(f'<iframe src="{url}" width="1200" height="360"></iframe>' for url in frames)
    user.page.route("**/course", lambda route: route.fulfill(content_type="text/html", body=page))
    user.page.goto(f"{server.url}/course")
    for place, name in enumerate(FRAMED):
        player = user.page.frame_locator("iframe").nth(place).locator(".pm-player")
        expect(player).to_have_attribute("data-kind", "half-vertex")
        assert player.evaluate("root => root.player.scene.name") == load_sample(name).name


STRICT_HISTORY = """() => {
  window.changes = [];
  for (const name of ['replaceState', 'pushState']) {
    const usual = history[name].bind(history);
    history[name] = (...given) => {
      if (window.refusing) throw new DOMException('Too many', 'SecurityError');
      changes.push(performance.now());
      usual(...given);
    };
  }
}"""
# Drawing is switched off, so that the steps come faster than the rate limit on any machine.
HURRIED_STEPS = """(async () => {
  p.draw = () => {};
  for (let k = 0; k < 120; k++) await new Promise(done => setTimeout(done, 0, p.go(k % 5)));
  delete p.draw;
  p.go(Infinity);
})()"""


def test_the_address_changes_slowly_enough_for_safari_and_a_refusal_loses_nothing(visit):
    user = visit("?sample=own-pair")
    user.settle()
    user.page.evaluate(STRICT_HISTORY)
    user.js(HURRIED_STEPS)
    assert user.shared().step == "result.0"
    times = user.page.evaluate("changes")
    # Within this burst and rate, 30 seconds hold at most 91 changes.
    assert len(times) <= 16 + (times[-1] - times[0]) / 400

    user.page.evaluate("refusing = true")
    user.click("Mill")
    user.fill("Cost", 77)
    user.tool("Balls")
    user.until("p.root.dataset.pending === '0'")
    assert "step=result.0" in user.page.url
    user.reload()
    user.expect_step("balls-cell")
    assert 77 in user.shared().instance.costs

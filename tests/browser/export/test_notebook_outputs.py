"""Runs on a page that holds them as a notebook does, and their figures as Plotly draws them."""

import html
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from plotly.offline import get_plotlyjs

from pmatmed.explain.scene.build import run_scene
from pmatmed.geo.projection import Projection
from tests.support.browser.profiles import new_profile
from tests.support.documents import NASTY, sample, solved

HOST = Path(__file__).with_name("notebook_host.html").read_text(encoding="utf-8")


@pytest.fixture
def page(browser):
    profile, faults = new_profile(browser, offline=True), []
    page = profile.new_page()
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
    yield page
    profile.close()
    assert faults == []


def open_notebook(page, folder, *outputs):
    cells = "".join(f'<section tabindex="-1">{output}</section>' for output in outputs)
    (folder / "notebook.html").write_text(HOST + cells, encoding="utf-8")
    page.goto((folder / "notebook.html").as_uri())


def test_players_share_a_page_and_leave_the_notebook_its_keys_wheel_and_theme(page, tmp_path):
    output = solved(sample(3))._repr_html_()
    # Colab gives each output a frame of its own; this one may not even see its parent.
    sandboxed = (
        f'<iframe sandbox="allow-scripts" height="640" srcdoc="{html.escape(output)}"></iframe>'
    )
    open_notebook(page, tmp_path, output, solved(sample(19), "shrink")._repr_html_(), sandboxed)
    first, second, sandbox = (page.locator("iframe").nth(k).content_frame for k in range(3))
    players = first, second, sandbox.locator("iframe").content_frame

    def at_steps(*numbers):
        for player, number in zip(players, numbers, strict=True):
            expect(player.locator(".pm-count")).to_contain_text(f"{number} /")

    def press(*keys):
        """Press the keys, and return those that reached the notebook."""
        for key in keys:
            page.keyboard.press(key)
        return page.evaluate("pressed.splice(0)")

    at_steps(1, 1, 1)
    expect(page.locator("pre").first).to_be_hidden()
    assert press("ArrowRight", "d") == ["ArrowRight", "d"]
    first.get_by_role("button", name="Forward").click()
    assert press("ArrowRight", "d", "]", "Escape") == []
    at_steps(3, 1, 1)
    assert press("Escape", "ArrowRight") == ["Escape", "ArrowRight"]
    second.get_by_role("button", name="Forward").click()
    assert press("Shift+Enter") == ["Enter"]
    assert page.evaluate("document.activeElement === document.querySelectorAll('section')[1]")
    players[2].get_by_role("button", name="Forward").click()
    assert press("ArrowRight", "ArrowRight") == []
    at_steps(3, 2, 4)

    page.evaluate("document.body.className = 'dark'")
    expect(first.locator(".pm-dark")).to_be_visible()
    page.evaluate("scrollTo(0, 0)")
    first.locator(".pm-surface").hover()
    page.mouse.wheel(0, 100)
    page.wait_for_function("scrollY === 100")
    assert not first.locator(".pm-player").evaluate("root => root.player.view.steered")

    first.get_by_role("button", name="Present").click()
    page.wait_for_function("document.fullscreenElement")
    page.evaluate("document.exitFullscreen()")
    expect(first.locator(".pm-presenting")).to_have_count(0)
    with page.expect_download() as saving:
        first.get_by_role("button", name="SVG").click()
    assert ">Island</text>" in saving.value.path().read_text(encoding="utf-8")


def pixels(locator):
    return np.array(Image.open(io.BytesIO(locator.screenshot())).convert("RGB"), dtype=int)


def test_the_light_drawing_is_plotly_s_and_a_figure_s_squares_are_filled_truly(page, tmp_path):
    doc = sample(1)
    doc["clients"][0]["id"] = NASTY
    run = solved(doc)
    figure = run.figure("lp").update_layout(annotations=[{"visible": False}], overwrite=True)
    figure.update_traces(visible=False, selector={"mode": "lines"})
    drawn = figure.to_html(include_plotlyjs=False, full_html=False, div_id="figure")
    open_notebook(page, tmp_path, run._repr_html_(), f"<script>{get_plotlyjs()}</script>{drawn}")

    frame = page.locator("iframe").content_frame
    cities = solved(sample(15))
    scenes = {25: None, 2: run_scene(cities, Projection.of(cities.instance))}
    for step, scene in scenes.items():
        frame.locator(".pm-player").evaluate(
            """({player}, [step, scene]) => {
              player.plot.replaceChildren();
              if (scene) player.show(scene, {standalone: true, epoch: "another"});
              player.go(step);
            }""",
            [step, scene],
        )
        light = pixels(frame.locator(".pm-plot"))
        frame.locator(".pm-player").evaluate(
            """async ({player}) => {
              const {data, layout} = player.figure(false);
              const plot = parent.document.createElement("div");
              parent.document.body.append(plot);
              await parent.Plotly.react(plot, data, layout, {staticPlot: true});
              player.plot.replaceChildren(plot.querySelector("svg"));
            }"""
        )
        different = abs(light - pixels(frame.locator(".pm-plot"))).max(axis=2) > 64
        assert different.mean() < 0.0005 < (light.max(axis=2) < 128).mean()

    result, picture = run.to_dict()["lp"]["y"], pixels(page.locator("#figure"))
    layout = figure.layout
    (left, right), (_, top), margin = layout.xaxis.range, layout.yaxis.range, layout.margin
    scale = (layout.width - margin.l - margin.r) / (right - left)
    for site in doc["facilities"]:
        x, y = margin.l + (site["x"] - left) * scale, margin.t + (top - site["y"]) * scale
        column = picture[round(y) - 8 : round(y) + 8, round(x) + 5].min(axis=1) < 150
        level = np.clip(20 * result.get(site["id"], 0) - 2, 0, 16)
        assert column.sum() == pytest.approx(level, abs=1), site["id"]
        assert [*column] == sorted(column), "it fills from the floor"

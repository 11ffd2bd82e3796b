"""Times a step and an edit in Chromium, against a bare round trip of the same canvas."""

from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks import datasets
from benchmarks.report import table
from benchmarks.serving import PLAYER, launched, served
from benchmarks.student import own_instance
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.links import pack
from pmatmed.model.instance import Instance

_BARE = ("streamlit", "run", "benchmarks/bare_app.py", "--server.headless=true", "--server.port")
_REPEATS = 25
_STEP = "timed(() => dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'})))"


def _open_page(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.add_init_script(path=Path(__file__).with_name("timing.js"))
    page.goto(url)
    page.wait_for_selector(".pm-player[data-revision]")
    page.wait_for_timeout(1500)
    return page


def _median_ms(page: Page, script: str) -> float:
    times = []
    for _ in range(_REPEATS):
        times.append(page.evaluate(script))
        page.wait_for_timeout(700)
    return float(median(times))


def _median_drag_ms(page: Page) -> float:
    """The median time from pointer-up to the solved picture, with live solving switched off."""
    box, times = page.locator(".pm-surface").bounding_box(), []
    assert box
    for client in range(_REPEATS):
        place = ", ".join(f"{PLAYER}.scene.clients.{axis}[{client}]" for axis in "xy")
        x, y = page.evaluate(f"{PLAYER}.view.toScreen({place})")
        page.evaluate(f"{PLAYER}.options.live = false")
        page.mouse.move(box["x"] + x, box["y"] + y)
        page.mouse.down()
        page.mouse.move(box["x"] + x + 6, box["y"] + y + 3)
        page.evaluate("timeNextRelease()")
        page.mouse.up()
        times.append(page.evaluate("window.taken"))
        page.wait_for_timeout(500)
    return float(median(times))


def measure(data: Path | None) -> None:
    with launched() as browser:
        with served(_BARE) as server:
            page = _open_page(browser, server.url)
            bare = _median_ms(page, f"timed(() => {PLAYER}.link.send({{type: 'ping'}}), true)")
            page.close()
        with served() as server:
            page = _open_page(browser, f"{server.url}/?i={pack(own_instance(0))}&step=filter.0")
            times = {"Bare round trip": bare, "A step": _median_ms(page, _STEP)}
            page.keyboard.press("4")
            page.wait_for_timeout(700)
            times["Pointer-up to solved picture"] = _median_drag_ms(page)
            if data:
                content = instance_text(Instance.from_dict(datasets.new_york(data))).encode()
                page.get_by_role("button", name="Files").click()
                upload = page.locator("input[type=file]").first
                upload.set_input_files(
                    {"name": "ny.json", "mimeType": "text/plain", "buffer": content}
                )
                page.wait_for_function(f"{PLAYER}.scene.clients.decided?.length > 2000")
                times["A step on 2,327 New York tracts"] = _median_ms(page, _STEP)
    rows = [[name, f"{ms:.0f} ms", f"{ms / bare:.2f}"] for name, ms in times.items()]
    table("The canvas, 40 clients and 15 facilities", ["Action", "Median", "Round trips"], rows)

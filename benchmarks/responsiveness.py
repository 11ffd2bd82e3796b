"""Times a first visit and a drag in Chromium, and weighs the exports. Checkouts take turns."""

import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from benchmarks.report import table
from benchmarks.serving import PLAYER, launched, served, served_from
from benchmarks.student import own_instance
from pmatmed.formats.links import pack
from pmatmed.model.wording import figure

_HELLO = ("streamlit", "run", "benchmarks/hello_app.py", "--server.headless=true", "--server.port")
_REPEATS, _DRAG_SECONDS = 7, 3
_SETTLING_SECONDS = 2
_PICTURE = ".pm-canvas :is(.pm-plot, .pm-stand-in) svg path"
# Resolves, once the element is painted, to the milliseconds since the visit began.
_PAINTED = """(selector) => new Promise((resolve) => {
  const look = () => requestAnimationFrame(
    document.querySelector(selector) ? () => setTimeout(() => resolve(performance.now())) : look);
  look();
})"""
# Counts the frames that show a scene other than the last frame's.
_COUNT_SCENES = f"""() => {{
  let last = {PLAYER}.scene;
  window.scenes = 0;
  const look = () => {{
    scenes += last !== (last = {PLAYER}.scene);
    requestAnimationFrame(look);
  }};
  look();
}}"""


def _first_picture_ms(browser: Browser, url: str, selector: str) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as empty_cache:
        page = empty_cache.new_page()
        page.goto(url, wait_until="commit")
        return float(page.evaluate(_PAINTED, selector))


def _pictures_a_second(browser: Browser, url: str, step: str, number: int) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.goto(f"{url}/?i={pack(own_instance(number))}&step={step}")
        page.wait_for_selector(".pm-plot svg path")
        page.wait_for_timeout(1000 * _SETTLING_SECONDS)
        box = page.locator(".pm-surface").bounding_box()
        assert box
        place = ", ".join(f"{PLAYER}.scene.clients.{axis}[0]" for axis in "xy")
        x, y = page.evaluate(f"{PLAYER}.view.toScreen({place})")
        page.mouse.move(x := box["x"] + x, y := box["y"] + y)
        page.mouse.down()
        page.evaluate(_COUNT_SCENES)
        start = time.perf_counter()
        while (elapsed := time.perf_counter() - start) < _DRAG_SECONDS:
            page.mouse.move(x + 5 + 6 * elapsed, y)
        return float(page.evaluate("scenes") / (time.perf_counter() - start))


def _export_megabytes(checkout: Path, command: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "out.html")
        subprocess.run(
            [sys.executable, "-m", "pmatmed", command, "lake-villages", "-o", str(file)],
            cwd=checkout,
            env=os.environ | {"PYTHONPATH": str(checkout)},
            check=True,
            capture_output=True,
        )
        return file.stat().st_size / 1e6


def measure(checkouts: Mapping[str, Path]) -> None:
    found: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    with ExitStack() as stack:
        browser, hello = stack.enter_context(launched()), stack.enter_context(served(_HELLO))
        urls = {name: stack.enter_context(served_from(at)).url for name, at in checkouts.items()}
        for name, url in urls.items():  # warm the servers
            _first_picture_ms(browser, url, _PICTURE)
            for command in ("export", "report"):
                size = _export_megabytes(checkouts[name], command)
                found[f"`pmatmed {command} lake-villages`, MB"][name].append(size)
        _first_picture_ms(browser, hello.url, ".hello")
        for number in range(_REPEATS):
            for name, url in urls.items():
                bare = _first_picture_ms(browser, hello.url, ".hello")
                first = _first_picture_ms(browser, url, _PICTURE)
                found["First picture, ms"][name].append(first)
                found["First picture, in bare Streamlit pages"][name].append(first / bare)
                for step in ("balls.2", "result.0"):
                    rate = _pictures_a_second(browser, url, step, number)
                    found[f"Solved pictures a second in a drag, at `{step}`"][name].append(rate)
    rows = [
        [what, *(figure(median(values[name])) for name in checkouts)]
        for what, values in found.items()
    ]
    table("One user", ["Measure", *checkouts], rows)

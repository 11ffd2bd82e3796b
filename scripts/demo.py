"""Remake the README's pictures from the running app.

python -m scripts.demo
"""

import io

from PIL import Image
from playwright.sync_api import Page

from benchmarks.serving import PLAYER, ROOT, launched, served

IMAGES = ROOT / "docs" / "images"
SIZE = (1024, 576)
# A kind of step, and which one of that kind.
TOUR = (
    *(("lp-open", 0), ("filter-pick", 2), ("filter-pick", 3), ("filter-done", 0)),
    *(("balls-cell", 3), ("balls-core", 3), ("balls-guarded", 3), ("balls-unit", 3)),
    *(("half-vertex", 0), ("half-facility", 0), ("integral-pick", -1), ("integral-open", -1)),
    ("rounded", 0),
)


def go(page: Page, kind: str, number: int) -> None:
    kinds = page.evaluate(f"{PLAYER}.scene.steps.map(step => step.kind)")
    page.evaluate(f"{PLAYER}.go({[at for at, own in enumerate(kinds) if own == kind][number]})")
    page.wait_for_timeout(600)


def shot(page: Page) -> Image.Image:
    return (
        Image.open(io.BytesIO(page.screenshot()))
        .convert("RGB")
        .resize(SIZE, Image.Resampling.LANCZOS)
    )


def drag(page: Page, facility: str) -> list[Image.Image]:
    """Move a facility, so that the sets change around it."""
    points, box = (
        page.evaluate(f"{PLAYER}.scene.facilities"),
        page.locator(".pm-surface").bounding_box(),
    )
    assert box
    at = points["id"].index(facility)
    x, y = page.evaluate(f"{PLAYER}.view.toScreen({points['x'][at]}, {points['y'][at]})")
    page.mouse.move(box["x"] + x, box["y"] + y)
    page.mouse.down()
    frames = []
    for moved in range(6, 66, 6):
        page.mouse.move(box["x"] + x - moved, box["y"] + y + moved / 3)
        page.wait_for_timeout(900)
        frames.append(shot(page))
    page.mouse.up()
    return frames


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with served() as server, launched() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        page.wait_for_selector(".pm-player[data-kind]")
        stills = []
        for kind, number in TOUR:
            go(page, kind, number)
            stills.append(shot(page))
        go(page, "balls-guarded", 0)
        moving = drag(page, "Lodge")
        pauses = [1500] * len(stills) + [900] + [160] * (len(moving) - 2) + [1200]
        first, *rest = stills + moving
        first.save(
            IMAGES / "demo.webp", save_all=True, append_images=rest, duration=pauses, quality=82
        )

        page.goto(f"{server.url}/?sample=thirds-to-halves&step=half.0")
        for name in ("Look inside Q", "Walk to a corner"):
            page.get_by_role("button", name=name).click()
        page.mouse.move(0, 0)
        page.screenshot(path=IMAGES / "walk.png")

        page.goto(f"{server.url}/tradeoffs?sample=us-cities")
        page.wait_for_selector(".pm-bare[data-kind]")
        page.wait_for_timeout(4000)
        page.screenshot(path=IMAGES / "tradeoffs.png")


if __name__ == "__main__":
    main()

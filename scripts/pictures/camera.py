"""A browser tab that acts as a user would, and takes screenshots."""

import io
from typing import Any

from PIL import Image
from playwright.sync_api import Page

from benchmarks.serving import PLAYER, ROOT

IMAGES = ROOT / "docs" / "images"
_SETTLED = """() => document.documentElement.dataset.saved === 'true'
  && [...document.querySelectorAll('.pm-player')].every(
    ({player: p}) => p.scene && p.root.dataset.pending === '0'
      && (p.editor.drag ? !p.link.previews.isFetching : p.root.dataset.renderer === 'plotly')
      && !p.options.progress && !p.frame)"""


class Camera:
    def __init__(self, page: Page, url: str) -> None:
        self.page, self.url = page, url

    def open(self, address: str) -> None:
        self.page.goto(self.url + address)
        self.page.wait_for_selector(".pm-player[data-kind]")

    def settle(self) -> None:
        """Wait until the server has answered every action and all animation has ended."""
        self.page.wait_for_timeout(300)
        self.page.wait_for_function(_SETTLED)

    def player(self, expression: str) -> Any:
        return self.page.evaluate(f"{PLAYER}.{expression}")

    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name).last.click()
        self.settle()

    def fill(self, label: str, value: float) -> None:
        field = self.page.get_by_label(label, exact=True).filter(visible=True)
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def go(self, kind: str, number: int = 0) -> None:
        """Go to a step, given its kind and its position among the steps of that kind."""
        kinds = self.player("scene.steps.map(step => step.kind)")
        self.player(f"go({[at for at, own in enumerate(kinds) if own == kind][number]})")

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        """Where a point of the instance's plane is on the page."""
        box = self.page.locator(".pm-surface").bounding_box()
        assert box
        left, top = self.player(f"view.toScreen({x}, {y})")
        return box["x"] + left, box["y"] + top

    def screenshot(self, **options: Any) -> Image.Image:
        self.settle()
        return Image.open(io.BytesIO(self.page.screenshot(**options))).convert("RGB")

    def save(self, name: str, **options: Any) -> None:
        """Save a screenshot, with the pointer out of the way."""
        self.page.mouse.move(0, 0)
        save_image(self.screenshot(**options), name)


def save_image(image: Image.Image, name: str) -> None:
    image.save(IMAGES / f"{name}.webp", quality=85, method=6)

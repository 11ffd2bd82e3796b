"""A page, with the things that a user does to it."""

import json
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from benchmarks.serving import PLAYER
from pmatmed.formats.links import pack, read_link
from pmatmed.model.instance import read_draft

TOOLBARS = {
    "Step through": "main",
    "Lessons": "lessons",
    "Trade-offs": "tradeoffs",
    "Side by side": "side-by-side",
    "Challenge": "challenge",
}
# An export has no #root, and never uses Plotly.
DRAWN = """.pm-player[data-renderer=plotly], body:not(:has(#root)) .pm-player[data-kind],
  .pm-say-note, .pm-say-error"""
SETTLED = """() => document.documentElement.dataset.saved === 'true'
  && [...document.querySelectorAll('.pm-player')].every(
    ({player: p}) => p.scene && p.root.dataset.pending === '0' && !p.options.progress)"""


def link(doc, step="instance.0", variant="radius"):
    return f"?i={pack(read_draft(doc))}&variant={variant}&step={step}"


class Visitor:
    def __init__(self, page):
        self.page, self.faults = page, []
        self.panel, self.player = page.locator(".pm-panel").first, page.locator(".pm-player").first
        page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
        page.on("request", self._check_request)
        page.add_init_script(path=Path(__file__).with_name("wire.js"))

    def _check_request(self, request):
        address = urlsplit(request.url)
        outside = address.scheme.startswith("http") and address.hostname != "127.0.0.1"
        if outside or address.path.endswith("/b"):  # the image of a name read as Markdown
            self.faults.append(f"asked for {request.url}")

    def open(self, url):
        self.page.goto(url)
        self.page.wait_for_selector(DRAWN)
        return self

    def js(self, expression):
        """Evaluate with `p` as the player."""
        return self.page.evaluate(f"(p => {expression})({PLAYER})")

    def until(self, expression):
        self.page.wait_for_function(
            f"() => (p => p?.scene && ({expression}))(document.querySelector('.pm-player')?.player)"
        )

    def settle(self):
        """Wait until all that was done is answered, shown, and saved in the browser."""
        self.page.wait_for_function(SETTLED)

    @contextmanager
    def unanswered(self):
        """The server's answers are held back until the block ends."""
        self.page.evaluate("wire.hold()")
        yield
        self.page.evaluate("wire.release()")

    def set_clock(self, milliseconds):
        """Freeze the page's clock, which times answers, that long after it was first frozen."""
        self.page.evaluate(f"wire.setClock({milliseconds})")

    def reload(self):
        self.page.reload()
        self.page.wait_for_selector(DRAWN)

    def query(self):
        self.settle()
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def keyed(self, key):
        """Until a run ends, Streamlit keeps a hidden copy of each element that it replaced."""
        return self.page.locator(f".st-key-{key}:not([data-retained])")

    def menu(self, label):
        return self.page.get_by_role("combobox", name=label)

    def press(self, name, **options):
        self.page.get_by_role("button", name=name, **options).last.click()

    def tool(self, name):
        self.player.get_by_role("button", name=name, exact=True).click()

    def choose(self, label, option):
        self.menu(label).click()
        self.page.get_by_role("option", name=option).filter(visible=True).first.click()

    def go(self, page):
        self.page.get_by_role("link", name=page, exact=True).click()
        self.expect_page(page)

    def expect_page(self, page):
        expect(self.page.locator(f".st-key-toolbar-{TOOLBARS[page]}")).to_be_visible()
        self.page.wait_for_selector(DRAWN)

    def editor(self, part):
        self.press("Edit")
        self.page.locator(".st-key-part").get_by_text(part).click()

    def fill(self, label, value):
        box = self.page.get_by_label(label, exact=True).filter(visible=True)
        box.fill(str(value))
        box.press("Enter")

    def pixel(self, x, y):
        box = self.page.locator(".pm-surface").first.bounding_box()
        left, top = self.js(f"p.view.toScreen({x}, {y})")
        return box["x"] + left, box["y"] + top

    def spot(self, name):
        kind = "clients" if name in self.js("p.scene.clients.id") else "facilities"
        at = self.js(f"p.scene.{kind}.id.indexOf({json.dumps(name)})")
        return self.pixel(*self.js(f"[p.scene.{kind}.x[{at}], p.scene.{kind}.y[{at}]]"))

    def click(self, name):
        self.page.mouse.click(*self.spot(name))

    def double_click(self, x, y):
        """As on a busy machine, the page gets the press before it has drawn the mouse's arrival."""
        device = self.page.context.new_cdp_session(self.page)
        for count in (1, 2):
            for kind in ("mousePressed", "mouseReleased"):
                press = {"type": kind, "x": x, "y": y, "button": "left", "clickCount": count}
                device.send("Input.dispatchMouseEvent", press)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()

    def shared(self):
        """What the address bar holds, once the page has caught up."""
        return read_link(self.query())

    def document(self):
        return self.shared().instance.to_dict()

    def expect_step(self, kind):
        expect(self.player).to_have_attribute("data-kind", kind)

    def upload(self, role, name, content):
        file = {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
        self.page.locator(f".st-key-{role} input[type=file]").set_input_files(file)

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return started.value.path().read_bytes()

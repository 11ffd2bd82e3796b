"""What a user does, in terms of the three things that WebDriver and WebDriver BiDi both offer."""

import json
import os
import signal
import socket
import subprocess
import time
from abc import ABC, abstractmethod
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

PATIENCE = 60
WIDTH, HEIGHT = 1366, 768
_WATCH = (Path(__file__).parent / "faults.js").read_text(encoding="utf-8")


class Remote(ABC):
    @abstractmethod
    def new_tab(self, url):
        """Open `url` in a new tab, which the other methods then mean."""

    @abstractmethod
    def evaluate(self, expression):
        """The value of an expression that gives a string."""

    @abstractmethod
    def perform(self, source):
        """Carry out one source of W3C input actions."""

    def open(self, url):
        self.new_tab(url)
        self.evaluate(f"(() => {{ {_WATCH}; return ''; }})()")
        self.until("p.root.dataset.kind")

    def js(self, expression):
        """Evaluate with `p` as the player."""
        call = f"(p => {expression})(document.querySelector('.pm-player')?.player)"
        return json.loads(self.evaluate(f"JSON.stringify({call} ?? null)"))

    def until(self, expression):
        wait(
            lambda: self.js(f"Boolean(p?.scene && ({expression}))"),
            lambda: f"{expression}; the page has {self.js('[faults, document.body.innerText]')}",
        )

    def key(self, value):
        actions = [{"type": kind, "value": value} for kind in ("keyDown", "keyUp")]
        self.perform({"type": "key", "id": "keys", "actions": actions})

    def drag(self, *pixels):
        """Press the mouse at the first pixel, and release it at the last."""
        first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in pixels)
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self.perform({"type": "pointer", "id": "mouse", "actions": [first, down, *rest, up]})

    def box(self, selector):
        return self.js(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect()")

    def tool(self, name):
        box = self.box(f'.pm-player button[aria-label="{name}"]')
        self.drag((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))


def wait(condition, explain):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Never came true: {explain()}"
        time.sleep(0.1)
    return value


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} was not found")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, home):
    """Run `command`, with all its files in `home`, until the block ends; its children end too."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    with (log := home / "log").open("w") as output:
        process = subprocess.Popen(
            command,
            env=inherited | {"HOME": str(home), "TMPDIR": str(home)},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )

    def answers():
        assert process.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait(answers, log.read_text)
        yield
    finally:
        with suppress(ProcessLookupError):
            if os.name == "posix":
                os.killpg(process.pid, signal.SIGTERM)
            process.terminate()
        process.wait()

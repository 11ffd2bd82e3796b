"""A server on loopback and a browser to visit it, for benchmarks, tests and scripts."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
APP = ("pmatmed", "app", "--headless", "--port")
PLAYER = "document.querySelector('.pm-player').player"
"""JavaScript for the page's first player."""

_BROWSERS = (
    "chromium-headless-shell",  # the same engine, without the cost of a window's own interface
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Google\Chrome\Application\chrome.exe",
)


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


def find_browser() -> str | None:
    """Chromium or Chrome: the one that PMATMED_BROWSER names, or else one in a usual place."""
    names = (os.environ.get("PMATMED_BROWSER", ""), *_BROWSERS)
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launched(*flags: str) -> Iterator[Browser]:
    if (path := find_browser()) is None:
        raise SystemExit("No Chromium or Chrome was found; set PMATMED_BROWSER.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic", *flags]
        )


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def served(
    command: Sequence[str] = APP, folder: Path = ROOT, environment: Mapping[str, str] | None = None
) -> Iterator[Server]:
    """Run `python -m COMMAND PORT` until the block ends."""
    port = free_port()
    with (
        tempfile.TemporaryDirectory() as scratch,
        (log := Path(scratch, "log")).open("w") as output,
    ):
        process = subprocess.Popen(
            [sys.executable, "-m", *command, str(port)],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(ROOT), **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
        try:
            wait_for_port(port, process, log)
            yield Server(f"http://127.0.0.1:{port}", process.pid, log)
        finally:
            process.kill()
            process.wait()


def served_from(checkout: Path) -> AbstractContextManager[Server]:
    """The app of any checkout of pmatmed."""
    return served(APP, checkout, {"PYTHONPATH": str(checkout)})


def wait_for_port(port: int, process: "subprocess.Popen[bytes]", log: Path) -> None:
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        if process.poll() is not None:
            break
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")

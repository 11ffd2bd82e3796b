"""Firefox speaks WebDriver BiDi itself, so it needs no geckodriver."""

import json
import shutil
from contextlib import contextmanager
from itertools import count

from websockets.sync.client import connect

from tests.support.browser.other_engines.remote import (
    HEIGHT,
    PATIENCE,
    WIDTH,
    Remote,
    free_port,
    listening,
    missing,
)

_PROGRAMS = ("firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")


class Firefox(Remote):
    def __init__(self, connection):
        self._connection, self._numbers, self._tab = connection, count(), None
        self._call("session.new", capabilities={})

    def _call(self, method, **params):
        self._connection.send(
            json.dumps({"id": next(self._numbers), "method": method, "params": params})
        )
        # We subscribe to no events, so the next message is the answer.
        answer = json.loads(self._connection.recv(PATIENCE))
        assert answer["type"] == "success", answer
        return answer["result"]

    def new_tab(self, url):
        tab = self._tab = self._call("browsingContext.create", type="tab")["context"]
        size = {"width": WIDTH, "height": HEIGHT}
        self._call("browsingContext.setViewport", context=tab, viewport=size)
        self._call("browsingContext.navigate", context=tab, url=url, wait="interactive")

    def evaluate(self, expression):
        target = {"context": self._tab}
        done = self._call(
            "script.evaluate", expression=expression, target=target, awaitPromise=False
        )
        assert done["type"] == "success", done
        return done["result"]["value"]

    def perform(self, source):
        self._call("input.performActions", context=self._tab, actions=[source])


@contextmanager
def firefox(home):
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None) or missing("Firefox")
    # The tests need no host names, and without them Firefox cannot call its maker.
    (home / "user.js").write_text('user_pref("network.dns.disabled", true);\n')
    port = free_port()
    command = [program, "--headless", "--no-remote", "--profile", home]
    with (
        listening([*command, f"--remote-debugging-port={port}"], port, home),
        connect(
            f"ws://127.0.0.1:{port}/session", proxy=None, max_size=None, open_timeout=PATIENCE
        ) as connection,
    ):
        yield Firefox(connection)

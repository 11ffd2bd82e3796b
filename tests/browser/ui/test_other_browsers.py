"""One short visit in Firefox and in WebKit. All else is tested in Chromium."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from selenium.webdriver import Keys

from pmatmed.cli import main
from pmatmed.formats.links import read_link
from pmatmed.formats.samples import load_sample
from tests.support.browser.other_engines.firefox import firefox
from tests.support.browser.other_engines.remote import wait
from tests.support.browser.other_engines.webkit import webkit

SAMPLE = "lake-villages"
PLACE = "p.scene.clients.place[0]"


def expect_a_whole_picture(user, kind):
    user.until(f"p.root.dataset.kind === '{kind}'")
    user.until("[...p.plot.querySelectorAll('path')].some(s => s.getBBox().width > 200)")
    canvas, panel, bottom = map(user.box, (".pm-canvas", ".pm-panel", ".pm-bottom"))
    assert canvas["height"] > 300
    assert canvas["right"] <= panel["left"] < panel["right"] <= user.js("innerWidth")
    assert bottom["bottom"] <= user.js("innerHeight")
    assert user.js("faults") == []


def first_client_in(address):
    query = dict(parse_qsl(urlsplit(address).query))
    client = "i" in query and read_link(query).instance.clients[0]
    return client and [client.x, client.y]


@pytest.mark.parametrize("launch", [firefox, webkit])
def test_load_step_drag_undo_a_link_and_the_offline_export(launch, server, tmp_path):
    client = load_sample(SAMPLE).clients[0]
    with launch(tmp_path) as user:
        user.open(f"{server.url}/?sample={SAMPLE}")
        expect_a_whole_picture(user, "instance")

        user.tool("Forward")
        expect_a_whole_picture(user, "lp-open")
        user.key(Keys.ARROW_RIGHT)
        expect_a_whole_picture(user, "lp-serve")

        surface = user.box(".pm-surface")
        left, top = user.js(f"p.view.toScreen({client.x}, {client.y})")
        x, y = surface["x"] + left, surface["y"] + top
        aim, pixel = user.js(f"[p.view.toPlane({left + 24}, {top + 12}), 1 / p.view.scale]")
        user.drag((x, y), (x + 12, y + 6), (x + 24, y + 12))
        user.until(f"Math.hypot({PLACE}[0] - {aim[0]}, {PLACE}[1] - {aim[1]}) < {3 * pixel}")
        moved = user.js(PLACE)
        address = wait(
            lambda: first_client_in(href := user.js("location.href")) == moved and href,
            lambda: "the address holds the edit",
        )

        user.tool("Undo")
        user.until(f"{PLACE}[0] === {client.x} && {PLACE}[1] === {client.y}")
        expect_a_whole_picture(user, "lp-serve")

        user.open(address)
        expect_a_whole_picture(user, "lp-serve")
        assert user.js(PLACE) == moved

        assert main(["export", SAMPLE, "-o", str(tmp_path / "walk.html")]) == 0
        user.open((tmp_path / "walk.html").as_uri())
        user.tool("Last step")
        expect_a_whole_picture(user, "rounded")

"""The map in the browser: what lies above what, a backdrop file, and street tiles from a mock."""

import io
import json
import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser.visitor import link
from tests.support.documents import document

TOWNS = [(-71.413, 41.824), (-71.313, 41.49), (-71.827, 41.378)]
# Lets the test read the tiles' canvas back.
READABLE = """window.Image = class extends Image {
  constructor() { super(); this.crossOrigin = "anonymous"; } }; 0"""


class TileHandler(BaseHTTPRequestHandler):
    """A pixel's red and green are its place in the tile, and its blue tells which tile that is."""

    def do_GET(self):
        self.server.asked.append((self.path, self.headers["Referer"]))
        folder, *numbers = self.path.removesuffix(".png").split("/")[1:]
        if folder != "tiles":
            return self.send_error(404)
        _, x, y = map(int, numbers)
        pixels = np.dstack([*np.meshgrid(range(256), range(256)), np.full((256, 256), blue(x, y))])
        Image.fromarray(pixels.astype(np.uint8)).save(png := io.BytesIO(), "png")
        self.send_response(200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        self.wfile.write(png.getvalue())

    def log_message(self, *_):
        pass


def blue(x, y):
    return x % 16 * 16 + y % 16


@pytest.fixture
def tiles():
    with ThreadingHTTPServer(("127.0.0.1", 0), TileHandler) as mock:
        mock.asked, mock.url = [], f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        yield mock
        mock.shutdown()


def show_streets(user, template, credit):
    user.tool("Street map")
    dialog = user.page.get_by_role("dialog", name="Street map")
    dialog.get_by_label("Address of the tiles").fill(template)
    dialog.get_by_label("Attribution").fill(credit)
    user.tool("Show streets")
    return dialog


def test_street_tiles_are_asked_for_and_lie_where_the_points_do(visit, tiles, server):
    user = visit(link(document(TOWNS, TOWNS, metric="haversine")))
    plot, credit = user.page.locator(".pm-plot"), user.page.locator(".pm-attribution")
    expect(plot).to_contain_text("Natural Earth")
    user.page.evaluate(READABLE)
    dialog = show_streets(user, f"{tiles.url}/tiles/{{z}}/{{x}}.png", "Mock")
    expect(dialog.get_by_role("alert")).to_have_text("The address has no {y}.")
    expect(dialog).to_contain_text(f"from 127.0.0.1:{tiles.server_port}, which so learns your IP")
    user.tool("Cancel")
    assert tiles.asked == []

    show_streets(user, f"{tiles.url}/tiles/{{z}}/{{x}}/{{y}}.png", "© <b>Mock</b>")
    expect(credit).to_have_text("© <b>Mock</b>")
    user.until("[...p.streets.tiles.kept.values()].every(t => t.state === 'loaded') && !p.frame")
    expect(plot).not_to_contain_text("Natural Earth")
    (zoom,) = {int(path.split("/")[2]) for path, _ in tiles.asked}
    assert len(tiles.asked) < 40
    assert {referrer for _, referrer in tiles.asked} == {f"{server.url}/"}
    for at, (longitude, latitude) in enumerate(TOWNS):
        x = (longitude + 180) / 360 * 2**zoom
        y = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * 2**zoom
        spot = f"p.view.toScreen(p.scene.clients.x[{at}], p.scene.clients.y[{at}])"
        seen = user.js(f"[...p.streets.canvas.getContext('2d').getImageData(...{spot}, 1, 1).data]")
        assert seen[:3] == pytest.approx([x % 1 * 256, y % 1 * 256, blue(int(x), int(y))], abs=3)
    assert "tiles" not in user.page.url
    assert b"Natural Earth" in user.download("SVG")

    show_streets(user, f"{tiles.url}/tiles/{{z}}/{{x}}/{{y}}.png", "© OpenStreetMap contributors")
    copyright_page = credit.get_by_role("link", name="OpenStreetMap")
    expect(copyright_page).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    copyright_page.click(trial=True)

    show_streets(user, f"{tiles.url}/gone/{{z}}/{{x}}/{{y}}.png", "Mock")
    expect(credit).to_contain_text("No tiles came from 127.0.0.1")
    expect(plot).to_contain_text("Natural Earth")
    user.tool("Street map")
    user.tool("Turn off")
    expect(credit).to_be_hidden()
    assert json.loads(user.page.evaluate("localStorage['pmatmed-streets']"))["on"] is False


def test_the_broad_street_pump_shows_and_files_bring_a_unit_and_a_backdrop(visit):
    user = visit("?sample=soho-pumps")
    expect(user.page.locator(".pm-plot")).to_contain_text("pump 9")
    x, y = user.spot("pump 9")
    inside = user.page.screenshot(clip={"x": x - 5, "y": y - 5, "width": 10, "height": 10})
    assert np.asarray(Image.open(io.BytesIO(inside)).convert("L")).min() > 200

    user.press("Files")
    user.upload("upload-clients", "t.csv", "id,lon,lat\nA,-0.14,51.51\nB,-0.12,51.52\n")
    dialog = user.page.get_by_role("dialog")
    dialog.get_by_text("More options").click()
    dialog.get_by_label("Unit", exact=True).fill("metres")
    user.page.keyboard.press("Enter")
    expect(dialog).to_contain_text("Lengths and radii are in m")
    street = {"type": "LineString", "coordinates": [[-0.14, 51.51], [-0.12, 51.52]]}
    user.upload("upload-backdrop", "s.geojson", json.dumps({"type": "Feature", "geometry": street}))
    expect(dialog).to_contain_text("a backdrop of 1 line")
    user.page.locator(".st-key-import-open button").click()
    user.until("p.scene.ruler === 'm' && p.scene.backdrop.features.length === 1")
    user.press("Files")
    user.press("Remove the backdrop")
    user.until("!p.scene.backdrop.features.length")

"""Two replicas behind deploy/Caddyfile, under a base path, all on loopback."""

import json
import os
import shutil
import subprocess
from contextlib import ExitStack
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from benchmarks.serving import free_port, served, wait_for_port
from benchmarks.student import Student, connection, own_instance
from tests.support.documents import case
from tests.support.paths import ROOT

BASE = "class/room"
SETTINGS = {
    "STREAMLIT_SERVER_BASE_URL_PATH": BASE,
    "STREAMLIT_SERVER_COOKIE_SECRET": "the same for both",
    "PMATMED_WORKERS": "2",
}


@pytest.fixture
def deployed(tmp_path):
    """The proxy's URL, and the replicas."""
    if not shutil.which("caddy"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Caddy is not installed")
    with ExitStack() as stack:
        replicas = [stack.enter_context(served(environment=SETTINGS)) for _ in range(2)]
        variables = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path)) | {
            "PMATMED_SITE": f"http://:{(port := free_port())}",
            "PMATMED_REPLICAS": " ".join(urlsplit(replica.url).netloc for replica in replicas),
        }
        command = [shutil.which("caddy"), "run", "--config", ROOT / "deploy" / "Caddyfile"]
        output = stack.enter_context((log := tmp_path / "caddy.log").open("w"))
        proxy = stack.enter_context(subprocess.Popen(command, env=variables, stderr=output))
        stack.callback(proxy.kill)
        wait_for_port(port, proxy, log)
        yield f"http://127.0.0.1:{port}", replicas
        assert not any("Traceback" in replica.log.read_text() for replica in replicas)


def new_cookie(url):
    link = HTTPConnection(urlsplit(url).netloc)
    link.request("GET", f"/{BASE}/")
    cookies = link.getresponse().headers.get_all("Set-Cookie")
    return next(text.partition(";")[0] for text in cookies if text.startswith("pmatmed_replica"))


def replica_with(asked, replicas):
    """The replica that holds a tab's session: the only one that takes its request for a preview."""

    def knows(replica):
        link = HTTPConnection(urlsplit(replica.url).netloc)
        link.request("POST", f"/{BASE}/pmatmed/preview", json.dumps(asked))
        return link.getresponse().status != 409

    (found,) = filter(knows, replicas)
    return found


def test_a_class_spreads_out_and_outlives_a_replica(deployed, visit):
    url, replicas = deployed
    # All thirty come from one address. The odds that they get one replica by chance are 2 in 10⁹.
    cookies, homes = {new_cookie(url) for _ in range(30)}, set()
    for cookie in cookies:
        with connection(f"{url}/{BASE}", cookie) as socket:
            student = Student(f"{url}/{BASE}", socket, own_instance(0))
            homes.add(replica_with(student.preview_request({}), replicas))
    assert homes == {*replicas}

    user = visit(f"{BASE}/", url=url)
    user.press("Files")
    user.upload("upload-clients", "mine.json", json.dumps(case("own-pair") | {"name": "Mine"}))
    user.until("p.scene.name === 'Mine'")
    first, second = user.js("p.scene.clients.id")[:2]
    with user.page.expect_response("**/preview") as preview:
        user.page.mouse.move(*(start := user.spot(first)))
        user.page.mouse.down()
        user.page.mouse.move(start[0] + 9, start[1])
    assert preview.value.status == 200
    user.page.mouse.up()
    once = user.document()

    # The replica is stopped, so that the next edit is on its way there when it is killed.
    asked = preview.value.request.post_data_json | {"revision": user.js("p.link.shown.revision")}
    (home := psutil.Process(replica_with(asked, replicas).pid)).suspend()
    user.click(second)
    user.fill("Demand", 77)
    user.until("p.link.pending.length")
    home.kill()
    user.until("p.scene.clients.demand[1] === 77")
    user.press("Share")
    saved = json.loads(user.download("Instance (JSON)"))
    assert saved["clients"] == [
        once["clients"][0],
        once["clients"][1] | {"demand": 77},
        *once["clients"][2:],
    ]
    user.page.keyboard.press("Escape")
    user.tool("Undo")
    assert user.document() == once
    user.press("Files")
    user.upload("upload-clients", "next.json", json.dumps(case("own-pair") | {"name": "Next"}))
    user.until("p.scene.name === 'Next'")

"""The web server, started as `streamlit run app.py`: its routes, its guards and its end."""

import gzip
import json
import logging
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from starlette.websockets import WebSocketDisconnected
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.serving import served
from benchmarks.student import Student, connection, own_instance
from pmatmed.cli import main
from pmatmed.player.bundle import bundle
from pmatmed.ui.server.application import is_not_a_closed_tab
from pmatmed.ui.server.assets import folder_names
from tests.support.jobs import wait_until_gone

# Python imports this in every process of the server. It turns a look-up of the machine's address
# into a line of the log.
NO_LOOKUPS = """
import sys

if "streamlit" in sys.orig_argv:
    from streamlit import net_util

    net_util.get_external_ip = net_util.get_internal_ip = lambda: print("LOOKED UP", flush=True)
"""
STREAMLIT = ("streamlit", "run", "app.py", "--server.headless=true", "--server.port")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("site")).joinpath("sitecustomize.py").write_text(NO_LOOKUPS)
    environment = {
        "PYTHONPATH": str(folder),
        "STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS": "https://course.invalid",
    }
    with served(STREAMLIT, environment=environment) as running:
        yield running
        assert "Traceback" not in (log := running.log.read_text())
        assert "LOOKED UP" not in log
        assert f"pmatmed is at {running.url}/" in log


def request(server, path, body=None, **headers):
    link = HTTPConnection(urlsplit(server.url).netloc)
    link.request("GET" if body is None else "POST", path, body, headers)
    response = link.getresponse()
    return response, response.read()


def test_a_foreign_page_is_refused_with_no_look_up_of_this_machine(server):
    address = f"{server.url.replace('http', 'ws')}/_stcore/stream"
    for origin in ("https://elsewhere.invalid", "null", "http://["):
        with pytest.raises(InvalidStatus, match="403"), connect(address, origin=origin, proxy=None):
            pass
    for origin in (server.url, "https://course.invalid"):
        with connect(address, origin=origin, proxy=None) as socket:
            assert socket.ping().wait(20)


def test_modules_are_compressed_and_cached_and_nothing_else_is_served(server):
    folder = f"/pmatmed/{folder_names()['app']}"
    response, body = request(server, f"{folder}/app.js", **{"Accept-Encoding": "gzip"})
    assert b"class Player {" in gzip.decompress(body)
    assert "immutable" in response.headers["Cache-Control"]
    for path in (f"{folder}/../contract.py", f"{folder}/none.js", "/pmatmed/app-0/app.js"):
        assert request(server, path)[0].status in (400, 404)


@pytest.mark.parametrize(
    ("source", "words"),
    [('import { b } from "./a.js";', "imports itself"), ("export let a = 1;", "cannot be bundled")],
)
def test_a_module_that_bundling_would_break_is_refused(source, words, tmp_path):
    (tmp_path / "a.js").write_text(source)
    with pytest.raises(ValueError, match=words):
        bundle({"a": tmp_path / "a.js"})


def test_a_preview_is_only_of_the_scene_that_the_asking_tab_shows(server):
    with connection(server.url) as socket:
        student = Student(server.url, socket, own_instance(0))
        edit = {"type": "move", "kind": "clients", "id": student.instance.clients[0].id}
        asked = student.preview_request(edit | {"at": [1, 2]})

        def status(**changes):
            return request(server, "/pmatmed/preview", json.dumps(asked | changes))[0].status

        _, body = request(server, "/pmatmed/preview", json.dumps(asked))
        assert json.loads(body)["scene"]["clients"]["place"][0] == [1, 2]
        assert [status(to="another"), status(revision=1), status(space="lesson")] == [409] * 3
        assert [status(edit=edit | {"at": ["a", 2]}), status(layers=1)] == [422] * 2
        assert [status(to=[]), status(stage="a" * 30_000)] == [400, 413]
        assert request(server, "/pmatmed/preview", "[" * 9000)[0].status == 400


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_workers_end_with_the_server(ending):
    with served() as server, connection(server.url) as socket:
        Student(server.url, socket, own_instance(0))
        family = (process := psutil.Process(server.pid)).children(recursive=True)
        assert len(family) >= 2
        getattr(process, ending)()
        wait_until_gone(process, *family)


@pytest.mark.parametrize(
    ("arguments", "variable", "words"),
    [(["--workers", "0"], "", "--workers must be from 1"), ([], "soon", "PMATMED_TIME_LIMIT must")],
)
def test_a_bad_setting_is_refused_before_the_start(arguments, variable, words, monkeypatch, capsys):
    monkeypatch.setenv("PMATMED_TIME_LIMIT", variable)
    assert main(["app", *arguments]) != 0
    assert words in capsys.readouterr().err


def test_a_tab_that_closes_during_an_answer_logs_no_traceback():
    def record(error):
        return logging.makeLogRecord({"exc_info": (type(error), error, None)})

    assert not is_not_a_closed_tab(record(WebSocketDisconnected("closed")))
    assert is_not_a_closed_tab(record(RuntimeError("a fault")))

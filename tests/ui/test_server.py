"""The patches to Streamlit take effect, or the app does not start."""

import logging
import pkgutil
import sys

import pytest
from starlette.websockets import WebSocketDisconnected
from streamlit import net_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli as streamlit_cli
from streamlit.web.server.server_util import is_url_from_allowed_origins

from pmatmed.cli import main
from pmatmed.ui.server import PATCHES, patch_streamlit


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """The starts of Streamlit, none of which happens. The patches end with the test."""
    for owner, name, _ in PATCHES:
        holder = pkgutil.resolve_name(owner)
        monkeypatch.setattr(holder, name, getattr(holder, name))
    starts = []
    monkeypatch.setattr(streamlit_cli, "main", lambda *arguments, **_: starts.append(arguments))
    return starts


@pytest.mark.parametrize(("owner", "name"), [patch[:2] for patch in PATCHES])
def test_a_renamed_internal_stops_the_app(owner, name, monkeypatch, capsys, started):
    monkeypatch.delattr(pkgutil.resolve_name(owner), name)
    assert main(["app"]) == 1
    assert f"has no {name}" in capsys.readouterr().err
    assert not started


def test_a_moved_module_stops_the_app(monkeypatch, capsys, started):
    monkeypatch.setitem(sys.modules, "streamlit.runtime.pages_manager", None)
    assert main(["app"]) == 1
    assert "pip install" in capsys.readouterr().err
    assert not started


def test_streamlit_vets_an_origin_without_looking_up_this_machine(monkeypatch):
    asked = []
    monkeypatch.setattr(net_util, "_make_blocking_http_get", lambda url, **_: asked.append(url))
    monkeypatch.setattr(net_util, "_internal_ip", "inside.invalid")
    patch_streamlit()
    assert not is_url_from_allowed_origins("http://inside.invalid")
    assert asked == []


def test_streamlit_ignores_the_folder_of_pages(tmp_path, started):
    (tmp_path / "pages").mkdir()
    PagesManager.uses_pages_directory = None
    assert main(["app"]) == 0
    assert PagesManager(str(tmp_path / "app.py")).uses_pages_directory is False
    assert len(started) == 1


def test_a_tab_that_closes_during_an_answer_logs_no_traceback(caplog):
    assert main(["app"]) == 0
    for error in (WebSocketDisconnected("closed"), RuntimeError("a fault")):
        logging.getLogger("uvicorn.error").error("Exception in ASGI application", exc_info=error)
    assert [str(record.exc_info[1]) for record in caplog.records] == ["a fault"]

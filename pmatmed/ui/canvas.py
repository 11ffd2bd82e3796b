"""The canvas component: figures/web in the page, and its events on their way to Python."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
import streamlit.components.v1 as components_v1
import streamlit.components.v2 as components_v2

from pmatmed.figures.scene import Scene
from pmatmed.figures.walkthrough import PLOTLY_FOLDER, WEB
from pmatmed.ui.events import apply_event
from pmatmed.ui.jobs import is_small
from pmatmed.ui.outcomes import Outcome
from pmatmed.ui.workspace import Workspace

_OWN = Path(__file__).parent / "web"
_FOLDERS = {"player": WEB, "bridge": _OWN, "plotly": PLOTLY_FOLDER}
_REMEMBERED_SENDERS = 20


@cache
def _folder_name(role: str) -> str:
    """It changes with the files, so that no browser keeps old ones after an upgrade."""
    stamps = [(path.name, path.stat().st_mtime_ns) for path in sorted(_FOLDERS[role].iterdir())]
    return f"{role}-{hashlib.sha256(str(stamps).encode()).hexdigest()[:10]}"


def _folders() -> dict[str, str]:
    """Declaring a folder as a component is how Streamlit is made to serve its files."""
    if "folders" not in st.session_state:
        st.session_state["folders"] = {
            role: components_v1.declare_component(_folder_name(role), path=str(folder)).name
            for role, folder in _FOLDERS.items()
        }
    folders: dict[str, str] = st.session_state["folders"]
    return folders


@cache
def _component() -> Callable[..., Any]:
    loader = (_OWN / "loader.js").read_text(encoding="utf-8")
    return components_v2.component("pmatmed", js=loader, isolate_styles=False)


def mount(module: str, key: str, data: Mapping[str, Any]) -> None:
    """Run one module of web/ in the page."""
    setting = {"module": module, "folders": _folders(), "base": st.get_option("server.baseUrlPath")}
    _component()(key=key, data={**data, **setting}, on_outbox_change=lambda: None)


def outbox(key: str) -> Mapping[str, Any]:
    """The last thing that the component under `key` sent."""
    box = st.session_state[key].get("outbox") if key in st.session_state else None
    return box if isinstance(box, Mapping) else {}


def _acknowledged() -> dict[str, int]:
    acknowledged: dict[str, int] = st.session_state.setdefault("acknowledged", {})
    return acknowledged


def _new_events(
    box: Mapping[str, Any], acknowledged: dict[str, int]
) -> Iterator[Mapping[str, Any]]:
    """The browser numbers its events and repeats them until they are acknowledged."""
    sender = str(box.get("sender"))
    for event in box.get("events", ()):
        if event["n"] > acknowledged.get(sender, 0):
            acknowledged[sender] = event["n"]
            yield event
    for old in [*acknowledged][:-_REMEMBERED_SENDERS]:
        del acknowledged[old]


def receive(key: str, workspace: Workspace) -> list[str]:
    """Apply the new events of the canvas under `key`, and return their types."""
    box, acknowledged, kinds = outbox(key), _acknowledged(), []
    with workspace.lock:
        for event in _new_events(box, acknowledged):
            apply_event(workspace, event)
            kinds.append(event["type"])
    return kinds


def show(key: str, scene: Scene, revision: int, **options: Any) -> None:
    box = outbox(key)
    sender = str(box.get("sender"))
    data = {"revision": revision, "options": options, "sender": sender}
    data["scene"] = None if box.get("have") == revision else scene
    mount("canvas", key, data | {"ack": _acknowledged().get(sender, 0)})


def show_workspace(key: str, workspace: Workspace, outcome: Outcome, **options: Any) -> None:
    usual = {
        "edit": True,
        "beyond": True,
        "live": is_small(workspace.instance),
        "epoch": workspace.epoch,
        "start": workspace.step,
        "undo": bool(workspace.past),
        "redo": bool(workspace.future),
        "notice": workspace.notice,
        "progress": workspace.progress,
        "actions": outcome.actions,
    }
    show(key, outcome.scene, outcome.revision, **(usual | options))

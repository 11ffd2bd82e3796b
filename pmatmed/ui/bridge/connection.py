"""The server's end of the channel to a browser tab; web/bridge/channel.js is the other.

The tab numbers all that the user does, and repeats each event until it is acknowledged. So events
are applied once and in order, however Streamlit merges or interrupts its reruns.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ParamSpec
from weakref import WeakValueDictionary

import streamlit as st

from pmatmed.errors import InputError
from pmatmed.model import fields
from pmatmed.ui.bridge import components
from pmatmed.ui.bridge.events import apply_to_session
from pmatmed.ui.page import Page
from pmatmed.ui.state import snapshot
from pmatmed.ui.state.history import new_name
from pmatmed.ui.state.previews import Previewable
from pmatmed.ui.state.session import Session
from pmatmed.ui.workers.job import explain_failure

_KEY = "tab"
_COMPONENT = "memory"
_P = ParamSpec("_P")
_by_name: "WeakValueDictionary[str, BrowserConnection]" = WeakValueDictionary()


@dataclass
class BrowserConnection:
    pages: Mapping[str, Page]
    name: str = field(default_factory=new_name)
    session: Session | None = None
    """None until the handshake, in which the tab sends the session that it stored."""
    sender: str = ""
    ack: int = 0
    """The number of the last event that was applied."""
    message_number: int = 0
    """The number of the last message that was read."""
    last_answer: int = 0
    """The number of the last answer that the tab had received when it sent that message."""
    answer_number: int = 0
    scene_revisions: Mapping[str, int] = field(default_factory=dict)
    """The revision of the scene that each canvas has."""
    sent_revisions: dict[str, int] = field(default_factory=dict)
    """The revision that this run gave each canvas."""
    token_sent_in: dict[str, int] = field(default_factory=dict)
    """Maps each version to the first answer that carried its token. The token is sent again
    until the tab confirms that answer."""
    previewable: dict[str, Previewable] = field(default_factory=dict)
    """What a drag on each canvas starts from, by the name of its workspace."""
    dialog: bool = False
    """Whether this run drew a dialog."""


def widget_values() -> Mapping[str, Any]:
    """Streamlit's session state, for callbacks.

    Indexing `st.session_state` lets a newer rerun interrupt the callback, which is then never
    called again. Taking a copy does not.
    """
    return {str(key): value for key, value in st.session_state.to_dict().items()}


def current() -> BrowserConnection:
    tab: BrowserConnection = st.session_state[_KEY]
    return tab


def named(name: str) -> BrowserConnection | None:
    """A tab's connection, for a request from outside Streamlit. Only that tab knows the name."""
    return _by_name.get(name)


def session() -> Session:
    started = current().session
    assert started, "pages are drawn only after the tab's handshake"
    return started


def connect(pages: Mapping[str, Page]) -> BrowserConnection:
    """At the start of each run: apply what the tab has sent."""
    if _KEY not in st.session_state:
        st.session_state[_KEY] = new = BrowserConnection(pages)
        _by_name[new.name] = new
    tab = current()
    tab.sent_revisions, tab.dialog = {}, False
    return _receive()


def in_turn(action: Callable[_P, object]) -> Callable[_P, None]:
    """Wrap a widget's callback, so that the events sent before it are applied before it."""

    def callback(*args: _P.args, **kwargs: _P.kwargs) -> None:
        _receive()
        action(*args, **kwargs)

    return callback


def _receive() -> BrowserConnection:
    """Read the tab's latest message, unless it is meant for another session or was read before."""
    values = widget_values()
    tab: BrowserConnection = values[_KEY]
    message = (values.get(_COMPONENT) or {}).get("outbox")
    if not isinstance(message, Mapping) or message.get("to") != tab.name:
        return tab
    handshake = message.get("handshake")
    if message.get("sender") != tab.sender and isinstance(handshake, Mapping):
        tab.session, tab.sender = _restored(handshake), message["sender"]
        # A tab that outlived its last session goes on counting from where it was.
        tab.ack, tab.message_number = handshake.get("ack", 0), 0
        tab.token_sent_in = {version.name: 0 for version in snapshot.versions(tab.session)}
    if tab.session is None or message["message_number"] <= tab.message_number:
        return tab
    tab.message_number, tab.last_answer = message["message_number"], message["last_answer"]
    tab.scene_revisions = message["scene_revisions"]
    for event in message["events"]:
        if event["n"] > tab.ack:
            tab.ack = event["n"]
            try:
                apply_to_session(tab.session, tab.pages, event)
            except Exception as error:
                space = tab.session.workspaces.get(str(event.get("space")), tab.session.main)
                space.warn(explain_failure(error))
    return tab


def _restored(handshake: Mapping[str, Any]) -> Session:
    try:
        saved = fields.mapping(handshake.get("snapshot") or {}, "snapshot")
        restored = snapshot.restore(saved, handshake.get("tokens") or {})
        restored.stored = snapshot.texts(handshake.get("stored") or {})
    except InputError:
        restored = Session()
        restored.main.warn("What the browser kept for this tab is damaged, and was not used.")
    return restored


def answer(tab: BrowserConnection, path: str) -> None:
    """At the end of each run: acknowledge the events, and send the tab a copy of the session."""
    tab.answer_number += 1
    data: dict[str, Any] = {
        "name": tab.name,
        "sender": tab.sender,
        "ack": tab.ack,
        "message_number": tab.message_number,
        "answer_number": tab.answer_number,
        "sent_revisions": tab.sent_revisions,
        "dialog": tab.dialog,
        "page": path,
        "pages": [*tab.pages],
        "copy": tab.session and _copy(tab, tab.session, path),
    }
    components.mount("bridge/connection", _COMPONENT, data)


def _copy(tab: BrowserConnection, session: Session, path: str) -> dict[str, Any]:
    """The `SessionCopy` of web/storage/snapshot.js."""
    page = tab.pages[path]
    space, versions = page.workspace(session), snapshot.versions(session)
    sent_in = {v.name: tab.token_sent_in.get(v.name, tab.answer_number) for v in versions}
    tab.token_sent_in = sent_in
    return {
        "space": space.name,
        "document_id": space.document_id,
        "step": space.step,
        "query": {**page.address(session, space), **session.choices.get(path, {})},
        "snapshot": snapshot.snapshot(session),
        "versions": [v.name for v in versions],
        "tokens": {v.name: v.token for v in versions if sent_in[v.name] > tab.last_answer},
        "recent": snapshot.recent_versions(session),
        "stored": session.stored,
    }

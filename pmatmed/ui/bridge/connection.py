"""The server's end of the channel to a browser tab; web/channel.js is the other.

The tab numbers all that the user does, and repeats each event until it is acknowledged. So events
are applied once and in order, however Streamlit merges or interrupts its reruns.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ParamSpec

import streamlit as st

from pmatmed.errors import InputError
from pmatmed.model import fields
from pmatmed.ui.bridge import components
from pmatmed.ui.bridge.events import apply_to_session
from pmatmed.ui.bridge.load_meter import LoadMeter
from pmatmed.ui.page import Event, Page
from pmatmed.ui.state import snapshot
from pmatmed.ui.state.history import new_name
from pmatmed.ui.state.jobs import explain_failure
from pmatmed.ui.state.session import Session

_KEY, _OUTBOX = "tab", "memory"
_P = ParamSpec("_P")
_crowd = LoadMeter()


@dataclass
class BrowserConnection:
    pages: Mapping[str, Page]
    name: str = field(default_factory=new_name)
    session: Session | None = None
    """None until the tab has said handshake, with all that it kept."""
    sender: str = ""
    ack: int = 0
    """The number of the last event that was applied."""
    message_number: int = 0
    """The number of the last message that was read."""
    answers: int = 0
    last_answer: int = 0
    """How many answers the tab had got when it sent that message."""
    scene_revisions: Mapping[str, int] = field(default_factory=dict)
    """The revision of the scene that each canvas has."""
    sent_revisions: dict[str, int] = field(default_factory=dict)
    """The revision that this run gave each canvas."""
    offered: dict[str, int] = field(default_factory=dict)
    """Maps each version to the first answer that carried its token. The token is sent again
    until the tab confirms that answer."""
    started: float = 0
    """When this run began."""
    dialog: bool = False
    """Whether this run drew a dialog."""


def state() -> Mapping[str, Any]:
    """Streamlit's session state, for callbacks.

    Indexing `st.session_state` lets a newer rerun interrupt the callback, which is then never
    called again. Taking a copy does not.
    """
    return {str(key): value for key, value in st.session_state.to_dict().items()}


def current() -> BrowserConnection:
    tab: BrowserConnection = st.session_state[_KEY]
    return tab


def session() -> Session:
    started = current().session
    assert started, "pages are drawn only after the tab's handshake"
    return started


def connect(pages: Mapping[str, Page]) -> BrowserConnection:
    """At the start of each run: apply what the tab has sent."""
    if _KEY not in st.session_state:
        st.session_state[_KEY] = BrowserConnection(pages)
    tab = current()
    tab.sent_revisions, tab.started, tab.dialog = {}, time.monotonic(), False
    return catch_up()


def in_turn(action: Callable[_P, object]) -> Callable[_P, None]:
    """A widget's callback that first applies the events which came before it."""

    def callback(*args: _P.args, **kwargs: _P.kwargs) -> None:
        catch_up()
        action(*args, **kwargs)

    return callback


def catch_up() -> BrowserConnection:
    values = state()
    tab: BrowserConnection = values[_KEY]
    box = (values.get(_OUTBOX) or {}).get("outbox")
    if not isinstance(box, Mapping) or box.get("to") != tab.name:
        return tab
    if box.get("sender") != tab.sender and isinstance(box.get("handshake"), Mapping):
        tab.session, tab.sender = _greeted(box["handshake"]), box["sender"]
        # A tab that outlived its last session goes on counting from where it was.
        tab.ack, tab.message_number = box["handshake"].get("ack", 0), 0
        tab.offered = {version.name: 0 for version in snapshot.versions(tab.session)}
    if tab.session is None or box["message_number"] <= tab.message_number:
        return tab
    tab.message_number, tab.last_answer, tab.scene_revisions = (
        box["message_number"],
        box["last_answer"],
        box["scene_revisions"],
    )
    for event in box["events"]:
        if event["n"] > tab.ack:
            tab.ack = event["n"]
            try:
                apply_in_order(tab.session, tab.pages, event)
            except Exception as error:
                space = tab.session.spaces.get(str(event.get("space")), tab.session.main)
                space.warn(explain_failure(error))
    return tab


def apply_in_order(session: Session, pages: Mapping[str, Page], event: Event) -> None:
    """A drag's passing position lasts until the user does anything but step."""
    kind, space = event.get("type"), session.spaces.get(str(event.get("space")))
    if space and event.get("passing") and kind in ("move", "rim"):
        with space.in_passing():
            apply_to_session(session, pages, event)
        return
    try:
        apply_to_session(session, pages, event)
    finally:
        if kind not in ("step", "stored"):
            for each in session.spaces.values():
                each.passing = None


def _greeted(handshake: Mapping[str, Any]) -> Session:
    try:
        stored = fields.mapping(handshake.get("snapshot") or {}, "snapshot")
        started = snapshot.restore(stored, handshake.get("tokens") or {})
        started.stored = snapshot.texts(handshake.get("stored") or {})
    except InputError:
        started = Session()
        started.main.warn("What the browser kept for this tab is damaged, and was not used.")
    return started


def answer(tab: BrowserConnection, path: str) -> None:
    """At the end of each run: acknowledge the events, and hand the tab what it is to keep."""
    tab.answers += 1
    now, passing = time.monotonic(), bool(tab.session and is_passing(tab.session))
    _crowd.note(tab.name, now, now - tab.started, passing)
    data: dict[str, Any] = {
        "name": tab.name,
        "sender": tab.sender,
        "ack": tab.ack,
        "message_number": tab.message_number,
        "answer_number": tab.answers,
        "sent_revisions": tab.sent_revisions,
        "busy": _crowd.is_in_the_way_of(tab.name, now),
        "dialog": tab.dialog,
        "page": path,
        "pages": [*tab.pages],
        "copy": tab.session and _copy(tab, tab.session, path),
    }
    components.mount("bridge/connection", _OUTBOX, data)


def is_passing(session: Session) -> bool:
    return any(space.passing for space in session.spaces.values())


def _copy(tab: BrowserConnection, session: Session, path: str) -> dict[str, Any]:
    page = tab.pages[path]
    space, versions = page.workspace(session), snapshot.versions(session)
    tab.offered = {v.name: tab.offered.get(v.name, tab.answers) for v in versions}
    return {
        "space": space.name,
        "document_id": space.document_id,
        "step": space.step,
        "query": {**page.address(session, space), **session.choices.get(path, {})},
        "snapshot": snapshot.snapshot(session),
        "versions": [v.name for v in versions],
        "tokens": {v.name: v.token for v in versions if tab.offered[v.name] > tab.last_answer},
        "recent": snapshot.own_work(session),
        "stored": session.stored,
    }

"""One browser tab's state. The tab keeps a copy of it, so that a reload loses nothing."""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pmatmed.errors import InputError
from pmatmed.formats.links import MAX_LINK_CHARACTERS, read_link
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.ui import canvas
from pmatmed.ui.workspace import Workspace

_KEY = "memory"


@dataclass
class Session:
    main: Workspace
    """The instance of the main page and of the trade-offs."""
    from_address: bool = False
    """Whether the address named the instance, which then comes before what the tab kept."""
    others: dict[str, Workspace] = field(default_factory=dict)
    """Those of the lessons and the challenge, which leave the main one alone."""
    notes: dict[str, str] = field(default_factory=dict)
    """Small things that pages want back after a reload."""
    name: str = field(default_factory=secrets.token_hex)
    restored: bool = False


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = _from_address(st.query_params.to_dict())
    session: Session = st.session_state["session"]
    if not session.restored and (box := canvas.outbox(_KEY)).get("session") == session.name:
        if not session.from_address and "i" in box.get("address", ()) and not box.get("newer"):
            session.main, session.from_address = _from_address(box["address"]).main, True
        session.restored = True
        _restore(session, box.get("kept") or {}, bool(box.get("newer")))
    return session


def remember(session: Session, page: str) -> None:
    """Put the link in the address bar, and a copy of everything in the tab's own storage."""
    spaces = {"main": session.main, **session.others}
    kept = {
        "links": {name: space.query() for name, space in spaces.items()},
        "notes": session.notes,
    }
    data = {"session": session.name, "restored": session.restored, "kept": kept, "page": page}
    canvas.mount("memory", _KEY, data | {"longest": MAX_LINK_CHARACTERS})


def _from_address(query: Mapping[str, str]) -> Session:
    session = Session(Workspace(load_sample(sample_names()[0])), "i" in query or "sample" in query)
    try:
        if "i" in query:
            session.main.open_shared(read_link(query))
        elif "sample" in query:
            session.main = Workspace(load_sample(query["sample"]))
    except InputError as error:
        session.main.warn(f"{error} The first sample is shown instead.")
    return session


def _restore(session: Session, kept: Mapping[str, Any], newer: bool) -> None:
    """`newer` says that the tab outlived its session, so it knows more than the address did."""
    for name, query in kept.get("links", {}).items():
        if name == "main" and session.from_address and not newer:
            continue
        if name == "main" and query is None:
            session.main.warn(
                "Your instance was too large to outlast a reload. Open its file again."
            )
        elif query and len(session.others) < 20:
            with suppress(InputError):
                shared = read_link(query)
                space = session.main if name == "main" else Workspace(shared.instance)
                space.open_shared(shared)
                session.others |= {} if name == "main" else {name: space}
    session.notes |= {str(key): str(value) for key, value in kept.get("notes", {}).items()}

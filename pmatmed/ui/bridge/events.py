"""What the tab's events do to a session. They come from the browser, so none is trusted."""

import re
from collections.abc import Mapping
from functools import partial

from pmatmed.formats.links import STEP
from pmatmed.formats.samples import load_sample
from pmatmed.model import edits, fields
from pmatmed.rounding.variants import stored_variant
from pmatmed.ui.page import Event, Page
from pmatmed.ui.state.edit_events import EDITS, edited
from pmatmed.ui.state.history import unpacked
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.snapshot import texts
from pmatmed.ui.state.urls import WORKSPACE_KEYS
from pmatmed.ui.state.workspace import Workspace

_MOST_CHOICES, _LONGEST_CHOICE = 20, 140


def apply_to_session(session: Session, pages: Mapping[str, Page], event: Event) -> None:
    kind = str(event.get("type"))
    if kind == "address":
        _follow_address(session, pages, event)
    elif kind == "stored" and event.get("value") is None:
        session.stored.pop(event["key"], None)
    elif kind == "stored":
        session.stored[str(event["key"])] = str(event["value"])
    elif workspace := session.workspaces.get(str(event.get("space"))):
        apply_event(workspace, event)
    for page in pages.values():
        if kind in page.events:
            page.events[kind](session, event)


def _follow_address(session: Session, pages: Mapping[str, Page], event: Event) -> None:
    path = fields.choice(event.get("page"), [*pages], "page")
    page, query, known = pages[path], texts(event.get("query")), {*session.workspaces}
    page.reopen(session, query, str(event.get("document_id")))
    # A workspace created for this address began on a default, which Undo should not bring back.
    for name in session.workspaces.keys() - known:
        session.workspaces[name].past.clear()
    choices = [
        (key, value)
        for key, value in query.items()
        if key not in (*WORKSPACE_KEYS, *page.own_keys) and len(key + value) <= _LONGEST_CHOICE
    ]
    session.choices[path] = dict(choices[:_MOST_CHOICES])


def apply_event(workspace: Workspace, event: Event) -> None:
    kind, value = event.get("type"), event.get("value")
    if kind in EDITS:
        if not _is_outdated(workspace, event):
            workspace.change(partial(edited, event, workspace.projection), event.get("gesture"))
    elif kind == "step" and re.fullmatch(STEP, str(event.get("step"))):
        if event.get("for_document", workspace.document_id) == workspace.document_id:
            workspace.step = event["step"]
    elif kind in ("undo", "redo"):
        workspace.move_in_history(-1 if kind == "undo" else 1)
    elif kind == "clear":
        workspace.open(edits.blank())
    elif kind == "sample" and value:
        workspace.open(load_sample(fields.text(value, "sample")))
    elif kind == "open":
        workspace.open(unpacked(str(event.get("token"))))
    elif kind == "variant":
        workspace.set_variant(workspace.variant.renamed(fields.text(value, "variant")))
    elif kind == "epsilon":
        epsilon = fields.number(value, "epsilon")
        workspace.set_variant(stored_variant(workspace.variant.name, epsilon))
    elif kind == "retry":
        workspace.solve_again()
    elif kind == "cancel":
        workspace.cancel()


def _is_outdated(workspace: Workspace, edit: Event) -> bool:
    """Whether the edit was made on a document that is no longer open. If so, the user is told."""
    if outdated := edit.get("document_id", workspace.document_id) != workspace.document_id:
        workspace.warn("Not changed. That edit was made just as another instance was opened.")
    return bool(outdated)

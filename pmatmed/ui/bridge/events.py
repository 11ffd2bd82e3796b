"""What the tab's events do to a session. They come from the browser, so none is trusted."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pmatmed.formats.links import STEP, unpack
from pmatmed.formats.samples import load_sample
from pmatmed.model import edits, fields
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.metrics import PointSpace
from pmatmed.rounding.variants import stored_variant
from pmatmed.ui.page import Event, Page
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.snapshot import texts
from pmatmed.ui.state.urls import WORKSPACE_KEYS
from pmatmed.ui.state.workspace import Workspace

_EDITS = ("add", "move", "rim", "set", "delete", "scale", "raise")
_MOST_CHOICES, _LONGEST_CHOICE = 10, 40


def apply_to_session(session: Session, pages: Mapping[str, Page], event: Event) -> None:
    """Apply an event. One marked `passing` is a drag preview, which lasts until the user does
    anything other than change the step."""
    kind, workspace = event.get("type"), session.workspaces.get(str(event.get("space")))
    if workspace and event.get("passing") and kind in ("move", "rim"):
        if not _is_outdated(workspace, event):
            workspace.preview(lambda instance: _edited(workspace, instance, event))
        return
    try:
        _dispatch(session, pages, event)
    finally:
        if kind not in ("step", "stored"):
            for each in session.workspaces.values():
                each.drag_preview = None


def _dispatch(session: Session, pages: Mapping[str, Page], event: Event) -> None:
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
    if kind in _EDITS:
        if not _is_outdated(workspace, event):
            workspace.change(lambda old: _edited(workspace, old, event), event.get("gesture"))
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
        workspace.open(unpack(str(event.get("token"))))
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


def _edited(workspace: Workspace, instance: Instance, event: Event) -> Instance:
    if event["type"] == "scale":
        rule = instance.scale_radii(event.get("by", 1)).radius_rule
        # Round the product, which the editor shows: 0.7 × 1.24592 gives 0.8721439999999999.
        tidy = replace(rule, multiplier=float(f"{rule.multiplier:.14g}"))
        return edits.with_fields(replace(instance, radius_rule=tidy))
    if event["type"] == "raise":
        limit = fields.text(event.get("kind"), "kind"), fields.text(event.get("name"), "name")
        return edits.raise_capacity(instance, *limit, fields.whole(event.get("by"), "by", least=1))
    kind = fields.choice(event.get("kind"), ("clients", "facilities"), "kind")
    values = dict(fields.mapping(event.get("values", {}), "values"))
    if "at" in event:
        values["x"], values["y"] = _position(workspace, event["at"])
    if event["type"] == "add":
        return edits.add_points(instance, kind, [values])
    name = fields.text(event.get("id"), "id")
    if event["type"] == "delete":
        return edits.delete_points(instance, kind, [name])
    if event["type"] == "rim":
        values = {"radius": _distance(instance, name, values["x"], values["y"])}
    return edits.change_points(instance, kind, {name: values})


def _position(workspace: Workspace, at: object) -> tuple[float, float]:
    x, y = (
        fields.number(value, "position", signed=True) for value in fields.sequence(at, "position")
    )
    if workspace.projection.middle is None:
        return x, y
    longitude, latitude = workspace.projection.unproject(x, y)
    return round(longitude, 6), round(latitude, 6)


def _distance(instance: Instance, client: str, x: float, y: float) -> float:
    """The distance from a client to its dragged rim, rounded to four significant digits."""
    own = coordinates([point for point in instance.clients if point.id == client])
    space = PointSpace(instance.metric, own, np.array([[x, y]]), units_per_km=instance.units_per_km)
    return float(f"{space.block(np.arange(len(own)), np.arange(1)).sum():.4g}")

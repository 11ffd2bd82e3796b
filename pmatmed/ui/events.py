"""What the canvas's events do to a workspace. They come from the browser, so none is trusted."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pmatmed.formats.links import STEP
from pmatmed.model import edits, fields
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.metrics import PointSpace
from pmatmed.ui.workspace import Workspace

_EDITS = ("add", "move", "rim", "set", "delete", "scale")


def apply_event(workspace: Workspace, event: Mapping[str, Any]) -> None:
    kind = event.get("type")
    if kind in _EDITS:
        workspace.change(lambda instance: _edited(workspace, instance, event), event.get("gesture"))
    elif kind == "step" and re.fullmatch(STEP, str(event.get("step"))):
        workspace.step = event["step"]
    elif kind in ("undo", "redo"):
        workspace.travel(back=kind == "undo")
    elif kind == "clear":
        workspace.open(edits.blank())
    elif kind == "variant":
        workspace.set_variant(replace(workspace.variant, name="radius"))
    elif kind == "retry":
        workspace.solve_again()
    elif kind == "cancel":
        workspace.cancel()


def _edited(workspace: Workspace, instance: Instance, event: Mapping[str, Any]) -> Instance:
    if event["type"] == "scale":
        return edits.with_fields(instance.scale_radii(event.get("by", 1)))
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
    if workspace.frame.middle is None:
        return x, y
    longitude, latitude = workspace.frame.unproject(x, y)
    return round(longitude, 6), round(latitude, 6)


def _distance(instance: Instance, client: str, x: float, y: float) -> float:
    """How far the dragged rim is from the client, to as many digits as a drag can mean."""
    own = coordinates([point for point in instance.clients if point.id == client])
    space = PointSpace(instance.metric, own, np.array([[x, y]]))
    return float(f"{space.block(np.arange(len(own)), np.arange(1)).sum():.4g}")

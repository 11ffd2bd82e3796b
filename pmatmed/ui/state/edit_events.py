"""What an edit made on the canvas does to an instance. The browser's events are not trusted."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pmatmed.geo.projection import Projection
from pmatmed.model import edits, fields
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.metrics import PointSpace

EDITS = ("add", "move", "rim", "set", "delete", "scale", "raise", "capacity", "minimum", "power")


def edited(event: Mapping[str, Any], projection: Projection, instance: Instance) -> Instance:
    if event["type"] == "scale":
        rule = instance.scale_radii(event.get("by", 1)).radius_rule
        # Round the product, which the editor shows: 0.7 × 1.24592 gives 0.8721439999999999.
        tidy = replace(rule, multiplier=float(f"{rule.multiplier:.14g}"))
        return edits.with_fields(replace(instance, radius_rule=tidy))
    if event["type"] == "power":
        return replace(instance.with_power(event.get("value", 1)), description="")
    if event["type"] == "minimum":
        group, least = fields.text(event.get("name"), "name"), fields.whole(event.get("to"), "to")
        return edits.with_minimums(instance, {group: least})
    if event["type"] in ("raise", "capacity"):
        limit = fields.text(event.get("kind"), "kind"), fields.text(event.get("name"), "name")
        if event["type"] == "capacity":
            return edits.with_capacity(instance, *limit, fields.whole(event.get("to"), "capacity"))
        return edits.raise_capacity(instance, *limit, fields.whole(event.get("by"), "by", least=1))
    kind = fields.choice(event.get("kind"), ("clients", "facilities"), "kind")
    values = dict(fields.mapping(event.get("values", {}), "values"))
    if "at" in event:
        values["x"], values["y"] = _position(projection, event["at"])
    if event["type"] == "add":
        return edits.add_points(instance, kind, [values])
    name = fields.text(event.get("id"), "id")
    if event["type"] == "delete":
        return edits.delete_points(instance, kind, [name])
    if event["type"] == "rim":
        values = {"radius": _distance(instance, name, values["x"], values["y"])}
    return edits.change_points(instance, kind, {name: values})


def _position(projection: Projection, at: object) -> tuple[float, float]:
    x, y = (
        fields.number(value, "position", signed=True) for value in fields.sequence(at, "position")
    )
    if projection.middle is None:
        return x, y
    longitude, latitude = projection.unproject(x, y)
    return round(longitude, 6), round(latitude, 6)


def _distance(instance: Instance, client: str, x: float, y: float) -> float:
    """The distance from a client to its dragged rim, rounded to four significant digits."""
    own = coordinates([point for point in instance.clients if point.id == client])
    space = PointSpace(instance.metric, own, np.array([[x, y]]), units_per_km=instance.units_per_km)
    return float(f"{space.block(np.arange(len(own)), np.arange(1)).sum():.4g}")

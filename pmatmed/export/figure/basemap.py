"""What lies under and beside the points: the map, its towns, and the scale bar."""

import math
from typing import Any

import numpy as np

from pmatmed.export.figure.canvas import CLEAR, Canvas
from pmatmed.export.figure.labels import Label, text_width
from pmatmed.player.contract import FeatureKind

# Each kind's fill, stroke, width and dash, as in player/web/render/map/backdrop.js.
_STYLES: dict[FeatureKind, tuple[str | None, str, float, str]] = {
    "sea": ("sea", "coast", 0, "solid"),
    "land": ("land", "coast", 0.8, "solid"),
    "lake": ("sea", "coast", 0.6, "solid"),
    "region": (None, "border", 0.7, "4px,2px"),
    "border": (None, "border", 1.2, "solid"),
    "area": ("block", "border", 0.8, "solid"),
    "line": (None, "street", 3, "solid"),
}
_MANY_LINES = 400
_MOST_TOWNS = 10
_TOWNS_APART = 75
_SHORTEST_BAR = 45


def map_shapes(canvas: Canvas) -> list[dict[str, Any]]:
    """The map as layout shapes, since Plotly cannot fill a trace by the even-odd rule."""
    backdrop, shapes = canvas.scene["backdrop"], []
    for feature in backdrop["features"] if backdrop else ():
        kind, paths = feature["kind"], feature["paths"]
        fill, stroke, width, dash = _STYLES[kind]
        width = 1 if kind == "line" and len(paths) > _MANY_LINES else width
        corners = (zip(path[::2], path[1::2], strict=True) for path in paths)
        text = "".join("M" + "L".join(f"{x},{y}" for x, y in line) for line in corners)
        shapes.append(
            {"type": "path", "layer": "below", "fillrule": "evenodd", "path": text}
            | {"fillcolor": canvas.colour(fill) if fill else CLEAR}
            | {"line": {"color": canvas.colour(stroke), "width": width, "dash": dash}}
        )
    return shapes


def name_towns(canvas: Canvas) -> None:
    """Label the largest towns in view that are well apart and not in a point's label already."""
    backdrop, (left, bottom, right, top) = canvas.scene["backdrop"], canvas.view
    written = "\n".join(label.text for label in canvas.labels)
    towns: list[Label] = []
    for town in backdrop["places"] if backdrop else ():
        x, y, name = town["x"], town["y"], town["name"]
        near = any(math.dist((x, y), other[:2]) * canvas.scale < _TOWNS_APART for other in towns)
        if left < x < right and bottom < y < top and not near and name not in written:
            label = Label(x, y, name, canvas.colour("town"), 0, 1, 12)
            towns.append(label._replace(italic=True, first_side=(0, 0)))
        if len(towns) == _MOST_TOWNS:
            break
    canvas.labels += towns


def draw_ruler(canvas: Canvas) -> None:
    """Draw the scale bar in data coordinates, so that it stays true if the figure is resized."""
    if (unit := canvas.scene["ruler"]) is None:
        return
    pixel, one = 1 / canvas.scale, canvas.scene["rulerScale"]
    power = 10.0 ** math.floor(math.log10(_SHORTEST_BAR * pixel / one))
    length = power * next(k for k in (1, 2, 5, 10) if k * power * one >= _SHORTEST_BAR * pixel)
    right, y, grey = canvas.view[2] - 16 * pixel, canvas.view[1] + 9 * pixel, canvas.colour("grey")
    left, top = right - length * one, y + 5 * pixel
    line = {"color": grey, "width": 1.5}
    canvas.draw("scale", x=[left, left, right, right], y=[top, y, y, top], mode="lines", line=line)
    number = (
        f"{length:,.0f}" if length >= 1 else np.format_float_positional(length, 1, False, False)
    )
    text = f"{number} {unit}".strip()
    middle = min((left + right) / 2, canvas.view[2] - (text_width(text, 12) / 2 + 3) * pixel)
    canvas.labels.append(
        Label(middle, top, text, grey, 11, 0, 12, may_overlap=True, first_side=(0, 1))
    )
    canvas.taken.append((left, y, right, top))

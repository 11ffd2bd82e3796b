"""A moment's marks as traces, with an entry in the legend for each layer."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from pmatmed.export.figure.canvas import CLEAR, Canvas, joined, tint
from pmatmed.export.figure.labels import Label
from pmatmed.model.arrays import Floats
from pmatmed.player.contract import Layer

_DIMMED = 0.32
_RANK = 100
_MANY_SHAPES = 100
"""A layer with more shapes than this gets thin lines, so that the points stay visible."""
_MARKERS: dict[str, dict[str, Any]] = {
    "ring": {"symbol": "circle", "size": 22},
    "node": {"symbol": "diamond", "size": 11},
    "cross": {"symbol": "x-thin", "size": 18},
    "pin": {"symbol": "arrow", "size": 13, "angle": 135},
}
ABOVE_POINTS = ("kept", "stranded")


def draw_layers(canvas: Canvas, names: Sequence[str]) -> None:
    looks: dict[str, dict[tuple[bool, float], list[Any]]] = defaultdict(lambda: defaultdict(list))
    for mark, bright in canvas.moment.marks():
        looks[mark["layer"]][bright, mark["weight"]] += mark["shapes"]
    for name in (name for name in names if name in looks):
        layer = canvas.scene["layers"][name]
        for (bright, weight), shapes in sorted(looks[name].items()):
            _draw(canvas, layer, shapes, bright, weight)
        _legend(canvas, layer, {shape[0] for part in looks[name].values() for shape in part})


def _draw(canvas: Canvas, layer: Layer, shapes: list[Any], bright: bool, weight: float) -> None:
    colour, name = canvas.colour(layer["colour"]), layer["label"]
    width = layer["line"]["width"] * weight * (0.6 if canvas.crowded else 1)
    width = min(width, 1) if len(shapes) > _MANY_SHAPES else width
    line = {"color": tint(colour, 1 if bright else _DIMMED), "width": width}
    fill = tint(colour, layer["fill"] * (1 if bright else 0.3))
    strokes, spots = [], defaultdict(list)
    for kind, *numbers in shapes:
        if kind in _MARKERS:
            spots[kind].append(numbers)
        elif kind not in ("label", "value"):
            strokes += _outlines(canvas, kind, numbers)
        elif bright:
            x, y, text = numbers
            rank, gap, side = (9, 3, 1) if kind == "label" else (6, 11 * canvas.size, -1)
            canvas.labels.append(
                Label(
                    x,
                    y,
                    text,
                    colour,
                    rank,
                    gap,
                    14,
                    bold=True,
                    may_overlap=True,
                    first_side=(0, side),
                )
            )
    if strokes:
        filled = {"fill": "toself", "fillcolor": fill} if layer["fill"] else {}
        stroke = line | {"dash": layer["line"]["dash"], "simplify": False}
        canvas.draw(name, **joined(strokes), mode="lines", line=stroke, **filled)
    for kind, places in spots.items():
        size = max(canvas.size, 0.6 if kind in ("pin", "cross") else 0)
        marker = _MARKERS[kind] | {"size": _MARKERS[kind]["size"] * size, "color": fill}
        # A pin's point is in the top left corner of its facility's square.
        marker |= {"line": line} | ({"standoff": 13 * size} if kind == "pin" else {})
        canvas.dots(name, np.array(places), marker)


def _legend(canvas: Canvas, layer: Layer, kinds: set[str]) -> None:
    colour, name = canvas.colour(layer["colour"]), layer["label"]
    line = {"color": colour, "width": min(2.5, layer["line"]["width"])}
    look: dict[str, Any]
    if not line["width"]:
        look = {"mode": "text", "textfont": {"color": colour, "weight": 700}}
    elif kinds <= _MARKERS.keys():
        marker = {"size": 11, "line": line, "color": colour if layer["fill"] else CLEAR}
        look = {"marker": _MARKERS[min(kinds)] | marker}
    else:
        look = {"mode": "lines", "line": line | {"dash": layer["line"]["dash"]}}
        if layer["fill"] > 0.02:
            look |= {"fill": "toself", "fillcolor": tint(colour, 1.5 * layer["fill"])}
    canvas.legend(name, _RANK, **look)


def _outlines(canvas: Canvas, kind: str, numbers: list[float]) -> list[Floats]:
    """The lines of one shape."""
    if kind in ("circle", "diamond"):
        x, y, radius = numbers
        corners = 4 if kind == "diamond" else int(np.clip(radius * canvas.scale, 24, 240))
        return [_arc(np.array([x, y]), radius, np.linspace(0, 2 * np.pi, corners + 1))]
    points = np.reshape(numbers, (-1, 2)).astype(float)
    if kind == "arrow":
        return _arrow(points[0], points[1], 13 * max(canvas.size, 0.7) / canvas.scale)
    if kind == "capsule":
        turn = _heading(points[1] - points[0]) + np.linspace(np.pi / 2, 3 * np.pi / 2, 13)
        radius = 20 * max(canvas.size, 0.6) / canvas.scale
        start = _arc(points[0], radius, turn)
        return [np.vstack([start, _arc(points[1], radius, turn + np.pi), start[:1]])]
    return [points]


def _arrow(start: Floats, end: Floats, head: float) -> list[Floats]:
    """A curved arrow and its head. The curve keeps two opposite arrows apart."""
    across, up = end - start
    if not (length := float(np.hypot(across, up))):
        return []
    bend = (start + end) / 2 + 0.14 * np.array([-up, across])
    back = _heading(bend - end)
    (tip,) = _arc(end, min(head, length / 4), np.array([back]))
    left, right = _arc(tip, head, back + np.array([-0.45, 0.45]))
    along = np.linspace(0, 1, 25)[:, None]
    curve = (1 - along) ** 2 * start + 2 * along * (1 - along) * bend + along**2 * tip
    return [curve, np.array([left, tip, right])]


def _arc(middle: Floats, radius: float, angles: Floats) -> Floats:
    return np.asarray(middle + radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def _heading(way: Floats) -> float:
    return float(np.arctan2(way[1], way[0]))

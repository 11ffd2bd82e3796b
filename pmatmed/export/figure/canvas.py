"""Collects a figure's traces and labels. Positions are in data coordinates, and sizes in pixels."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pmatmed.export.figure.labels import Label, escaped, shortened
from pmatmed.export.figure.moment import Moment
from pmatmed.geo.extent import Box
from pmatmed.model.arrays import Floats
from pmatmed.player.contract import PointKind

WIDTH, HEIGHT = 660, 470
"""The size of the plot area, without the title, the legend and the note."""
CLEAR = "rgba(0,0,0,0)"
_PADDING = np.array([56, 38])
_MANY_POINTS = 400


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:7])
    return f"rgba({red},{green},{blue},{opacity:g})"


def joined(lines: Iterable[Floats]) -> dict[str, Floats]:
    """Join polylines into one trace's x and y, with a gap after each."""
    gap = np.full((1, 2), np.nan)
    x, y = np.vstack([part for line in lines for part in (line, gap)]).T
    return {"x": x, "y": y}


class Canvas:
    def __init__(self, moment: Moment, dark: bool) -> None:
        self.moment, self.scene, self.dark = moment, moment.scene, dark
        self.traces: list[dict[str, Any]] = []
        self.labels: list[Label] = []
        self.taken: list[Box] = []
        """The boxes that labels must keep clear of."""
        points = np.vstack([self.places("clients"), self.places("facilities")])
        self.size = min(1, max(0.3, 9 / math.sqrt(len(points))))
        """The factor by which markers shrink when there are many points."""
        self.crowded = len(points) > _MANY_POINTS
        shapes = (shape for mark in self.scene["marks"] for shape in mark["shapes"])
        points = np.vstack([points, *(shape[1:] for shape in shapes if shape[0] == "node")])
        low, high, pixels = points.min(axis=0), points.max(axis=0), np.array([WIDTH, HEIGHT])
        self.scale = 1 / float(((high - low) / (pixels - 2 * _PADDING)).max() or 1)
        """Pixels to a unit of the picture."""
        middle, half = (low + high) / 2, pixels / 2 / self.scale
        self.view: Box = (*(middle - half).tolist(), *(middle + half).tolist())

    def places(self, kind: PointKind) -> Floats:
        return np.column_stack([self.scene[kind]["x"], self.scene[kind]["y"]]).astype(float)

    def colour(self, name: str) -> str:
        return self.scene["colours"][name][self.dark]

    def draw(self, name: str, **trace: Any) -> None:
        """Add a trace, which the legend entry of the same `name` shows and hides."""
        common = {"name": escaped(name), "legendgroup": name, "showlegend": False}
        self.traces.append({"type": "scatter", "hoverinfo": "skip", **common, **trace})

    def dots(self, name: str, places: Floats, marker: dict[str, Any], **trace: Any) -> None:
        if len(places):
            self.draw(name, x=places[:, 0], y=places[:, 1], mode="markers", marker=marker, **trace)

    def legend(self, name: str, rank: int, *, switches: str = "", **look: Any) -> None:
        """Add a legend entry for the traces named `switches` or `name`. Low ranks come first."""
        entry = {"x": [None], "y": [None], "mode": "markers", "showlegend": True}
        self.draw(switches or name, **(entry | look), legendrank=rank)
        self.traces[-1]["name"] = escaped(shortened(name, 34))

    def keep_clear(self, places: Floats, pixels: Floats | float) -> None:
        reach = np.reshape(pixels, (-1, 1)) / self.scale
        self.taken += map(tuple, np.hstack([places - reach, places + reach]).tolist())

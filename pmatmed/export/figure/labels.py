"""Escapes a figure's text, and places its labels so that they do not overlap."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from pmatmed.geo.extent import Box

_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
_MOST = 90
_LONGEST = 36


class Label(NamedTuple):
    x: float
    y: float
    text: str
    colour: str
    rank: int
    """Labels of higher rank are placed first."""
    gap: float = 3
    """The distance from its point, in pixels."""
    size: float = 13
    bold: bool = False
    italic: bool = False
    may_overlap: bool = False
    """Whether it may cover a point, where there is no other room."""
    first_side: tuple[int, int] = (1, 0)


def escaped(text: str) -> str:
    """Escape `text` for Plotly, which reads HTML, and TeX between dollar signs."""
    return re.sub(r"[&<>$]", lambda sign: f"&#{ord(sign[0])};", text)


def as_html(sentence: str) -> str:
    """Convert the markup of explain/steps/markup.py to Plotly's HTML. Names are only escaped."""

    def shown(part: re.Match[str]) -> str:
        name, long_script, script = part.groups()
        return name if name is not None else f"<sub>{long_script or script}</sub>"

    return re.sub(
        "[\ue000\ue001](.*?)\ue002|_\\{(.+?)\\}|_(\\w)", shown, escaped(sentence), flags=re.S
    )


def shortened(text: str, most: int = _LONGEST) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def text_width(text: str, size: float, bold: bool = False) -> float:
    """A generous estimate of the width in pixels, since the viewer's font is not known."""

    def share(char: str) -> float:
        if char in "iljtfr.,:;'’ ()":
            return 0.34
        wide = char in "mwMW½¼¾" or unicodedata.east_asian_width(char) in "WF"
        return 0.95 if wide else 0.7 if char.isupper() else 0.57

    return sum(map(share, text)) * size * (1.08 if bold else 1)


def annotations(
    labels: Iterable[Label], taken: Iterable[Box], view: Box, scale: float, halo: str
) -> list[dict[str, Any]]:
    """Place the labels that fit in `view`, clear of `taken`. `scale` is in pixels per unit."""
    points, written = np.array([*taken]).reshape(-1, 4), np.empty((0, 4))
    shadow = ", ".join(f"{1.5 * dx}px {1.5 * dy}px 1px {halo}" for dx, dy in _SIDES)
    placed: list[dict[str, Any]] = []
    for label in sorted(labels, key=lambda label: -label.rank)[: 4 * _MOST]:
        text = shortened(label.text)
        half = np.array([text_width(text, label.size, label.bold) / 2 + 1, 0.55 * label.size])
        sides = np.array([label.first_side, *_SIDES])
        shifts = sides * (half + label.gap * np.where(sides.all(axis=1), 0.75, 1)[:, None])
        middles = np.array([label.x, label.y]) + shifts / scale
        boxes = np.hstack([middles - half / scale, middles + half / scale])
        free = (boxes[:, :2] >= view[:2]).all(axis=1) & (boxes[:, 2:] <= view[2:]).all(axis=1)
        free &= _overlaps(boxes, written) == 0
        covered = np.where(free, _overlaps(boxes, points), np.inf)
        side = int(covered.argmin())
        if not free[side] or (covered[side] and not label.may_overlap) or len(placed) == _MOST:
            continue
        written = np.vstack([written, boxes[side]])
        font = {"size": label.size, "color": label.colour, "weight": 700 if label.bold else 400}
        font |= {"style": "italic" if label.italic else "normal", "shadow": shadow}
        across, up = shifts[side].round(1).tolist()
        placed.append(
            {"x": label.x, "y": label.y, "xshift": across, "yshift": up, "showarrow": False}
            | {"text": escaped(text), "font": font, "xanchor": "center", "yanchor": "middle"}
        )
    return placed


def _overlaps(boxes: Any, others: Any) -> Any:
    """For each of `boxes`, how many of the `others` it meets."""
    ours, theirs = boxes[:, None], others[None]
    meets = (ours[..., :2] < theirs[..., 2:]) & (theirs[..., :2] < ours[..., 2:])
    return meets.all(axis=2).sum(axis=1)

"""What the SVG charts share: an axis with round ticks, and elements styled by staircase.css."""

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from pmatmed.model.wording import figure

LETTER_WIDTH = 7.2
_LEAST_SPAN = 0.1


class Axis:
    def __init__(self, values: Sequence[float], most_ticks: int = 5) -> None:
        finite = [value for value in values if math.isfinite(value)] or [1.0]
        low, high = min(finite), max(finite)
        # A difference that hardly matters must not fill the chart.
        room = max((high - low) * 0.1, (high * _LEAST_SPAN - (high - low)) / 2) or 1.0
        self.low, self.high = max(0.0, low - room), high + room
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / most_ticks))
        step = next(
            m * power for m in (1, 2, 5, 10) if m * power * most_ticks >= self.high - self.low
        )
        ticks = np.arange(math.ceil(self.low / step), math.floor(self.high / step) + 1) * step
        self.ticks = {float(tick): figure(tick, 11) for tick in ticks}

    def share(self, value: float) -> float:
        """Return the position of `value` along the axis, clamped to between 0 and 1."""
        return min(1.0, max(0.0, (value - self.low) / (self.high - self.low)))


def add(svg: Element, tag: str, classes: str, text: str = "", **attributes: float | str) -> Element:
    values = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in attributes.items()}
    element = SubElement(svg, tag, values | {"class": " ".join(f"pm-{k}" for k in classes.split())})
    element.text = text
    return element

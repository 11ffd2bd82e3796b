"""Draws the frontier as a staircase in SVG, for the app and the report. See staircase.css too."""

import math
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from pmatmed.model.wording import figure
from pmatmed.tradeoffs.named_plans import NamedPlan, PlanChoices
from pmatmed.tradeoffs.plans import has_radii
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.sentences import key_figures

STAIRCASE_CSS = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_TOP, _RIGHT, _BOTTOM = 32, 14, 44
_LEAST_SPAN = 0.1
_LETTER_WIDTH = 7.2
_DOT_CLASSES = {True: "dot", False: "dot hollow", None: "other"}
"""The CSS classes of a plan's dot, by whether the plan is proven."""


class _Axis:
    def __init__(self, values: Sequence[float]) -> None:
        finite = [value for value in values if math.isfinite(value)] or [1.0]
        low, high = min(finite), max(finite)
        # A difference that hardly matters must not fill the chart.
        room = max((high - low) * 0.1, (high * _LEAST_SPAN - (high - low)) / 2) or 1.0
        self.low, self.high = max(0.0, low - room), high + room
        power = 10.0 ** math.floor(math.log10((self.high - self.low) / 5))
        step = next(m * power for m in (1, 2, 5, 10) if m * power * 5 >= self.high - self.low)
        ticks = np.arange(math.ceil(self.low / step), math.floor(self.high / step) + 1) * step
        self.ticks = {float(tick): figure(tick, 11) for tick in ticks}

    def share(self, value: float) -> float:
        """Return the position of `value` along the axis, clamped to between 0 and 1."""
        return min(1.0, max(0.0, (value - self.low) / (self.high - self.low)))


def staircase_svg(
    choices: PlanChoices, before: NamedPlan, after: NamedPlan, width: int, height: int
) -> str:
    """Each plan's dot has its key as `data-key`. Fairer is to the left, and cheaper is lower."""
    amounts = choices.amounts
    inside = [amounts.place(choice.plan) for choice in (*choices.steps, before, after)]
    across, up = (_Axis(values) for values in zip(*inside, strict=True))
    left = 12 + _LETTER_WIDTH * max(map(len, up.ticks.values()), default=1)
    right, bottom = width - _RIGHT, height - _BOTTOM

    def x_of(value: float) -> float:
        return left + across.share(value) * (right - left)

    def y_of(value: float) -> float:
        return bottom - up.share(value) * (bottom - _TOP)

    def spot(choice: NamedPlan) -> tuple[float, float]:
        x, y = amounts.place(choice.plan)
        return x_of(x), y_of(y)

    svg = Element("svg", {"viewBox": f"0 0 {width} {height}", "class": "pm-staircase"})
    for tick, words in up.ticks.items():
        _add(svg, "path", "rule", d=f"M{left:.1f} {y_of(tick):.1f}H{right}")
        _add(svg, "text", "end", words, x=left - 6, y=y_of(tick) + 4)
    for tick, words in across.ticks.items():
        _add(svg, "path", "rule", d=f"M{x_of(tick):.1f} {_TOP}V{bottom}")
        _add(svg, "text", "middle", words, x=x_of(tick), y=bottom + 17)
    _add(svg, "text", "middle axis", amounts.axes[0], x=(left + right) / 2, y=height - 7)
    _add(svg, "text", "axis", amounts.axes[1], x=2, y=16)
    limit = amounts.radius / amounts.size if amounts.radius else 1
    if has_radii(choices.instance) and across.low < limit < across.high:
        _add(svg, "path", "limit", d=f"M{x_of(limit):.1f} {_TOP}V{bottom}")
        _beside(svg, labels.LIMIT_LINE, (x_of(limit), bottom - 8), 5, right)

    spots = [spot(step) for step in reversed(choices.steps)]
    path = "".join(f"H{x:.1f}V{y:.1f}" for x, y in spots[1:])
    _add(svg, "path", "stairs", d=f"M{spots[0][0]:.1f} {spots[0][1]:.1f}{path}H{right}")
    for choice in (*choices.steps, *choices.others):
        (x, y), classes = spot(choice), _DOT_CLASSES[choice.proven]
        dot = _add(svg, "circle", classes, cx=x, cy=y, r=4.5 if len(spots) < 30 else 3.2)
        dot.set("data-key", choice.key)
        doubt = f" · {labels.NOT_PROVEN}" if choice.proven is False else ""
        words = f"{choice.name}: {key_figures(amounts, choice.plan.solution)}{doubt}"
        SubElement(dot, "title").text = words
    same = math.dist(spot(before), spot(after)) < 14
    for letter, choice in (("A", before), ("B", after)):
        x, y = spot(choice)
        x -= 16 if same and letter == "A" else 0
        _add(svg, "circle", "badge hollow" if choice.proven is False else "badge", cx=x, cy=y, r=10)
        _add(svg, "text", "middle letter", letter, x=x, y=y + 4.5)

    labelled: list[tuple[float, float]] = []
    suggested = [step for step in choices.steps if step.plan is choices.suggested]
    for choice in (after, before, *choices.others, *(suggested if choices.is_bargain else ())):
        (x, y), (a, b) = spot(choice), amounts.place(choice.plan)
        if all(abs(x - u) > 110 or abs(y - v) > 16 for u, v in labelled):
            labelled.append((x, y))
            off = not (across.low <= a <= across.high and up.low <= b <= up.high)
            words = choice.name if choice.proven is None else labels.shortened_name(choice.name)
            _beside(svg, f"{words}, {labels.OFF_CHART}" if off else words, (x, y - 13), 9, right)
    return tostring(svg, encoding="unicode")


def _beside(svg: Element, words: str, at: tuple[float, float], gap: float, right: float) -> None:
    x, y = at
    fits = x + gap + _LETTER_WIDTH * len(words) <= right + _RIGHT
    _add(svg, "text", "name" if fits else "name end", words, x=x + (gap if fits else -gap), y=y + 4)


def _add(
    svg: Element, tag: str, classes: str, text: str = "", **attributes: float | str
) -> Element:
    values = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in attributes.items()}
    element = SubElement(svg, tag, values | {"class": " ".join(f"pm-{k}" for k in classes.split())})
    element.text = text
    return element

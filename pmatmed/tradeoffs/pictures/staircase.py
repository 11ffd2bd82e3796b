"""Draws the frontier as a staircase in SVG, for the app and the report. See staircase.css too."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from pmatmed.tradeoffs.named_plans import MINE, POWER, TODAY, NamedPlan, PlanChoices
from pmatmed.tradeoffs.pictures.svg import LETTER_WIDTH, Axis, add
from pmatmed.tradeoffs.plans import has_radii
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.sentences import key_figures

STAIRCASE_CSS = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_Spot = tuple[float, float]
_Box = tuple[float, float, float, float]

_TOP, _RIGHT, _BOTTOM = 32, 14, 44
_NAME_LETTER_WIDTH = 8.2
_FARTHEST = 1.5
"""A plan that is over this many times as unfair as the cheapest does not stretch the axes."""
_DOT_CLASSES = {True: "dot", False: "dot hollow", None: "other"}
"""The CSS classes of a plan's dot, by whether the plan is proven."""


def staircase_svg(
    choices: PlanChoices,
    before: NamedPlan,
    after: NamedPlan,
    width: int,
    height: int,
    *,
    brief: bool = False,
) -> str:
    """Each plan's dot has its key as `data-key`. Fairer is to the left, and cheaper is lower.

    A `brief` chart leaves out the compromises and the best coverage, unless they are A or B.
    """
    amounts, wanted = choices.amounts, (TODAY, MINE, before.key, after.key)
    others = [choice for choice in choices.others if not brief or choice.key in wanted]
    far = _FARTHEST * choices.steps[0].plan.worst
    rivals = [c for c in others if c.key not in (TODAY, MINE) and c.plan.worst <= far]
    inside = [amounts.place(choice.plan) for choice in (*choices.steps, *rivals, before, after)]
    across, up = (Axis(values) for values in zip(*inside, strict=True))
    left = 12 + LETTER_WIDTH * max(map(len, up.ticks.values()), default=1)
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
        add(svg, "path", "rule", d=f"M{left:.1f} {y_of(tick):.1f}H{right}")
        add(svg, "text", "end", words, x=left - 6, y=y_of(tick) + 4)
    for tick, words in across.ticks.items():
        add(svg, "path", "rule", d=f"M{x_of(tick):.1f} {_TOP}V{bottom}")
        add(svg, "text", "middle", words, x=x_of(tick), y=bottom + 17)
    add(svg, "text", "middle axis", amounts.axes[0], x=(left + right) / 2, y=height - 7)
    add(svg, "text", "axis", amounts.axes[1], x=2, y=16)
    limit = amounts.radius / amounts.size if amounts.radius else 1
    if has_radii(choices.instance) and across.low < limit < across.high:
        add(svg, "path", "limit", d=f"M{x_of(limit):.1f} {_TOP}V{bottom}")
        _beside(svg, labels.LIMIT_LINE, (x_of(limit), bottom - 8), 5, right)

    spots = [spot(step) for step in reversed(choices.steps)]
    path = "".join(f"H{x:.1f}V{y:.1f}" for x, y in spots[1:])
    add(svg, "path", "stairs", d=f"M{spots[0][0]:.1f} {spots[0][1]:.1f}{path}H{right}")
    for choice in (*choices.steps, *others):
        (x, y), classes = spot(choice), _DOT_CLASSES[choice.proven]
        size = 4.5 if len(spots) < 30 else 3.2
        if choice.key.startswith(POWER):  # a ring, since it often lies on a step of the staircase
            classes, size = "compromise", size + 3
        dot = add(svg, "circle", classes, cx=x, cy=y, r=size)
        dot.set("data-key", choice.key)
        doubt = f" · {labels.NOT_PROVEN}" if choice.proven is False else ""
        words = f"{choice.name}: {key_figures(amounts, choice.plan.solution)}{doubt}"
        SubElement(dot, "title").text = words
    same = math.dist(spot(before), spot(after)) < 14
    for letter, choice in (("A", before), ("B", after)):
        x, y = spot(choice)
        x -= 16 if same and letter == "A" else 0
        add(svg, "circle", "badge hollow" if choice.proven is False else "badge", cx=x, cy=y, r=10)
        add(svg, "text", "middle letter", letter, x=x, y=y + 4.5)

    corners = [(b[0], a[1]) for a, b in pairwise(spots)]
    stairs = [
        *zip(spots, [*corners, (right, spots[-1][1])], strict=True),
        *zip(corners, spots[1:], strict=True),
    ]
    badges = [((x - 6, y - 6), (x + 6, y + 6)) for x, y in (spot(before), spot(after))]
    dots = [(at, at) for at in map(spot, (*choices.steps, *others))]
    names = _Names(svg, [*stairs, *badges, *dots], (left, _TOP - 12, width, bottom))
    suggested = [step for step in choices.steps if step.plan is choices.suggested]
    named = (after, before, *(suggested if choices.is_bargain else ()), *others)
    powers: dict[tuple[float, float], list[str]] = {}
    for choice in {choice.key: choice for choice in named}.values():
        if choice.key.startswith(POWER):
            powers.setdefault(spot(choice), []).append(choice.key.removeprefix(POWER))
            continue
        a, b = amounts.place(choice.plan)
        off = not (across.low <= a <= across.high and up.low <= b <= up.high)
        words = labels.shortened_name(choice.name)
        names.write(f"{words}, {labels.OFF_CHART}" if off else words, spot(choice), "")
    for at, own in powers.items():
        names.write(labels.POWERS.format(powers=", ".join(sorted(own))), at, "compromise")
    return tostring(svg, encoding="unicode")


class _Names:
    """Writes each name beside its dot, on the first side where it covers nothing."""

    def __init__(self, svg: Element, drawn: Sequence[tuple[_Spot, _Spot]], frame: _Box) -> None:
        """`drawn` are boxes, by two opposite corners, to keep clear of. Names stay in `frame`."""
        self._svg, self._frame = svg, frame
        self._taken = [
            (min(x, u) - 4, min(y, v) - 4, max(x, u) + 4, max(y, v) + 4) for (x, y), (u, v) in drawn
        ]

    def write(self, words: str, at: _Spot, kind: str) -> None:
        (x, y), width = at, _NAME_LETTER_WIDTH * len(words)
        for rise, side in product((0, 14, -14, 30, -30, 46, 62, 78), (1, -1)):
            start, middle = x + 12 * side, y - rise
            left, right = sorted((start, start + side * width))
            if self._is_free(box := (left, middle - 7, right, middle + 7)):
                self._taken.append(box)
                if rise:
                    add(self._svg, "path", "lead", d=f"M{x:.1f} {y:.1f}L{start:.1f} {middle:.1f}")
                classes = f"name {kind} {'end' if side < 0 else ''}"
                add(self._svg, "text", classes, words, x=start, y=middle + 4)
                return

    def _is_free(self, box: _Box) -> bool:
        (left, top, right, bottom), frame = box, self._frame
        inside = frame[0] <= left and frame[1] <= top and right <= frame[2] and bottom <= frame[3]
        return inside and all(
            b[2] <= left or right <= b[0] or b[3] <= top or bottom <= b[1] for b in self._taken
        )


def _beside(svg: Element, words: str, at: tuple[float, float], gap: float, right: float) -> None:
    x, y = at
    fits = x + gap + LETTER_WIDTH * len(words) <= right + _RIGHT
    add(svg, "text", "name" if fits else "name end", words, x=x + (gap if fits else -gap), y=y + 4)

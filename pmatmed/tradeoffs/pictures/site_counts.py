"""The average trip, the longest trip and the share covered against the number of sites, in SVG."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from pmatmed.model.wording import counted
from pmatmed.rounding.solution import assign
from pmatmed.tradeoffs.named_plans import COVERING, PlanChoices
from pmatmed.tradeoffs.pictures.svg import LETTER_WIDTH, Axis, add
from pmatmed.tradeoffs.plans import worst_trip
from pmatmed.tradeoffs.questions.site_counts import counts_around
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.sentences import key_figures

_TITLE, _RIGHT, _BOTTOM = 24, 14, 40


class _Point(NamedTuple):
    sites: int
    value: float
    proven: bool
    words: str


_Panel = tuple[str, dict[str, list[_Point]]]
"""A title, and the points of each line by its CSS class."""


def site_counts_svg(choices: PlanChoices, width: int, height: int) -> str:
    """A panel for each measure, on one axis. A dot's `data-key` is its number of sites.

    For the best coverage, that plan's key follows.
    """
    panels, own = _panels(choices), choices.instance.oracle.full_rank
    counts = [*counts_around(choices.instance), *choices.answers.counts]
    ups = [Axis([p.value for line in lines.values() for p in line], 3) for _, lines in panels]
    left = 12 + LETTER_WIDTH * max((len(t) for up in ups for t in up.ticks.values()), default=1)
    right, bottom, step = width - _RIGHT, height - _BOTTOM, (height - _BOTTOM) / len(panels)
    most = max(counts)

    def x_of(count: float) -> float:
        return left + (right - left) * count / (most + 0.5)

    svg = Element("svg", {"viewBox": f"0 0 {width} {height}", "class": "pm-staircase"})
    for tick, words in Axis([0, most], min(8, most)).ticks.items():
        if 0 < tick <= most and not tick % 1:
            add(svg, "text", "middle", words, x=x_of(tick), y=bottom + 16)
    add(svg, "text", "middle axis", "Number of sites", x=(left + right) / 2, y=height - 5)
    for place, ((title, lines), up) in enumerate(zip(panels, ups, strict=True)):
        top, floor = place * step + _TITLE, (place + 1) * step
        add(svg, "text", "axis", title, x=2, y=top - 7)
        add(svg, "path", "chosen", d=f"M{x_of(own):.1f} {top:.1f}V{floor:.1f}")
        for tick, words in up.ticks.items():
            y = floor - up.share(tick) * (floor - top)
            add(svg, "path", "rule", d=f"M{left:.1f} {y:.1f}H{right}")
            add(svg, "text", "end", words, x=left - 6, y=y + 4)
        for kind, points in lines.items():
            spots = [(x_of(p.sites), floor - up.share(p.value) * (floor - top)) for p in points]
            _line(svg, kind, points, spots)
        if lines.get("best"):
            add(svg, "text", "end name best", "best found", x=right, y=top - 7)
    return tostring(svg, encoding="unicode")


def _line(svg: Element, kind: str, points: list[_Point], spots: list[tuple[float, float]]) -> None:
    if spots:
        add(svg, "path", kind, d="M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in spots))
    for point, (x, y) in zip(points, spots, strict=True):
        dot = add(svg, "circle", kind if point.proven else f"{kind} hollow", cx=x, cy=y, r=3.5)
        dot.set("data-key", f"{point.sites} {COVERING}" if kind == "best" else str(point.sites))
        doubt = "" if point.proven else f" · {labels.NOT_PROVEN}"
        SubElement(dot, "title").text = point.words + doubt


def _panels(choices: PlanChoices) -> list[_Panel]:
    instance, amounts = choices.instance, choices.amounts
    average, longest, covered, best = (list[_Point]() for _ in range(4))
    for count, ((sites, proven), coverage) in sorted(choices.answers.counts.items()):
        if sites:
            plan = assign(instance, sites)
            words, share = f"Cheapest: {key_figures(amounts, plan)}", amounts.covered(plan)
            average.append(_Point(count, amounts.mean_trip(plan) / amounts.size, proven, words))
            longest.append(_Point(count, worst_trip(instance, plan) / amounts.size, proven, words))
            covered.append(_Point(count, 100 * share, proven, words))
            if coverage:
                most = 100 * max(share, coverage.share)
                words = f"At best, with {counted(count, 'site')}: {most:.1f}%"
                best.append(_Point(count, most, coverage.proven, words))
    unit = f" ({amounts.unit})" if amounts.unit else ""
    panels: list[_Panel] = [
        (f"Average trip{unit}", {"stairs": average}),
        (f"Longest trip{unit}", {"stairs": longest}),
    ]
    if amounts.within is not None:
        panels.append((f"Within {amounts.standard} (%)", {"best": best, "stairs": covered}))
    return panels

"""An exercise on squared paper, as SVG in one colour, for any printer."""

from html import escape

import numpy as np
from shapely import Polygon, box

from pmatmed.model.instance import coordinates
from pmatmed.rounding.record import Run

_MARGIN = 4
"""The room for labels round the points, in grid squares."""
_SPAN = 46
"""The sizes below are for a map this many squares wide, and scale with its width."""
_HALF_MARK, _TYPE = 0.75, 1.75
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))


def map_svg(run: Run) -> str:
    """Clients are dots, and facilities are squares filled as far as the LP opens them."""
    instance = run.instance
    spots = np.vstack([coordinates(instance.clients), coordinates(instance.facilities)]) * (1, -1)
    side = int(np.ptp(spots, axis=0).max()) + 2 * _MARGIN
    spots += np.round(side / 2 - (spots.min(axis=0) + spots.max(axis=0)) / 2)
    half, size = _HALF_MARK * side / _SPAN, _TYPE * side / _SPAN
    lines = [f"M{at} 0v{side}M0 {at}h{side}" for at in range(side + 1)]
    parts = [
        f'<path class="streets" d="{"".join(lines)}"/>',
        f'<path class="avenues" d="{"".join(lines[::5])}"/>',
    ]
    clients = len(instance.clients)
    parts += [f'<circle cx="{x:g}" cy="{y:g}" r="{0.8 * half:.2f}"/>' for x, y in spots[:clients]]
    for (x, y), share in zip(spots[clients:], run.lp.y, strict=True):
        for kind, height in (("site", 2 * half), ("share", 2 * half * share)):
            parts.append(
                f'<rect class="{kind}" x="{x - half:.2f}" y="{y + half - height:.2f}" '
                f'width="{2 * half:.2f}" height="{height:.2f}"/>'
            )
    taken = [box(x - half, y - half, x + half, y + half) for x, y in spots]
    names = [client.id for client in instance.clients] + [site.id for site in instance.facilities]
    for place, name in enumerate(names):
        label = _label_box(place, (0.32 * size * len(name), 0.5 * size), taken, side)
        taken.append(label)
        parts.append(
            f'<text class="{"client" if place < clients else "facility"}" '
            f'x="{label.centroid.x:.2f}" y="{label.centroid.y + 0.35 * size:.2f}">'
            f"{escape(name)}</text>"
        )
    return (
        f'<svg class="map" viewBox="0 0 {side} {side}" font-size="{size:.2f}" role="img" '
        f'aria-label="The clients and facilities on a street grid">{"".join(parts)}</svg>'
    )


def _label_box(place: int, half: tuple[float, float], taken: list[Polygon], side: int) -> Polygon:
    """Place a label beside the mark `taken[place]`, on the side with the most free room."""
    mark, others, edge = taken[place], taken[:place] + taken[place + 1 :], box(0, 0, side, side)
    gap = (mark.bounds[2] - mark.bounds[0]) * 0.65

    def beside(across: int, down: int) -> Polygon:
        near = gap * (0.7 if across and down else 1)
        x = mark.centroid.x + across * (near + half[0])
        y = mark.centroid.y + down * (near + half[1])
        return box(x - half[0], y - half[1], x + half[0], y + half[1])

    def merit(label: Polygon) -> tuple[bool, float, float]:
        covered = sum(label.intersection(other).area for other in others)
        return edge.contains(label), -covered, min(2 * gap, *map(label.distance, others))

    return max((beside(*direction) for direction in _SIDES), key=merit)

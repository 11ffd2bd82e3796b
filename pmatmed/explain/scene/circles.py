"""Draws a circle round every client or, if too many would cross, round a few examples."""

import numpy as np

from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.wording import length
from pmatmed.player.contract import Shape

_MOST_CROSSINGS = 250
"""With more pairs of crossing circles than this, the picture is unreadable."""
_EXAMPLES = 5
_CANDIDATES = 400


def draw_circles(marks: Marks, layer: str, radii: Floats, unit: str, born: int = 0) -> None:
    """`radii` has an entry for each client. Examples are labelled with their radius."""
    limited = np.flatnonzero(np.isfinite(radii) & marks.placement.to_scale)
    if not _tangled(marks.placement.clients[limited], radii[limited]):
        marks.add(layer, marks.balls(limited, radii[limited]), born, bright=[])
        return
    marks.examples.add(layer)
    typical = limited[radii[limited] >= np.median(radii[limited]) / 2]
    few = _spread_out(marks.placement.clients, radii, thinned(typical, _CANDIDATES))
    shapes: list[Shape] = marks.balls(few, radii[few])
    for client in few:
        start = marks.placement.clients[client]
        *middle, size = marks.placement.projection.circles(start[None], radii[[client]])[0]
        end = np.array([middle[0] + size, middle[1]])
        shapes += marks.shapes("line", start, end)
        shapes.append(marks.label((start + 3 * end) / 4, length(radii[client], unit)))
    marks.add(layer, shapes, born, bright=[born], weight=1.4)


def _tangled(centres: Floats, radii: Floats) -> bool:
    if len(radii) > MOST_CIRCLES:
        return True
    gaps = np.linalg.norm(centres[:, None] - centres, axis=2)
    crossing = (gaps < radii[:, None] + radii) & (gaps > abs(radii[:, None] - radii))
    return bool(crossing.sum() // 2 > _MOST_CROSSINGS)


def _spread_out(places: Floats, radii: Floats, clients: Indices) -> Indices:
    """Pick disjoint circles greedily: the most central, then the farthest from those picked."""
    centres, sizes = places[clients], radii[clients]
    low, high = places.min(axis=0), places.max(axis=0)
    inside = np.minimum(centres - low, high - centres).min(axis=1)
    chosen = [int(inside.argmax())]
    room = np.where(inside >= sizes / 4, np.inf, 0)  # the others would be half out of sight
    while len(chosen) < _EXAMPLES:
        gaps = np.linalg.norm(centres - centres[chosen[-1]], axis=1)
        room = np.minimum(room, gaps - sizes - sizes[chosen[-1]])
        if room.max() <= 0:
            break
        chosen.append(int(room.argmax()))
    return clients[chosen]

"""The shapes of a picture, in a compact form that the player turns into Plotly paths."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal, cast

import numpy as np

from pmatmed.geo.placement import Placement
from pmatmed.model.arrays import Floats, Indices
from pmatmed.player.contract import Mark, Shape

MOST_CIRCLES = 60
"""An overlay with more circles or labels than this shows an even selection of them."""


class Marks:
    """Collects marks: shapes that belong to one overlay, and come and go together."""

    def __init__(self, placement: Placement, layers: Collection[str] | None = None) -> None:
        """If `layers` is given, the marks of all other overlays are dropped."""
        self.placement, self._layers = placement, layers
        self.items: list[Mark] = []
        self.examples: set[str] = set()
        """The layers that have a circle for only a few of the clients."""
        span = np.ptp(placement.everything, axis=0).max() if placement.everything.size else 1
        self._digits = 7 - math.floor(math.log10(span or 1))

    def wants(self, *layers: str) -> bool:
        """Whether any of these overlays is kept. Ask before making shapes that take time."""
        return self._layers is None or any(layer in self._layers for layer in layers)

    def add(
        self,
        layer: str,
        shapes: Sequence[Shape],
        born: int = 0,
        *,
        bright: Iterable[int] | None = None,
        until: int | None = None,
        weight: float = 1,
        lingers: bool = False,
        was: Sequence[Shape] = (),
    ) -> None:
        """Show `shapes` from step `born` and before `until`, dimmed outside the steps `bright`.

        `weight` scales the line's width. `Mark` in player/contract.py explains the others.
        """
        if not (shapes and self.wants(layer)):
            return
        mark: Mark = {"layer": layer, "shapes": shapes, "born": born, "weight": weight}
        if bright is not None:
            mark["bright"] = [*bright]
        if until is not None:
            mark["until"] = until
        if lingers:
            mark["lingers"] = True
        if was:
            mark["was"] = was
        self.items.append(mark)

    def numbers(self, values: Floats) -> list[Any]:
        return cast(list[Any], np.asarray(values).round(self._digits).tolist())

    def shapes(self, kind: str, *columns: Floats) -> list[Shape]:
        rows = self.numbers(np.hstack([np.atleast_2d(c) for c in columns]))
        return cast(list[Shape], [(kind, *row) for row in rows])

    def balls(self, clients: Indices | list[int], radii: Floats | list[float]) -> list[Shape]:
        """Balls around clients, where the metric has a shape and the radius is finite."""
        sizes = np.asarray(radii, dtype=float)
        drawn = np.isfinite(sizes) & self.placement.to_scale
        circles = self.placement.projection.circles(
            self.placement.clients[clients][drawn], sizes[drawn]
        )
        return self.shapes("diamond" if self.placement.metric == "manhattan" else "circle", circles)

    def trips(self, clients: Any, facilities: Any, kind: str = "line") -> list[Shape]:
        """Lines from clients to facilities; either may be a single index."""
        ends = self.placement.clients[clients], self.placement.facilities[facilities]
        return self.shapes(kind, *np.broadcast_arrays(*ends))

    def trip_labels(self, clients: Any, facilities: Any, texts: Iterable[str]) -> list[Shape]:
        """A label at the middle of each line of `trips`."""
        middles = (self.placement.clients[clients] + self.placement.facilities[facilities]) / 2
        return [*map(self.label, np.atleast_2d(middles), texts)]

    def hops(self, clients: Any, others: Any, kind: str = "line") -> list[Shape]:
        ends = np.broadcast_arrays(self.placement.clients[clients], self.placement.clients[others])
        return self.shapes(kind, *ends)

    def label(self, place: Floats, text: str, kind: Literal["label", "value"] = "label") -> Shape:
        x, y = self.numbers(place)
        return (kind, x, y, text)

    def values(self, places: Floats, texts: Iterable[str]) -> list[Shape]:
        """A number or a name beside each point."""
        rows = zip(self.numbers(places), texts, strict=True)
        return [("value", x, y, text) for (x, y), text in rows]

    def polygons(self, outlines: Iterable[Floats]) -> list[Shape]:
        return [self.shapes("polygon", outline.ravel())[0] for outline in outlines]


def thinned(items: Indices, most: int = MOST_CIRCLES) -> Indices:
    """At most `most` of `items`, evenly spaced."""
    return items[:: max(1, -(-len(items) // most))]

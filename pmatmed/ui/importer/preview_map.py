"""A small map of the points as they were read, so that a wrong column shows before it is opened."""

import base64
from collections.abc import Callable, Iterator
from html import escape

import numpy as np

from pmatmed.explain.scene.marks import thinned
from pmatmed.explain.scene.palette import COLOURS, GROUP_COLOURS, MAP_COLOURS
from pmatmed.geo.backdrop import backdrop
from pmatmed.geo.placement import place_points
from pmatmed.geo.projection import Projection
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.wording import counted, figure
from pmatmed.player.contract import Backdrop

_WIDTH, _HEIGHT, _MARGIN = 440, 300, 22
_MOST_DRAWN, _MOST_TOWNS = 3000, 5
_INK = COLOURS["ink"][0]
_FILLED = {"sea": "sea", "land": "land", "lake": "sea", "area": "block"}
_STROKED = {"land": "coast", "region": "border", "border": "border", "line": "border"}


def preview_html(instance: Instance) -> str:
    """The map as an image, with a caption that counts the points."""
    placement = place_points(instance, Projection.of(instance))
    low, high = placement.everything.min(axis=0), placement.everything.max(axis=0)
    room = np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN
    scale = 1 / (((high - low) / room).max() or 1)

    def on_screen(points: Floats) -> Floats:
        moved: Floats = (points - (low + high) / 2) * (scale, -scale) + (_WIDTH / 2, _HEIGHT / 2)
        return moved.round(1)

    world = backdrop(instance, placement)
    own_sites = [c.id for c in instance.clients] != [f.id for f in instance.facilities]
    shapes = [
        *(_features(world, on_screen) if world else ()),
        *_clients(on_screen(placement.clients), instance.demands),
        *(_sites(on_screen(placement.facilities)) if own_sites else ()),
        *(_towns(world, on_screen) if world else ()),
    ]
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'font-family="sans-serif" font-size="12" style="background:#fff">{"".join(shapes)}</svg>'
    )
    sites = counted(len(instance.facilities), "site") + " (squares)" if own_sites else ""
    caption = [
        f"{counted(len(instance.clients), 'client')} (dots) with a demand of "
        f"{figure(instance.demands.sum())} in all, and {sites or 'a site at each'}.",
        "Points with no coordinates are placed by their distances."
        if placement.approximate
        else "",
        f"Map: {world['credit']}." if world and world["credit"] else "",
    ]
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return (
        f'<figure class="pm-preview"><img src="{source}" alt="The points as they were read">'
        f"<figcaption>{escape(' '.join(filter(None, caption)))}</figcaption></figure>"
    )


def _features(world: Backdrop, on_screen: Callable[[Floats], Floats]) -> Iterator[str]:
    for feature in world["features"]:
        kind, paths = feature["kind"], (np.reshape(path, (-1, 2)) for path in feature["paths"])
        outline = "".join("M" + " ".join(map(str, on_screen(path).ravel())) for path in paths)
        fill, stroke = (
            MAP_COLOURS[k[kind]][0] if kind in k else "none" for k in (_FILLED, _STROKED)
        )
        yield f'<path d="{outline}" fill="{fill}" fill-rule="evenodd" stroke="{stroke}"/>'


def _clients(places: Floats, demands: Floats) -> Iterator[str]:
    largest = np.clip(60 / np.sqrt(len(places)), 2, 7)
    radii = largest * (0.3 + 0.7 * np.sqrt(demands / (demands.max() or 1)))
    for at in thinned(np.arange(len(places)), _MOST_DRAWN):
        x, y = places[at]
        yield f'<circle cx="{x}" cy="{y}" r="{radii[at]:.1f}" fill="{_INK}" opacity="0.7"/>'


def _sites(places: Floats) -> Iterator[str]:
    side = 9 if len(places) < 60 else 5
    for x, y in places[thinned(np.arange(len(places)), _MOST_DRAWN)] - side / 2:
        yield (
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{side}" height="{side}" fill="#fff" '
            f'fill-opacity="0.5" stroke="{GROUP_COLOURS[0]}" stroke-width="1.8"/>'
        )


def _towns(world: Backdrop, on_screen: Callable[[Floats], Floats]) -> Iterator[str]:
    """The largest towns in view, as far as their names keep apart."""
    named: list[Floats] = []
    for town in world["places"]:
        x, y = place = on_screen(np.array([town["x"], town["y"]]))
        inside = 45 < x < _WIDTH - 45 and 15 < y < _HEIGHT - 5
        apart = all((abs(place - other) > (110, 30)).any() for other in named)
        if inside and apart and len(named) < _MOST_TOWNS:
            named.append(place)
            yield (
                f'<text x="{x}" y="{y}" text-anchor="middle" font-style="italic" fill="{_INK}" '
                f'stroke="#fff" stroke-width="3" paint-order="stroke">{escape(town["name"])}</text>'
            )

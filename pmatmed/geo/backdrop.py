"""The map behind the points: the part of the atlas that is in view, and the instance's own."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from pmatmed.geo.atlas import store
from pmatmed.geo.extent import Box, Window
from pmatmed.geo.georeference import system_of
from pmatmed.geo.placement import Placement
from pmatmed.geo.simplification import as_lines, simplified
from pmatmed.model import shapes
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.player.contract import Backdrop, Feature, FeatureKind, Graticule, Town

_SMALLEST_KM = 4
"""Natural Earth's coast can be a kilometre off, so a smaller picture is better without."""
_COARSE_KM = 60
_WIDE_KM = 1500
"""A picture wider than this uses the outlines at 1:50 million."""
_MOST_CORNERS = {"sea": 500, "land": 6000, "lake": 1000, "region": 1500, "border": 1500}
_MOST_OWN_CORNERS = 15_000
_MOST_TOWNS = 300
_KNOT_DEGREES = 4
_TILED_LATITUDE, _TILED_LONGITUDES = 80, 75
_WIDEST_TILED_KM = 7000


def backdrop(instance: Instance, placement: Placement) -> Backdrop | None:
    """The scene's backdrop; None if there is nothing to draw and no place for street tiles."""
    if not placement.grounded or not placement.everything.size:
        return None
    window = Window.around(placement.everything, placement.projection, system_of(instance))
    world = _atlas_backdrop(window)
    if world and placement.estimated:  # said in the picture itself, which may be shown alone
        guessed = f"{placement.estimated} with no coordinates are placed by a guess"
        world = world | {"credit": "; ".join(filter(None, [world["credit"], guessed]))}
    if instance.backdrop is None:
        return world
    world = world or {"credit": "", "features": [], "places": [], "graticule": None}
    return world | {
        "features": [*world["features"], *_instance_features(instance.backdrop, window)]
    }


@lru_cache(maxsize=16)
def _atlas_backdrop(window: Window) -> Backdrop | None:
    if (box := window.degrees()) is None:
        return None
    features, places = _outlines(window, box), _towns(window, box)
    outlines = "Natural Earth (coarse here)" if window.span_km < _COARSE_KM else "Natural Earth"
    sources = {outlines: features, "GeoNames (CC BY)": places}
    return {
        "credit": ", ".join(source for source, used in sources.items() if used),
        "features": features,
        "places": places,
        "graticule": _graticule(window, box),
    }


def _outlines(window: Window, box: Box) -> list[Feature]:
    if window.span_km < _SMALLEST_KM:
        return []
    rough = "-rough" if window.span_km > _WIDE_KM else ""
    layers: dict[FeatureKind, Any] = {
        "sea": np.array([shapely.box(*box)]),
        "land": _clip(store.layer("land" + rough), box),
        "lake": _clip(store.layer("lake"), box),
        "region": _clip(store.layer("region"), box),
        "border": _clip(store.layer("border" + rough), box),
    }
    features = []
    for kind, found in layers.items():
        parts = shapely.get_parts(_without_antipode(found, window))
        if kind in ("sea", "land", "lake"):
            parts = shapely.get_rings(parts)
        parts = as_lines([shapely.get_coordinates(part) for part in parts if part.length])
        # An edge that is straight in degrees is a curve in the picture.
        lines = shapely.segmentize(parts, max(box[2] - box[0], box[3] - box[1]) / 60)
        features += _feature(kind, _projected(lines, window.project), window, _MOST_CORNERS[kind])
    return features


def _clip(layer: Any, box: Box) -> Any:
    west, south, east, north = box
    bounds, pieces = shapely.bounds(layer), []
    for shift in (-360, 0, 360):
        moved = (west + shift, south, east + shift, north)
        near = ((bounds[:, 2:] > moved[:2]) & (bounds[:, :2] < moved[2:])).all(axis=1)
        pieces.append(shapely.clip_by_rect(layer[near], *moved))
    return np.concatenate(pieces)


def _without_antipode(layer: Any, window: Window) -> Any:
    """Cut a hole around the antipode, which cannot be projected. Its edge is the map's rim."""
    if window.projection.middle is None or window.span_km < 3 * _WIDE_KM:
        return layer
    longitude, latitude = window.projection.middle
    spots = shapely.points([[longitude + shift, -latitude] for shift in (-540, -180, 180, 540)])
    hole = shapely.union_all(shapely.buffer(spots, 8))
    valid = shapely.make_valid(layer, method="structure", keep_collapsed=False)
    return shapely.difference(valid, hole)


def _projected(lines: Any, project: Any) -> Any:
    """Project the lines, dropping those with a vertex that cannot be projected."""
    corners, owner = shapely.get_coordinates(lines, return_index=True)
    corners = project(corners)
    lost = np.isin(np.arange(len(lines)), owner[~np.isfinite(corners).all(axis=1)])
    return shapely.set_coordinates(lines[~lost], corners[~lost[owner]])


def _feature(kind: FeatureKind, lines: Any, window: Window, most: int) -> list[Feature]:
    paths = simplified(lines, window.span / 4000, most, keep_all=False)
    return (
        [{"kind": kind, "paths": [_flat_rounded(path, window) for path in paths]}] if paths else []
    )


def _flat_rounded(points: Floats, window: Window, digits: int = 4) -> list[float]:
    decimals = digits - math.floor(math.log10(window.span))
    numbers: list[float] = points.ravel().round(decimals).tolist()
    return numbers


def _instance_features(drawing: shapes.Backdrop, window: Window) -> list[Feature]:
    rings = [ring for area in drawing.areas for rings in area.polygons for ring in rings]
    areas = _projected(as_lines(rings), window.projection.project)
    areas = areas[shapely.intersects(shapely.envelope(areas), shapely.box(*window.box))]
    lines = _projected(as_lines(drawing.lines), window.projection.project)
    # Streets come in short pieces, each of which would be too small to keep.
    streets = shapely.multilinestrings(shapely.get_parts(shapely.clip_by_rect(lines, *window.box)))
    lines = shapely.get_parts(shapely.line_merge(streets))
    return [
        *_feature("area", areas, window, _MOST_OWN_CORNERS),
        *_feature("line", lines, window, _MOST_OWN_CORNERS),
    ]


def _towns(window: Window, box: Box) -> list[Town]:
    """The largest town in each cell of ever finer grids, so that sparse regions get names too."""
    if window.span_km < _SMALLEST_KM:
        return []
    towns, (west, south, east, north) = store.places(), box
    longitude, latitude = towns.spots.T
    found = np.flatnonzero(
        ((longitude - west) % 360 <= east - west) & (south <= latitude) & (latitude <= north)
    )
    found = found[np.argsort(-towns.people[found], kind="stable")][: 30 * _MOST_TOWNS]
    spots = window.project(towns.spots[found])
    found, spots = found[window.contains(spots)], spots[window.contains(spots)]
    offsets = abs(spots - np.add(window.box[:2], window.box[2:]) / 2).max(axis=1, initial=0)
    chosen: dict[int, None] = {}
    for cells, reach in ((3, np.inf), (6, 0.8), (12, 0.5), (24, 0.5)):
        firsts = np.unique(np.floor(spots * cells / window.span), axis=0, return_index=True)[1]
        chosen |= dict.fromkeys(sorted(firsts[offsets[firsts] <= reach * window.span]))
    return [
        {"name": towns.names[found[k]], "x": x, "y": y, "people": round(towns.people[found[k]])}
        for k in sorted([*chosen][:_MOST_TOWNS])
        for x, y in [_flat_rounded(spots[k], window)]
    ]


def _graticule(window: Window, box: Box) -> Graticule | None:
    """The mesh that street tiles are warped to; None if the view is too wide for tiles."""
    west, south, east, north = box
    if east - west > 2 * _TILED_LONGITUDES:
        middle = window.projection.middle[0] if window.projection.middle else (west + east) / 2
        west, east = middle - _TILED_LONGITUDES, middle + _TILED_LONGITUDES
    south, north = max(south, -_TILED_LATITUDE), min(north, _TILED_LATITUDE)
    if south >= north or window.span_km > _WIDEST_TILED_KM:
        return None
    top, bottom = np.arcsinh(np.tan(np.radians([north, south])))
    count = 4 + math.ceil(max(east - west, math.degrees(top - bottom)) / _KNOT_DEGREES)
    latitudes = np.degrees(np.arctan(np.sinh(np.linspace(top, bottom, count))))
    grid = np.stack(np.meshgrid(np.linspace(west, east, count), latitudes), axis=-1)
    knots = window.project(grid.reshape(-1, 2))
    if not np.isfinite(knots).all():
        return None
    return {
        "left": float(west / 360 + 0.5),
        "right": float(east / 360 + 0.5),
        "top": float(0.5 - top / math.tau),
        "bottom": float(0.5 - bottom / math.tau),
        "knots": [_flat_rounded(row, window, 7) for row in knots.reshape(count, count, 2)],
    }

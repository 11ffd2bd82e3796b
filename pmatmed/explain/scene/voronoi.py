"""Voronoi cells, and cells cut by balls. They only illustrate: distances decide membership."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pmatmed.geo.placement import Placement
from pmatmed.model.arrays import Floats


def voronoi_cells(placement: Placement, sites: Floats) -> list[BaseGeometry]:
    """The part of the picture nearest to each site, in the instance's metric."""
    points = placement.everything
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 2 * float((high - low).max()) or 1.0
    window = shapely.box(*(low - margin), *(high + margin))
    cells = []
    for site in sites:
        cell, apart = window, np.linalg.norm(sites - site, axis=1)
        for other in np.argsort(apart):
            # A site this far off cannot take any of the cell, in any of the three metrics.
            extent = np.linalg.norm(shapely.get_coordinates(cell) - site, axis=1).max(initial=0)
            if cell.is_empty or apart[other] > 3 * extent:
                break
            if apart[other] > 0:
                cell = cell.intersection(_nearer(placement, site, sites[other], 4 * margin))
        cells.append(cell)
    return cells


def ball(placement: Placement, centre: Floats, radius: float) -> BaseGeometry:
    x, y, size = placement.projection.circles(centre[None], np.array([radius]))[0]
    return shapely.Point(x, y).buffer(size, quad_segs=1 if placement.metric == "manhattan" else 24)


def outlines(region: BaseGeometry) -> list[Floats]:
    polygons = [part for part in shapely.get_parts(region) if part.geom_type == "Polygon"]
    return [*map(shapely.get_coordinates, shapely.get_rings(np.array(polygons, dtype=object)))]


def _nearer(placement: Placement, site: Floats, rival: Floats, far: float) -> BaseGeometry:
    """The region that is nearer to `site` than to `rival`, cut off at the distance `far`."""
    if placement.metric == "manhattan":
        return _nearer_manhattan(site, rival, far)
    toward, middle = (site - rival) / np.linalg.norm(site - rival), (site + rival) / 2
    if placement.metric == "haversine":
        # The border is a great circle, and so a circle on the map, unless that is nearly straight.
        normal = np.subtract(*placement.projection.lift(np.array([site, rival])))
        level = np.linalg.norm(normal[:2])
        if abs(normal[2]) * far > 5e-5 * level * placement.projection.diameter:
            return _beside_great_circle(normal, far, middle, placement.projection.diameter)
        toward = normal[:2] / level
    along = np.array([-toward[1], toward[0]])
    return shapely.Polygon(middle + far * np.array([along, along + toward, toward - along, -along]))


def _beside_great_circle(
    normal: Floats, far: float, middle: Floats, diameter: float
) -> BaseGeometry:
    """The side of the circle that `normal` points to, finely drawn only near `middle`."""
    scale = diameter / normal[2]
    centre, radius = scale * normal[:2], abs(scale) * np.linalg.norm(normal)
    facing = np.arctan2(*(middle - centre)[::-1])
    turns = np.linspace(-1, 1, 61)
    angles = facing + min(np.pi, 2 * far / radius) * turns * np.abs(turns)
    arc = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    disc = shapely.MultiPoint([*arc, centre]).convex_hull
    return disc if normal[2] > 0 else shapely.box(*(middle - far), *(middle + far)).difference(disc)


def _nearer_manhattan(site: Floats, rival: Floats, far: float) -> BaseGeometry:
    """The Manhattan border runs straight, then diagonally between the sites, then straight."""
    gap = np.abs(site - rival)
    axes = [0, 1] if gap[0] >= gap[1] else [1, 0]
    (x, y), (rival_x, rival_y) = site[axes], rival[axes]
    side, heights = np.sign(x - rival_x), np.array([y - far, *sorted((y, rival_y)), y + far])
    border = (x + rival_x + side * (np.abs(heights - y) - np.abs(heights - rival_y))) / 2
    corners = np.column_stack(
        [[*border, x + side * far, x + side * far], [*heights, y + far, y - far]]
    )
    return shapely.Polygon(corners[:, axes])

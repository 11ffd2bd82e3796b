"""Turns GIS features into a grid: a column for each property, and two for the position."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any

from pmatmed.errors import InputError, in_command
from pmatmed.formats.grids.grid import MAX_PROPERTIES, AreaCell, Grid, Row
from pmatmed.formats.numbers import NumberCell
from pmatmed.formats.systems import is_geographic
from pmatmed.model.limits import MAX_POINTS

_AREAS = ("Polygon", "MultiPolygon")


def check_features(name: str, features: int, properties: int) -> None:
    if features > MAX_POINTS:
        raise InputError(f"{name}: it has over {MAX_POINTS:,} features, the limit.")
    if properties > MAX_PROPERTIES:
        raise InputError(f"{name}: its features have over {MAX_PROPERTIES} different properties.")


def feature_grid(
    name: str,
    properties: Collection[tuple[str, Sequence[str]]],
    geometries: Sequence[Any],
    crs: str | None,
    *,
    degrees: bool = False,
    notes: Sequence[str] = (),
) -> Grid:
    """Build a grid from shapely geometries or (x, y) pairs. `degrees` applies if `crs` is None."""
    degrees = is_geographic(crs) if crs else degrees
    axes = ("longitude", "latitude") if degrees else ("x", "y")
    header = [f"{key} (property)" if key.lower() in axes else key for key, _ in properties]

    @cache
    def rows() -> list[Row]:
        """Build the rows lazily: a layer of lines has no points, yet is a valid backdrop."""
        made = [Row(0, [*header, *axes])]
        for place, geometry in enumerate(geometries):
            try:
                position = point_cells(geometry)
            except ValueError as error:
                raise InputError(f"{name}: feature {place + 1}: {error}") from None
            made.append(Row(place + 1, [*(cells[place] for _, cells in properties), *position]))
        return made

    def attributes() -> Iterator[Row]:
        yield Row(0, ["(feature)", *header])
        for place in range(len(geometries)):
            yield Row(place + 1, [str(place + 1), *(cells[place] for _, cells in properties)])

    return Grid(
        name,
        lambda: iter(rows()),
        True,
        axes=(len(header), len(header) + 1),
        crs=crs,
        notes=tuple(notes),
        geometries=geometries,
        degrees=degrees,
        attributes=attributes,
    )


def holds_lines(grid: Grid) -> bool:
    """Whether most of a GIS layer's features are lines."""
    kinds = [getattr(shape, "geom_type", "") for shape in islice(_shapes(grid), 1000)]
    return 2 * sum(kind.endswith("LineString") for kind in kinds) > len(kinds)


def _shapes(grid: Grid) -> Iterator[Any]:
    return (s for s in (() if grid.geometries is None else grid.geometries) if s is not None)


def point_cells(geometry: Any) -> tuple[str, str]:
    """The x and y cells of a point, or of a polygon's centroid (moved inside, if outside)."""
    if isinstance(geometry, tuple):
        return NumberCell(repr(geometry[0])), NumberCell(repr(geometry[1]))
    if geometry is None or geometry.is_empty:
        return "", ""
    import shapely

    parts = [part for part in shapely.get_parts(shapely.get_parts(geometry)) if not part.is_empty]
    if polygons := [part for part in parts if part.geom_type in _AREAS]:
        area = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
        if not (abs(shapely.get_coordinates(area)) < 1e100).all():
            raise ValueError("its outline has a coordinate that is not a number.")
        valid = shapely.make_valid(area)
        point = valid.centroid if valid.intersects(valid.centroid) else valid.point_on_surface()
        x = AreaCell(repr(point.x))
        x.area = shapely.force_2d(area)
        return x, NumberCell(repr(point.y))
    if len(parts) == 1 and parts[0].geom_type == "Point":
        return point_cells((parts[0].x, parts[0].y))
    raise ValueError(
        f"its geometry is not a point or a polygon, but a {geometry.geom_type}. Export centroids, "
        f"or give it as a backdrop{in_command(' (--backdrop)')}, or as a network to travel along"
        f"{in_command(' (--distances FILE --network)')}."
    )

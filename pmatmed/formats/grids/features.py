"""Features, which are geometries with properties, as a grid with two columns for the point."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

from pmatmed.errors import InputError
from pmatmed.formats.grids.grid import MOST_COLUMNS, Grid, Located, Row
from pmatmed.formats.numbers import Typed
from pmatmed.formats.systems import is_geographic
from pmatmed.model.limits import MAX_POINTS

_AREAS = ("Polygon", "MultiPolygon")


def check_features(name: str, features: int, properties: int) -> None:
    if features > MAX_POINTS:
        raise InputError(f"{name}: it has over {MAX_POINTS:,} features, the limit.")
    if properties > MOST_COLUMNS:
        raise InputError(f"{name}: its features have over {MOST_COLUMNS} different properties.")


def feature_grid(
    name: str,
    properties: Collection[tuple[str, Sequence[str]]],
    geometries: Sequence[Any],
    crs: str | None,
    *,
    degrees: bool = False,
    notes: Sequence[str] = (),
) -> Grid:
    """`geometries` are shapely's, or pairs. With no `crs`, `degrees` says what the format means."""
    degrees = is_geographic(crs) if crs else degrees
    axes = ("longitude", "latitude") if degrees else ("x", "y")
    header = [f"{key} (property)" if key.lower() in axes else key for key, _ in properties]

    @cache
    def rows() -> list[Row]:
        """Made when asked for, since lines, which have no point, may be meant as a backdrop."""
        made = [Row(0, [*header, *axes])]
        for place, geometry in enumerate(geometries):
            try:
                position = point_cells(geometry)
            except ValueError as error:
                raise InputError(f"{name}: feature {place + 1}: {error}") from None
            made.append(Row(place + 1, [*(cells[place] for _, cells in properties), *position]))
        return made

    return Grid(
        name,
        lambda: iter(rows()),
        True,
        axes=(len(header), len(header) + 1),
        crs=crs,
        notes=tuple(notes),
        geometries=geometries,
        degrees=degrees,
    )


def point_cells(geometry: Any) -> tuple[str, str]:
    """A point, or for an area its centroid, or a point inside it where the centroid is not."""
    if isinstance(geometry, tuple):
        return Typed(repr(geometry[0])), Typed(repr(geometry[1]))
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
        x = Located(repr(point.x))
        x.area = shapely.force_2d(area)
        return x, Typed(repr(point.y))
    if len(parts) == 1 and parts[0].geom_type == "Point":
        return point_cells((parts[0].x, parts[0].y))
    raise ValueError(
        f"its geometry is not a point or a polygon, but a {geometry.geom_type}. Export centroids, "
        "or give it as a backdrop (--backdrop)."
    )

"""Reads an instance's backdrop from the lines and polygons of a GIS file or frame."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats import systems
from pmatmed.formats.files import File
from pmatmed.formats.grids.format_detection import read_dataset
from pmatmed.formats.grids.grid import Dataset, Grid
from pmatmed.formats.reading.account import Account
from pmatmed.model.arrays import Floats, frozen
from pmatmed.model.instance import Instance, coordinates
from pmatmed.model.shapes import Backdrop, Shape
from pmatmed.model.wording import counted

MAX_VERTICES = 500_000


def with_backdrop(instance: Instance, source: File | Dataset, account: Account) -> Instance:
    """Replace the instance's backdrop with the source's layers, in the instance's coordinates."""
    import shapely

    def error(problem: str) -> InputError:
        return InputError(f"{source.name}: {problem}")

    points = coordinates([*instance.clients, *instance.facilities])
    if not len(points := points[~np.isnan(points[:, 0])]):
        raise error("a backdrop needs points with coordinates, and the instance has none.")
    dataset, parts = read_dataset(source) if isinstance(source, File) else source, []
    account.note(dataset.name, *dataset.notes)
    for ref in dataset.sheets:
        parts += _drawn_parts(ref.grid(), instance, account)
    if not parts:
        raise error(
            "it has no lines or polygons to draw. A backdrop is GeoJSON, a GeoPackage, a "
            "Shapefile, KML or GeoParquet."
        )
    corners = shapely.get_coordinates(parts)
    if len(corners) > MAX_VERTICES:
        raise error(f"it has over {MAX_VERTICES:,} corners, the limit. Simplify or clip it.")
    if not (abs(corners) <= ((360, 90) if instance.geographic else 1e100)).all():
        raise error("some of its corners have no place in the instance's coordinate system.")
    if far_apart(corners, points, instance.geographic):
        raise error("it lies nowhere near the points. Is it in another coordinate system?")

    def path(line: Any) -> Floats:
        return frozen(np.array(shapely.get_coordinates(line), dtype=float))

    lines = tuple(path(part) for part in parts if part.geom_type != "Polygon")
    areas = tuple(
        Shape("Polygon", (tuple(map(path, shapely.get_rings(part))),), {})
        for part in parts
        if part.geom_type == "Polygon"
    )
    found = [counted(len(every), n) for every, n in ((lines, "line"), (areas, "polygon")) if every]
    account.read(source.name, f"a backdrop of {' and '.join(found)}, which is only drawn.")
    return replace(instance, backdrop=Backdrop(lines, areas, {}))


def _drawn_parts(grid: Grid, instance: Instance, account: Account) -> list[Any]:
    import shapely

    account.note(grid.name, *grid.notes)
    if grid.geometries is None:
        account.note(grid.name, "passed over: it is a table with no geometry.")
        return []
    shapes = [shapely.Point(g) if isinstance(g, tuple) else g for g in grid.geometries]
    parts = np.array([shape for shape in shapes if shape and not shape.is_empty], dtype=object)
    if blank := len(shapes) - len(parts):
        account.note(grid.name, f"passed over {counted(blank, 'feature')} with no geometry.")
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    parts = parts[~shapely.is_empty(parts)]
    drawn = parts[shapely.get_dimensions(parts) > 0]
    if dots := len(parts) - len(drawn):
        account.note(grid.name, f"passed over {counted(dots, 'point')}; a backdrop has none.")
    if not len(drawn):
        return []
    reproject = reprojection(grid, systems.WGS84 if instance.geographic else instance.crs, account)
    corners = reproject(shapely.get_coordinates(drawn))
    # shapely cannot close a ring with NaN in it; the caller refuses infinity.
    return [*shapely.set_coordinates(drawn, np.where(np.isnan(corners), np.inf, corners))]


def reprojection(grid: Grid, target: str, account: Account) -> Callable[[Floats], Floats]:
    """What brings the layer's corners into the instance's system, which is "" for a bare plane."""
    source = grid.crs or (systems.WGS84 if grid.degrees else None)
    if not source or not target:
        if source or target:
            which = "the instance names" if source else "it names"
            account.warn(grid.name, f"{which} no system, so the two were taken to share one.")
        return lambda corners: corners
    target = systems.find_system(target, "crs")
    if source != target:
        old, new = systems.system_name(source), systems.system_name(target)
        account.read(grid.name, f"it was brought from {old} to {new}.")
    return lambda corners: systems.transformed(corners, source, target)


def far_apart(corners: Floats, points: Floats, geographic: bool) -> bool:
    """Whether the gap between the two bounding boxes exceeds the extent of the points."""
    low, high = points.min(axis=0), points.max(axis=0)
    shifts = np.array([[-360, 0], [0, 0], [360, 0]] if geographic else [[0, 0]])
    gaps = np.maximum(corners.min(axis=0) + shifts - high, low - corners.max(axis=0) - shifts)
    return bool(gaps.max(axis=1).min() > ((high - low).max() or np.inf))

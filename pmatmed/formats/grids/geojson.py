"""Reads GeoJSON features as a grid."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from pmatmed.errors import InputError, in_command
from pmatmed.formats.files import File
from pmatmed.formats.grids.features import check_features, feature_grid
from pmatmed.formats.grids.grid import Grid, cell_text
from pmatmed.formats.headers import header_rank
from pmatmed.formats.numbers import NumberCell
from pmatmed.formats.systems import WGS84, find_system


def geojson_grid(file: File, document: Mapping[str, Any]) -> Grid:
    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise file.error("expected a GeoJSON FeatureCollection of points or polygons.")
    check_features(file.name, len(features), 0)
    records: list[dict[str, Any]] = [
        f["properties"] if isinstance(f.get("properties"), dict) else {} for f in features
    ]
    keys = dict.fromkeys(key for record in records for key in record)
    check_features(file.name, 0, len(keys))
    properties = {key: [_text(record.get(key)) for record in records] for key in keys}
    if any("id" in feature for feature in features):
        # A feature's own id is often a row number, so an id-like property is preferred.
        named = "id" in keys or any(header_rank("id", key) is not None for key in keys)
        properties["feature id" if named else "id"] = [_text(f.get("id")) for f in features]
    geometries = [_geometry(file, n, f.get("geometry")) for n, f in enumerate(features, 1)]
    crs, unknown = _system(document.get("crs"))
    note = f"its system {unknown} is not known, so it is a plane{in_command('; --crs states one')}."
    notes = [note] if unknown else []
    columns = properties.items()
    return feature_grid(file.name, columns, geometries, crs, degrees=not unknown, notes=notes)


def _system(member: object) -> tuple[str | None, str]:
    """Read `crs` as (system, "") or (None, unknown code). A linked definition is not fetched."""
    if "CRS84" in (text := str(member).upper()):
        return WGS84, ""
    if not (codes := re.findall(r"\b\d{4,6}\b", text)):
        return None, ""
    for authority in ("ESRI", "EPSG") if "ESRI" in text else ("EPSG", "ESRI"):
        try:
            return find_system(f"{authority}:{codes[0]}"), ""
        except InputError:
            continue
    return None, codes[0]


def _geometry(file: File, number: int, geometry: Any) -> Any:
    match geometry:
        case None:
            return None
        case {"type": "Point", "coordinates": [int() | float() as x, int() | float() as y, *_]}:
            return x, y
    from shapely.geometry import shape

    try:
        with np.errstate(invalid="ignore"):  # a corner that is NaN is refused later
            return shape(geometry)
    except Exception:  # shapely raises many kinds of error for a malformed geometry
        raise file.error(
            f"feature {number}: its geometry is not a point, a line or a polygon."
        ) from None


def _text(value: Any) -> str:
    return NumberCell(repr(value)) if isinstance(value, float) else cell_text(value)

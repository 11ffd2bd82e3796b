"""GeoJSON points as rows: a header, then a row a feature."""

import re
from typing import Any

from pmatmed.formats.files import File, read_json
from pmatmed.formats.headers import COORDINATES, usual_field
from pmatmed.formats.numbers import Typed
from pmatmed.model.limits import MAX_POINTS

_MOST_PROPERTIES = 500
_GEOGRAPHIC_CODES = {"4326", "4269", "4258", "4283", "4979"}


def feature_rows(file: File) -> list[list[str]]:
    document = read_json(file)
    kind = document.get("type") if isinstance(document, dict) else None
    features = [document] if kind == "Feature" else kind and document.get("features")
    if not isinstance(features, list):
        raise file.error("expected a GeoJSON FeatureCollection of points.")
    if len(features) > MAX_POINTS:
        raise file.error(f"it has {len(features):,} features; the limit is {MAX_POINTS:,}.")
    codes = re.findall(r"\b\d{4,6}\b", str(document.get("crs")))
    projected = codes and not set(codes) & _GEOGRAPHIC_CODES
    axes = ("x", "y") if projected else ("longitude", "latitude")
    records = [_record(file, number, feature, axes) for number, feature in enumerate(features, 1)]
    header = [*dict.fromkeys(key for record in records for key in record)]
    if len(header) > _MOST_PROPERTIES:
        raise file.error(f"its features have over {_MOST_PROPERTIES} different properties.")
    return [header, *([_text(record.get(key)) for key in header] for record in records)]


def _record(file: File, number: int, feature: Any, axes: tuple[str, str]) -> dict[str, Any]:
    match feature:
        case {"geometry": {"type": "Point", "coordinates": [x, y, *_]}}:
            pass
        case {"geometry": {"type": "MultiPoint", "coordinates": [[x, y, *_]]}}:
            pass
        case _:
            raise file.error(f"feature {number}: its geometry is not a point. Export centroids.")
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    record = {
        key: value for key, value in properties.items() if usual_field(key) not in COORDINATES
    }
    if "id" in feature and "id" not in map(usual_field, record):
        record["id"] = feature["id"]
    return record | dict(zip(axes, (x, y), strict=True))


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Typed(repr(value))
    return "" if value is None else str(value).strip()

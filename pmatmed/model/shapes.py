"""The area that a point stands for, and the backdrop. They are only drawn, and never measured."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmatmed.model import fields
from pmatmed.model.arrays import Floats, frozen


@dataclass(frozen=True, eq=False)
class Shape:
    """A GeoJSON Polygon or MultiPolygon."""

    type: str
    polygons: tuple[tuple[Floats, ...], ...]
    """Each polygon's outer ring, then its holes. A ring's rows are (x, y) or (x, y, height)."""
    extra: Mapping[str, Any]

    @property
    def corners(self) -> int:
        return sum(len(ring) for rings in self.polygons for ring in rings)

    def geojson(self) -> dict[str, Any]:
        polygons = [[ring.tolist() for ring in rings] for rings in self.polygons]
        coordinates = polygons[0] if self.type == "Polygon" else polygons
        return {"type": self.type, "coordinates": coordinates, **self.extra}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape):
            return NotImplemented
        return self is other or self.geojson() == other.geojson()


@dataclass(frozen=True, eq=False)
class Backdrop:
    """Streets, districts or the like: a GeoJSON GeometryCollection of lines and polygons."""

    lines: tuple[Floats, ...]
    areas: tuple[Shape, ...]
    extra: Mapping[str, Any]

    def geojson(self) -> dict[str, Any]:
        lines = {"type": "MultiLineString", "coordinates": [line.tolist() for line in self.lines]}
        geometries = [area.geojson() for area in self.areas] + ([lines] if self.lines else [])
        return {"type": "GeometryCollection", "geometries": geometries, **self.extra}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Backdrop):
            return NotImplemented
        return self is other or self.geojson() == other.geojson()


def read_backdrop(value: object, *, geographic: bool) -> Backdrop | None:
    if value is None or isinstance(value, Backdrop):
        return value
    record = fields.mapping(value, "backdrop")
    kind = fields.required(record, "type", "backdrop")
    fields.choice(kind, ("GeometryCollection",), "backdrop.type")
    given = fields.required(record, "geometries", "backdrop")
    lines, areas = [], []
    for entry, place in _parts(given, "backdrop.geometries", "line or polygon"):
        geometry = fields.mapping(entry, place)
        kinds = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
        kind = fields.choice(fields.required(geometry, "type", place), kinds, f"{place}.type")
        if kind.endswith("Polygon"):
            areas.append(read_shape(geometry, place, geographic=geographic))
            continue
        for key in geometry.keys() - {"type", "coordinates"}:
            fields.fail(place, f"unknown field {fields.shown(key)}.")
        given, here = fields.required(geometry, "coordinates", place), f"{place}.coordinates"
        for line, at in [(given, here)] if kind == "LineString" else _parts(given, here, "line"):
            lines.append(_positions(line, at, geographic))
            if len(lines[-1]) < 2:
                fields.fail(at, "a line has at least two positions.")
    extra = fields.extras(record, ("type", "geometries"), "backdrop")
    return Backdrop(tuple(lines), tuple(areas), extra)


def read_shape(value: object, place: str, *, geographic: bool) -> Shape:
    """Read a GeoJSON polygon. A `Shape` passes through, so that edits do not parse it again."""
    if isinstance(value, Shape):
        return value
    record = fields.mapping(value, place)
    kind = fields.required(record, "type", place)
    kind = fields.choice(kind, ("Polygon", "MultiPolygon"), f"{place}.type")
    given, here = fields.required(record, "coordinates", place), f"{place}.coordinates"
    parts = _parts(given, here, "polygon") if kind == "MultiPolygon" else [(given, here)]
    polygons = tuple(
        tuple(_ring(ring, there, geographic) for ring, there in _parts(part, at, "ring"))
        for part, at in parts
    )
    return Shape(kind, polygons, fields.extras(record, ("type", "coordinates"), place))


def _parts(value: object, place: str, name: str) -> list[tuple[object, str]]:
    if not (parts := fields.sequence(value, place)):
        fields.fail(place, f"expected at least one {name}.")
    return [(part, f"{place}[{index}]") for index, part in enumerate(parts)]


def _ring(value: object, place: str, geographic: bool) -> Floats:
    corners = _positions(value, place, geographic)
    if len(corners) < 4 or (corners[0] != corners[-1]).any():
        fields.fail(place, "a ring has at least four positions, and ends where it starts.")
    return corners


def _positions(value: object, place: str, geographic: bool) -> Floats:
    corners = []
    for corner, here in _parts(value, place, "position"):
        corners.append([fields.number(c, here, signed=True) for c in fields.sequence(corner, here)])
        if len(corners[-1]) not in (2, 3) or len(corners[-1]) != len(corners[0]):
            fields.fail(here, f"expected [x, y], found {fields.shown(corner)}.")
        if geographic and (abs(corners[-1][0]) > 360 or abs(corners[-1][1]) > 90):
            fields.fail(here, f"{fields.shown(corner)} is not a longitude and a latitude.")
    return frozen(np.array(corners))

"""Clients and facilities, and their records in an instance document."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pmatmed.model import fields
from pmatmed.model.shapes import Shape, read_shape
from pmatmed.model.versions import FieldNames

SOURCE_COLUMNS = "columns"
"""A facility's own field that holds, by header, its cells in the columns with few values."""
FEW_VALUES = 40

_CLIENT = FieldNames(("id", "x", "y", "radius", "demand", "community"), ("shape",))
_FACILITY = FieldNames(("id", "x", "y", "cost", "group"), ("keep", "shape"))


@dataclass(frozen=True)
class Client:
    id: str
    x: float | None
    y: float | None
    radius: float | None
    """The client's own radius; None is no limit. The instance's radius rule may override it."""
    demand: float
    community: str | None
    shape: Shape | None = None
    extra: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Facility:
    id: str
    x: float | None
    y: float | None
    cost: float
    group: str | None
    keep: bool = False
    """Whether the site is open in every solution."""
    shape: Shape | None = None
    extra: Mapping[str, Any] = field(default_factory=dict)


_Point = TypeVar("_Point", Client, Facility)


def read_clients(value: object, metric: str, version: int) -> tuple[Client, ...]:
    def build(name: str, record: Mapping[str, Any], place: str) -> Client:
        radius = record.get("radius")
        return Client(
            name,
            *_position(record, metric, place),
            radius=None if radius is None else fields.number(radius, f"{place}.radius"),
            demand=fields.number(fields.optional(record, "demand", 1.0), f"{place}.demand"),
            community=_optional_label(record, "community", place),
            shape=_shape(record, version, metric, place),
            extra=_CLIENT.read_own(record, version, place),
        )

    return _read_points(value, "clients", build)


def read_facilities(value: object, metric: str, version: int) -> tuple[Facility, ...]:
    def build(name: str, record: Mapping[str, Any], place: str) -> Facility:
        keep = record.get("keep") if version > 1 else None
        return Facility(
            name,
            *_position(record, metric, place),
            cost=fields.number(fields.optional(record, "cost", 0.0), f"{place}.cost"),
            group=_optional_label(record, "group", place),
            keep=keep is not None and fields.flag(keep, f"{place}.keep"),
            shape=_shape(record, version, metric, place),
            extra=_FACILITY.read_own(record, version, place),
        )

    return _read_points(value, "facilities", build)


def point_record(point: Client | Facility, version: int) -> dict[str, Any]:
    """A point's record in a document of this version. Its shape stays a `Shape`, not GeoJSON."""
    present = {k: v for k, v in vars(point).items() if v is not None and v is not False}
    if extra := present.pop("extra"):
        present |= (_CLIENT if isinstance(point, Client) else _FACILITY).write_own(extra, version)
    return present


def _read_points(
    value: object, kind: str, build: Callable[[str, Mapping[str, Any], str], _Point]
) -> tuple[_Point, ...]:
    first_use: dict[str, int] = {}
    points = []
    for index, entry in enumerate(fields.sequence(value, kind)):
        place = f"{kind}[{index}]"
        record = fields.mapping(entry, place)
        name = fields.label(fields.required(record, "id", place), f"{place}.id")
        if first_use.setdefault(name, index) != index:
            fields.fail(
                f"{place}.id",
                f"the id {fields.shown(name)} is repeated; {kind}[{first_use[name]}] has it too.",
            )
        points.append(build(name, record, f"{place} ({fields.shown(name)})"))
    return tuple(points)


def _position(
    record: Mapping[str, Any], metric: str, place: str
) -> tuple[float | None, float | None]:
    if metric == "matrix" and record.get("x") is None and record.get("y") is None:
        return None, None
    x = fields.number(fields.required(record, "x", place), f"{place}.x", signed=True)
    y = fields.number(fields.required(record, "y", place), f"{place}.y", signed=True)
    if metric == "haversine" and abs(x) > 360:
        fields.fail(f"{place}.x", f"{x:g} is not a longitude.")
    if metric == "haversine" and abs(y) > 90:
        fields.fail(f"{place}.y", f"{y:g} is not a latitude; x is longitude and y is latitude.")
    return x, y


def _shape(record: Mapping[str, Any], version: int, metric: str, place: str) -> Shape | None:
    if version == 1 or record.get("shape") is None:
        return None
    if record.get("x") is None:
        fields.fail(f"{place}.shape", "a point with a shape needs its x and y too.")
    return read_shape(record["shape"], f"{place}.shape", geographic=metric == "haversine")


def _optional_label(record: Mapping[str, Any], key: str, place: str) -> str | None:
    value = record.get(key)
    return None if value is None or value == "" else fields.label(value, f"{place}.{key}")

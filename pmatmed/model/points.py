"""Clients and facilities, and their records in an instance document."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pmatmed.model import fields

_CLIENT_FIELDS = ("id", "x", "y", "radius", "demand", "community")
_FACILITY_FIELDS = ("id", "x", "y", "cost", "group")


@dataclass(frozen=True)
class Client:
    id: str
    x: float | None
    y: float | None
    radius: float | None
    """The client's own radius; None is no limit. The instance's radius rule may override it."""
    demand: float
    community: str | None
    extra: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Facility:
    id: str
    x: float | None
    y: float | None
    cost: float
    group: str | None
    extra: Mapping[str, Any] = field(default_factory=dict)


_Point = TypeVar("_Point", Client, Facility)


def read_clients(value: object, metric: str) -> tuple[Client, ...]:
    def build(name: str, record: Mapping[str, Any], place: str) -> Client:
        radius, demand = record.get("radius"), record.get("demand")
        return Client(
            name,
            *_position(record, metric, place),
            radius=None if radius is None else fields.number(radius, f"{place}.radius"),
            demand=1.0 if demand is None else fields.number(demand, f"{place}.demand"),
            community=_optional_label(record, "community", place),
            extra=fields.extras(record, _CLIENT_FIELDS, place),
        )

    return _read_points(value, "clients", build)


def read_facilities(value: object, metric: str) -> tuple[Facility, ...]:
    def build(name: str, record: Mapping[str, Any], place: str) -> Facility:
        cost = record.get("cost")
        return Facility(
            name,
            *_position(record, metric, place),
            cost=0.0 if cost is None else fields.number(cost, f"{place}.cost"),
            group=_optional_label(record, "group", place),
            extra=fields.extras(record, _FACILITY_FIELDS, place),
        )

    return _read_points(value, "facilities", build)


def point_record(point: Client | Facility) -> dict[str, Any]:
    """A point as a document holds it."""
    present = {key: value for key, value in vars(point).items() if value is not None}
    extra = present.pop("extra")
    return {**present, **extra}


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
    x, y = (
        fields.number(fields.required(record, axis, place), f"{place}.{axis}", signed=True)
        for axis in "xy"
    )
    if metric == "haversine" and abs(x) > 360:
        fields.fail(f"{place}.x", f"{x:g} is not a longitude.")
    if metric == "haversine" and abs(y) > 90:
        fields.fail(f"{place}.y", f"{y:g} is not a latitude; x is longitude and y is latitude.")
    return x, y


def _optional_label(record: Mapping[str, Any], key: str, place: str) -> str | None:
    value = record.get(key)
    return None if value is None or value == "" else fields.label(value, f"{place}.{key}")

"""An instance of Priority Matroid Median, and its document (see docs/instance-format.md)."""

from __future__ import annotations

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from pmatmed.model import fields
from pmatmed.model.arrays import Floats, frozen
from pmatmed.model.distance_table import read_table_space
from pmatmed.model.limits import check_size
from pmatmed.model.matroids.custom import Matroid, RankOracle
from pmatmed.model.matroids.document import read_matroid
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.metrics import METRICS, PointSpace, Space, TableSpace
from pmatmed.model.points import Client, Facility, point_record, read_clients, read_facilities
from pmatmed.model.radii import RADIUS_RULES, RadiusRule, base_radii

FORMAT = "pmatmed-instance"
VERSION = 1

_NOTES = ("name", "description", "credit", "unit")
_FIELDS = (
    *("format", "version", *_NOTES, "metric", "coordinates", "clients", "facilities"),
    *("matroid", "radius_rule", "colours", "distances", "client_distances"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Clients, facilities, a metric and a matroid. Immutable; make one with `from_dict`."""

    clients: tuple[Client, ...]
    facilities: tuple[Facility, ...]
    metric: str
    matroid: Mapping[str, Any]
    """The document's field, in normal form."""
    radius_rule: RadiusRule
    space: Space
    oracle: Oracle
    base_radii: Floats
    """The radii under the rule, before its multiplier."""
    geographic: bool = False
    """Whether x and y are longitude and latitude."""
    name: str = ""
    description: str = ""
    credit: str = ""
    unit: str = ""
    colours: Mapping[str, str] = field(default_factory=dict)
    extra: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Instance:
        """Read an instance document. Raises `InputError`, naming the place, if it is malformed."""
        instance = read_draft(document)
        instance.require_points()
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The document that `from_dict` reads back as an equal instance."""
        if isinstance(self.oracle, RankOracle):
            fields.fail("matroid", "a matroid given by Python code cannot be put in a document.")
        return {
            key: value.tolist() if isinstance(value, np.ndarray) else copy.deepcopy(value)
            for key, value in write_draft(self).items()
        }

    def with_matroid(self, matroid: Matroid) -> Instance:
        """This instance under any matroid, given by its rank function."""
        if not isinstance(matroid, Matroid):
            fields.fail("matroid", f"expected a pmatmed.Matroid, found {fields.shown(matroid)}.")
        oracle = RankOracle(matroid, [facility.id for facility in self.facilities])
        return replace(self, matroid={"type": "custom", "identity": id(matroid)}, oracle=oracle)

    def scale_radii(self, multiplier: float) -> Instance:
        """This instance with every finite radius multiplied by `multiplier`."""
        product = self.radius_rule.multiplier * fields.number(multiplier, "multiplier")
        return replace(self, radius_rule=replace(self.radius_rule, multiplier=product))

    def without_radii(self) -> Instance:
        """This instance with no limit on any client's trip."""
        unlimited = frozen(np.full(len(self.clients), np.inf))
        return replace(self, radius_rule=RadiusRule("none"), base_radii=unlimited)

    def require_points(self) -> None:
        """Refuse a draft that is not yet a problem to solve."""
        if not self.clients:
            fields.fail("clients", "an instance needs at least one client.")
        if not self.facilities:
            fields.fail("facilities", "an instance needs at least one facility.")

    @cached_property
    def radii(self) -> Floats:
        """r_j under the radius rule; infinity is no limit."""
        radii = self.base_radii.copy()
        radii[np.isfinite(radii)] *= self.radius_rule.multiplier
        return frozen(radii)

    @cached_property
    def demands(self) -> Floats:
        return frozen(np.array([client.demand for client in self.clients], dtype=float))

    @cached_property
    def costs(self) -> Floats:
        return frozen(np.array([facility.cost for facility in self.facilities], dtype=float))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        ours, theirs = write_draft(self), write_draft(other)
        return ours.keys() == theirs.keys() and all(
            np.array_equal(value, theirs[key])
            if key.endswith("distances")
            else value == theirs[key]
            for key, value in ours.items()
        )

    def __repr__(self) -> str:
        sizes = f"{len(self.clients)} clients, {len(self.facilities)} facilities"
        return f"<Instance {self.name!r}: {sizes}>"


def read_draft(value: object) -> Instance:
    """Like `Instance.from_dict`, but a drawing with no clients or no facilities yet is allowed."""
    document = fields.mapping(value, "instance")
    _check_header(document)
    metric = fields.choice(_or(document, "metric", "euclidean"), METRICS, "metric")
    listed = [
        fields.sequence(fields.required(document, kind, "instance"), kind)
        for kind in ("clients", "facilities")
    ]
    check_size(len(listed[0]), len(listed[1]), table=metric == "matrix")
    clients, facilities = read_clients(listed[0], metric), read_facilities(listed[1], metric)
    matroid, oracle = read_matroid(fields.required(document, "matroid", "instance"), facilities)
    space = _read_space(document, metric, clients, facilities)
    rule = _read_radius_rule(_or(document, "radius_rule", {}))
    own = np.array([np.inf if c.radius is None else c.radius for c in clients], dtype=float)
    demands = np.array([client.demand for client in clients], dtype=float)
    frame = fields.choice(_or(document, "coordinates", "plane"), ("plane", "lonlat"), "coordinates")
    notes: dict[str, Any] = {key: fields.text(_or(document, key, ""), key) for key in _NOTES}
    return Instance(
        clients,
        facilities,
        metric,
        matroid,
        rule,
        space,
        oracle,
        frozen(base_radii(rule, own, demands, space)),
        geographic=metric == "haversine" or (metric == "matrix" and frame == "lonlat"),
        colours=_read_colours(_or(document, "colours", {})),
        extra=fields.extras(document, _FIELDS, "instance"),
        **notes,
    )


def write_draft(instance: Instance) -> dict[str, Any]:
    """A document to change and give to `read_draft`. Tables stay shared, read-only arrays."""
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    document |= {key: getattr(instance, key) for key in _NOTES if getattr(instance, key)}
    document["metric"] = instance.metric
    if instance.geographic and instance.metric == "matrix":
        document["coordinates"] = "lonlat"
    document["clients"] = [point_record(client) for client in instance.clients]
    document["facilities"] = [point_record(facility) for facility in instance.facilities]
    document["matroid"] = copy.deepcopy(instance.matroid)
    if instance.radius_rule != RadiusRule():
        rule = vars(instance.radius_rule)
        document["radius_rule"] = {key: value for key, value in rule.items() if value is not None}
    if instance.colours:
        document["colours"] = dict(instance.colours)
    if isinstance(instance.space, TableSpace):
        document["distances"] = instance.space.distances
        if instance.space.client_distances is not None:
            document["client_distances"] = instance.space.client_distances
    return document | dict(instance.extra)


def _or(record: Mapping[str, Any], key: str, default: object) -> Any:
    return default if record.get(key) is None else record[key]


def _check_header(document: Mapping[str, Any]) -> None:
    if (found := fields.required(document, "format", "instance")) != FORMAT:
        fields.fail("format", f"expected '{FORMAT}', found {fields.shown(found)}.")
    version = fields.whole(fields.required(document, "version", "instance"), "version", least=1)
    if version > VERSION:
        fields.fail(
            "version",
            f"this instance has version {version}, newer than the version {VERSION} that this "
            "pmatmed reads. Upgrade pmatmed to open it.",
        )


def _read_space(
    document: Mapping[str, Any],
    metric: str,
    clients: Sequence[Client],
    facilities: Sequence[Facility],
) -> Space:
    if metric == "matrix":
        return read_table_space(document, len(clients), len(facilities))
    for key in ("distances", "client_distances"):
        if document.get(key) is not None:
            fields.fail(key, f"a table of distances needs the metric 'matrix', not '{metric}'.")
    return PointSpace(metric, coordinates(clients), coordinates(facilities))


def coordinates(points: Sequence[Client | Facility]) -> Floats:
    """A row (x, y) for each point; NaN where a point has no position."""
    return np.array([(point.x, point.y) for point in points], dtype=float).reshape(-1, 2)


def _read_radius_rule(value: object) -> RadiusRule:
    place = "radius_rule"
    record = fields.mapping(value, place)
    for key in fields.extras(record, vars(RadiusRule()), place):
        fields.fail(place, f"unknown field {fields.shown(key)}.")
    kind = fields.choice(_or(record, "type", "own"), RADIUS_RULES, f"{place}.type")
    length = k = None
    if kind == "uniform":
        length = fields.number(fields.required(record, "length", place), f"{place}.length")
    if kind == "neighbourhood":
        k = fields.whole(fields.required(record, "k", place), f"{place}.k", least=1)
    multiplier = fields.number(_or(record, "multiplier", 1), f"{place}.multiplier")
    return RadiusRule(kind, length, k, multiplier)


def _read_colours(value: object) -> dict[str, str]:
    colours = dict(fields.mapping(value, "colours"))
    for group, colour in colours.items():
        if not isinstance(colour, str) or not re.fullmatch("#[0-9a-fA-F]{6}", colour):
            fields.fail(
                f"colours[{fields.shown(group)}]",
                f"expected a colour such as '#0072b2', found {fields.shown(colour)}.",
            )
    return colours

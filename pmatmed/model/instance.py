"""An instance of Priority Matroid Median, and its document (see docs/instance-format.md)."""

from __future__ import annotations

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from pmatmed.model import fields
from pmatmed.model.arrays import Flags, Floats, frozen
from pmatmed.model.crs_text import check_crs
from pmatmed.model.distance_table import read_table_space, table_rows
from pmatmed.model.kept import check_kept
from pmatmed.model.limits import check_size
from pmatmed.model.matroids.contraction import contracted
from pmatmed.model.matroids.custom import Matroid, RankOracle
from pmatmed.model.matroids.document import read_matroid, write_matroid
from pmatmed.model.matroids.minimums import check_minimums
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.metrics import METRICS, PointSpace, Space, TableSpace
from pmatmed.model.points import Client, Facility, point_record, read_clients, read_facilities
from pmatmed.model.powers import PoweredSpace, raised, raised_radii, read_power
from pmatmed.model.radii import RADIUS_RULES, RadiusRule, base_radii
from pmatmed.model.shapes import Backdrop, Shape, read_backdrop
from pmatmed.model.versions import VERSION as VERSION
from pmatmed.model.versions import FieldNames

FORMAT = "pmatmed-instance"

_NOTES = ("name", "description", "credit", "unit")
_TABLES = ("distances", "client_distances")
_FIELDS = FieldNames(
    (
        *("format", "version", *_NOTES, "metric", "coordinates", "clients", "facilities"),
        *("matroid", "radius_rule", "colours", *_TABLES),
    ),
    ("crs", "units_per_km", "backdrop"),
    ("power", "features"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Clients, facilities, a metric and a matroid. Immutable; make one with `from_dict`."""

    clients: tuple[Client, ...]
    facilities: tuple[Facility, ...]
    metric: str
    matroid: Mapping[str, Any]
    """The document's field `matroid`, in normal form."""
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
    crs: str = ""
    """The projected system of plane x and y, such as 'EPSG:27700', if it is known."""
    units_per_km: float = 1.0
    """Under the metric `haversine`, how many of `unit` make a kilometre."""
    backdrop: Backdrop | None = None
    power: float = 1.0
    """A trip of length d costs its demand times d to this power."""
    features: tuple[str, ...] = ()
    """If x and y are principal components, the columns in which the distances were measured."""

    @staticmethod
    def from_dict(document: Mapping[str, Any]) -> Instance:
        """Read an instance document. Raises `InputError`, naming the place, if it is malformed."""
        instance = read_draft(document)
        instance.require_points()
        return instance

    def to_dict(self) -> dict[str, Any]:
        """The document that `from_dict` reads back as an equal instance.

        It has the oldest version that can say all that the instance uses.
        """
        if isinstance(self.oracle, RankOracle):
            fields.fail("matroid", "a matroid given by Python code cannot be put in a document.")
        document: dict[str, Any] = {
            key: table_rows(value) if isinstance(value, np.ndarray) else _copied(value)
            for key, value in write_draft(self, _least_version(self)).items()
        }
        for point in document["clients"] + document["facilities"]:
            if isinstance(point.get("shape"), Shape):
                point["shape"] = point["shape"].geojson()
        if self.backdrop:
            document["backdrop"] = self.backdrop.geojson()
        return document

    def with_matroid(self, matroid: Matroid) -> Instance:
        """This instance under any matroid, given by its rank function."""
        if not isinstance(matroid, Matroid):
            fields.fail("matroid", f"expected a pmatmed.Matroid, found {fields.shown(matroid)}.")
        if self.oracle.minimums:
            fields.fail("matroid", "this instance has minimums, which only groups can have.")
        oracle = RankOracle(matroid, [facility.id for facility in self.facilities])
        check_kept(self.facilities, oracle, "custom")
        return replace(self, matroid={"type": "custom", "identity": id(matroid)}, oracle=oracle)

    def with_power(self, power: float) -> Instance:
        """This instance with each trip's length raised to this power, from 1 to 8, in the cost."""
        return replace(self, power=read_power(power, self.space))

    def scale_radii(self, multiplier: float) -> Instance:
        """This instance with every finite radius multiplied by `multiplier`."""
        product = self.radius_rule.multiplier * fields.number(multiplier, "multiplier")
        return replace(self, radius_rule=replace(self.radius_rule, multiplier=product))

    def without_radii(self) -> Instance:
        """This instance with no limit on any client's trip."""
        unlimited = frozen(np.full(len(self.clients), np.inf))
        return replace(self, radius_rule=RadiusRule("none"), base_radii=unlimited)

    def require_points(self) -> None:
        """Raise `InputError` unless there is a client and a facility."""
        if not self.clients:
            fields.fail("clients", "an instance needs at least one client.")
        if not self.facilities:
            fields.fail("facilities", "an instance needs at least one facility.")

    @property
    def length_unit(self) -> str:
        """The unit of every length, or "" if it is not known."""
        return "km" if self.metric == "haversine" and self.units_per_km == 1 else self.unit

    @property
    def is_extended(self) -> bool:
        """Whether it has a power or a minimum, which the paper's problem does not."""
        return self.power != 1 or bool(self.oracle.minimums)

    def required_sites(self, score: Floats | None = None) -> list[int]:
        """The kept sites, and as few more as meet the minimums: those of highest `score`."""
        return self.oracle.filled(np.flatnonzero(self.kept).tolist(), score)

    def trip_costs(self, lengths: Floats) -> Floats:
        """What a trip of each length costs, for one unit of demand."""
        return raised(lengths, self.power)

    def linear(self) -> Instance:
        """The same problem with power 1, for the solver: its lengths are d^p, and its radii r^p."""
        if self.power == 1:
            return self
        radii, space = raised_radii(self.radii, self.power), PoweredSpace(self.space, self.power)
        return replace(
            self, power=1.0, space=space, radius_rule=RadiusRule(), base_radii=frozen(radii)
        )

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

    @cached_property
    def kept(self) -> Flags:
        """For each facility, whether it is open in every solution."""
        return frozen(np.array([facility.keep for facility in self.facilities], dtype=bool))

    @cached_property
    def added_costs(self) -> Floats:
        """Each facility's opening cost, or 0 for a kept site, which is paid for in any case."""
        return frozen(np.where(self.kept, 0.0, self.costs))

    @cached_property
    def completions(self) -> Oracle:
        """The matroid in which S is independent if S together with the kept sites is."""
        check_kept(self.facilities, self.oracle, self.matroid["type"])
        return contracted(self.oracle, self.kept)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        ours, theirs = write_draft(self), write_draft(other)
        return ours.keys() == theirs.keys() and all(
            np.array_equal(value, theirs[key]) if key in _TABLES else value == theirs[key]
            for key, value in ours.items()
        )

    def __repr__(self) -> str:
        sizes = f"{len(self.clients)} clients, {len(self.facilities)} facilities"
        return f"<Instance {self.name!r}: {sizes}>"


def read_draft(value: object) -> Instance:
    """Like `Instance.from_dict`, but a drawing with no clients or no facilities yet is allowed."""
    document = fields.mapping(value, "instance")
    version = _read_version(document)
    optional = partial(fields.optional, document)
    metric = fields.choice(optional("metric", "euclidean"), METRICS, "metric")
    listed = [
        fields.sequence(fields.required(document, kind, "instance"), kind)
        for kind in ("clients", "facilities")
    ]
    check_size(len(listed[0]), len(listed[1]), table=metric == "matrix")
    clients = read_clients(listed[0], metric, version)
    facilities = read_facilities(listed[1], metric, version)
    constraint = fields.required(document, "matroid", "instance")
    matroid, oracle = read_matroid(constraint, facilities, version)
    check_kept(facilities, oracle, matroid["type"])
    check_minimums(facilities, oracle)
    frame = fields.choice(optional("coordinates", "plane"), ("plane", "lonlat"), "coordinates")
    geographic = metric == "haversine" or (metric == "matrix" and frame == "lonlat")
    newer = _FIELDS.newer(document, version)
    crs, units_per_km = _read_geography(newer, metric, geographic)
    space: Space
    if metric == "matrix":
        space = read_table_space(document, len(clients), len(facilities), version)
    else:
        for key in _TABLES:
            if document.get(key) is not None:
                fields.fail(key, f"a table of distances needs the metric 'matrix', not '{metric}'.")
        places = coordinates(clients), coordinates(facilities)
        space = PointSpace(metric, *places, units_per_km=units_per_km)
    rule = _read_radius_rule(optional("radius_rule", {}))
    own = np.array([np.inf if c.radius is None else c.radius for c in clients], dtype=float)
    demands = np.array([client.demand for client in clients], dtype=float)
    notes: dict[str, Any] = {key: fields.text(optional(key, ""), key) for key in _NOTES}
    return Instance(
        clients,
        facilities,
        metric,
        matroid,
        rule,
        space,
        oracle,
        frozen(base_radii(rule, own, demands, space)),
        geographic=geographic,
        colours=_read_colours(optional("colours", {})),
        extra=_FIELDS.read_own(document, version, "instance"),
        crs=crs,
        units_per_km=units_per_km,
        backdrop=read_backdrop(newer.get("backdrop"), geographic=geographic),
        power=read_power(newer.get("power", 1), space),
        features=_read_features(newer.get("features", []), metric),
        **notes,
    )


def write_draft(instance: Instance, version: int = VERSION) -> dict[str, Any]:
    """A document to change and give to `read_draft`. Tables and shapes are shared, not copied."""
    document: dict[str, Any] = {"format": FORMAT, "version": version}
    document |= {key: getattr(instance, key) for key in _NOTES if getattr(instance, key)}
    document["metric"] = instance.metric
    if instance.geographic and instance.metric == "matrix":
        document["coordinates"] = "lonlat"
    if instance.crs:
        document["crs"] = instance.crs
    if instance.units_per_km != 1:
        document["units_per_km"] = instance.units_per_km
    document["clients"] = [point_record(client, version) for client in instance.clients]
    document["facilities"] = [point_record(facility, version) for facility in instance.facilities]
    document["matroid"] = write_matroid(instance.matroid, version)
    if instance.features:
        document["features"] = [*instance.features]
    if instance.power != 1:
        document["power"] = instance.power
    if instance.radius_rule != RadiusRule():
        rule = vars(instance.radius_rule)
        document["radius_rule"] = {key: value for key, value in rule.items() if value is not None}
    if instance.colours:
        document["colours"] = dict(instance.colours)
    if isinstance(instance.space, TableSpace):
        document["distances"] = instance.space.distances
        if instance.space.client_distances is not None:
            document["client_distances"] = instance.space.client_distances
    if instance.backdrop:
        document["backdrop"] = instance.backdrop
    return document | _FIELDS.write_own(instance.extra, version)


def _copied(value: Any) -> Any:
    """A deep copy. Numbers and text, which are nearly all of a document, take a short cut."""
    if type(value) is dict:
        return {key: _copied(part) for key, part in value.items()}
    if type(value) is list:
        return [*map(_copied, value)]
    return value if type(value) in (str, float, int) else copy.deepcopy(value)


def _least_version(instance: Instance) -> int:
    """The oldest version that can hold the instance, so that older releases open what they can."""
    if instance.is_extended or instance.features:
        return 3
    tables = [getattr(instance.space, name, None) for name in _TABLES]
    points: list[Client | Facility] = [*instance.clients, *instance.facilities]
    newer = (
        instance.crs
        or instance.units_per_km != 1
        or instance.backdrop
        or instance.kept.any()
        or any(point.shape for point in points)
        or any(np.isinf(table).any() for table in tables if table is not None)
    )
    return 2 if newer else 1


def _read_version(document: Mapping[str, Any]) -> int:
    if (found := fields.required(document, "format", "instance")) != FORMAT:
        fields.fail("format", f"expected '{FORMAT}', found {fields.shown(found)}.")
    version = fields.whole(fields.required(document, "version", "instance"), "version", least=1)
    if version > VERSION:
        fields.fail(
            "version",
            f"this instance has version {version}, newer than the version {VERSION} that this "
            "pmatmed reads. Upgrade pmatmed to open it.",
        )
    return version


def _read_geography(given: Mapping[str, Any], metric: str, geographic: bool) -> tuple[str, float]:
    crs = fields.text(given.get("crs", ""), "crs")
    check_crs(crs)
    if crs and geographic:
        fields.fail(
            "crs", "it names the system of plane x and y; these are longitude and latitude."
        )
    units_per_km = fields.number(given.get("units_per_km", 1), "units_per_km")
    if not 1e-12 <= units_per_km <= 1e12:
        fields.fail("units_per_km", f"expected 1e-12 to 1e12, found {units_per_km:g}.")
    if units_per_km != 1 and metric != "haversine":
        fields.fail("units_per_km", f"it needs the metric 'haversine', not '{metric}'.")
    return crs, units_per_km


def _read_features(value: object, metric: str) -> tuple[str, ...]:
    names = tuple(fields.label(name, "features") for name in fields.sequence(value, "features"))
    if names and metric != "matrix":
        fields.fail("features", f"it needs the metric 'matrix', not '{metric}'.")
    return names


def coordinates(points: Sequence[Client | Facility]) -> Floats:
    """A row (x, y) for each point; NaN where a point has no position."""
    return np.array([(point.x, point.y) for point in points], dtype=float).reshape(-1, 2)


def _read_radius_rule(value: object) -> RadiusRule:
    place = "radius_rule"
    record = fields.mapping(value, place)
    for key in fields.extras(record, vars(RadiusRule()), place):
        fields.fail(place, f"unknown field {fields.shown(key)}.")
    kind = fields.choice(fields.optional(record, "type", "own"), RADIUS_RULES, f"{place}.type")
    length = k = None
    if kind == "uniform":
        length = fields.number(fields.required(record, "length", place), f"{place}.length")
    if kind == "neighbourhood":
        k = fields.whole(fields.required(record, "k", place), f"{place}.k", least=1)
    multiplier = fields.number(fields.optional(record, "multiplier", 1), f"{place}.multiplier")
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

"""The `matroid` field of an instance: checked, put in normal form, and turned into an oracle."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

from pmatmed.model import fields
from pmatmed.model.limits import MAX_NESTING
from pmatmed.model.matroids.graphic import GraphicOracle
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Limit, Minimum, Oracle
from pmatmed.model.matroids.transversal import TransversalOracle
from pmatmed.model.points import Facility
from pmatmed.model.versions import OWN, VERSION, FieldNames

TOTAL = "all facilities"
"""The name of the limit on the number of open facilities."""

Rule = dict[str, Any]
_Read = tuple[Rule, Oracle]


_SET = FieldNames(("name", "members", "capacity"), third=("minimum",))


def read_matroid(value: object, facilities: Sequence[Facility], version: int = VERSION) -> _Read:
    """The field in normal form, which is that of the newest version, and its oracle."""
    record = fields.mapping(value, "matroid")
    kind = fields.choice(fields.required(record, "type", "matroid"), [*_READERS], "matroid.type")
    rule, oracle = _READERS[kind](record, facilities, version)
    names = FieldNames(("type", *(key for key in rule if key != "minimums")), third=("minimums",))
    others = names.read_own(record, version, "matroid")
    if others.get("total") is not None:
        fields.fail("matroid.total", f"a {kind} matroid takes no total.")
    if kind != "partition" and names.newer(record, version):
        fields.fail("matroid.minimums", f"they belong to a partition matroid, not a {kind} one.")
    present = {key: entry for key, entry in rule.items() if entry is not None}
    return {"type": kind, **present, **names.write_own(others, VERSION)}, oracle


def write_matroid(matroid: Mapping[str, Any], version: int) -> Rule:
    """A copy of the field for a document of this version, which must be able to hold it."""
    written = copy.deepcopy(dict(matroid))
    if version < 3:
        for record in (written, *(written["sets"] if written["type"] == "laminar" else ())):
            record |= record.pop(OWN, {})
    return written


def _uniform(record: Mapping[str, Any], facilities: Sequence[Facility], version: int) -> _Read:
    rank = fields.whole(fields.required(record, "rank", "matroid"), "matroid.rank")
    return {"rank": rank}, _capped([], rank, len(facilities))


def _partition(record: Mapping[str, Any], facilities: Sequence[Facility], version: int) -> _Read:
    capacities = {
        name: fields.whole(capacity, f"matroid.capacities[{name!r}]")
        for name, capacity in _named(record, "capacities").items()
    }
    members: dict[str, list[int]] = {name: [] for name in capacities}
    for index, facility in enumerate(facilities):
        place = f"facilities[{index}] ({fields.shown(facility.id)})"
        if facility.group is None:
            fields.fail(place, "the field 'group' is missing; a partition matroid needs it.")
        if facility.group not in members:
            fields.fail(
                f"{place}.group",
                f"unknown group {fields.shown(facility.group)}; "
                f"matroid.capacities lists {fields.shown([*capacities])}.",
            )
        members[facility.group].append(index)
    limits = [Limit(tuple(members[name]), size, name) for name, size in capacities.items()]
    total = _total(record)
    least = _minimums(record, capacities) if version > 2 else {}
    minimums = [Minimum(tuple(members[name]), count, name) for name, count in least.items()]
    rule = {"capacities": capacities, "minimums": least or None, "total": total}
    return rule, _capped(limits, total, len(facilities), minimums)


def _minimums(record: Mapping[str, Any], groups: Mapping[str, int]) -> dict[str, int]:
    """A partition matroid's minimums that are above 0, in the order of its groups."""
    given = {} if record.get("minimums") is None else _named(record, "minimums")
    for name in given:
        if name not in groups:
            fields.fail(
                "matroid.minimums",
                f"unknown group {fields.shown(name)}; "
                f"matroid.capacities lists {fields.shown([*groups])}.",
            )
    least = {g: fields.whole(given.get(g, 0), f"matroid.minimums[{g!r}]") for g in groups}
    return {name: count for name, count in least.items() if count}


def _laminar(record: Mapping[str, Any], facilities: Sequence[Facility], version: int) -> _Read:
    position = {facility.id: index for index, facility in enumerate(facilities)}
    listed = fields.sequence(fields.required(record, "sets", "matroid"), "matroid.sets")
    sets: dict[str, Rule] = {}
    limits, minimums = [], []
    for index, entry in enumerate(listed):
        place = f"matroid.sets[{index}]"
        entry = fields.mapping(entry, place)
        name = fields.label(entry.get("name", f"set {index + 1}"), f"{place}.name")
        if name in sets:
            fields.fail(f"{place}.name", f"the name {fields.shown(name)} is repeated.")
        members = _members(fields.required(entry, "members", place), position, f"{place}.members")
        capacity = fields.whole(fields.required(entry, "capacity", place), f"{place}.capacity")
        sets[name] = {"name": name, "members": members, "capacity": capacity}
        limits.append(Limit(tuple(position[member] for member in members), capacity, name))
        if least := fields.whole(_SET.newer(entry, version).get("minimum", 0), f"{place}.minimum"):
            sets[name]["minimum"] = least
            minimums.append(Minimum(limits[-1].members, least, name))
        sets[name] |= _SET.write_own(_SET.read_own(entry, version, place), VERSION)
    _check_nesting(limits)
    total = _total(record)
    oracle = _capped(limits, total, len(facilities), minimums)
    return {"sets": [*sets.values()], "total": total}, oracle


def _check_nesting(limits: Sequence[Limit]) -> None:
    """Refuse sets that are not laminar: largest first, each must lie in one innermost set."""
    innermost: dict[int, Limit] = {}
    depth: dict[str, int] = {}
    for limit in sorted(limits, key=lambda limit: -len(limit.members)):
        holders = {id(h): h for h in (innermost.get(member) for member in limit.members)}
        outer = min(filter(None, holders.values()), key=lambda h: -depth[h.name], default=None)
        if outer and len(holders) > 1:
            fields.fail(
                "matroid.sets",
                f"{fields.shown(limit.name)} and {fields.shown(outer.name)} overlap, but neither "
                "holds the other. Laminar sets must be nested or disjoint.",
            )
        depth[limit.name] = depth[outer.name] + 1 if outer else 1
        if depth[limit.name] > MAX_NESTING:
            fields.fail("matroid.sets", f"sets are nested more than {MAX_NESTING} deep.")
        innermost.update(dict.fromkeys(limit.members, limit))


def _transversal(record: Mapping[str, Any], facilities: Sequence[Facility], version: int) -> _Read:
    position = {facility.id: index for index, facility in enumerate(facilities)}
    slots = {
        name: _members(members, position, f"matroid.slots[{name!r}]")
        for name, members in _named(record, "slots").items()
    }
    staffed = [[position[member] for member in members] for members in slots.values()]
    return {"slots": slots}, TransversalOracle(len(facilities), staffed)


def _graphic(record: Mapping[str, Any], facilities: Sequence[Facility], version: int) -> _Read:
    given = _named(record, "edges")
    _members([*given], {facility.id: 0 for facility in facilities}, "matroid.edges")
    edges: dict[str, list[str]] = {}
    for facility in facilities:
        place = f"matroid.edges[{facility.id!r}]"
        if facility.id not in given:
            fields.fail(place, "this facility has no edge; a graphic matroid needs one for each.")
        ends = fields.sequence(given[facility.id], place)
        if len(ends) != 2:
            fields.fail(place, f"an edge has two ends, found {len(ends)}.")
        edges[facility.id] = [fields.label(end, place) for end in ends]
    nodes: dict[str, int] = {}
    numbered = [
        (nodes.setdefault(u, len(nodes)), nodes.setdefault(v, len(nodes)))
        for u, v in edges.values()
    ]
    return {"edges": edges}, GraphicOracle(numbered)


def _named(record: Mapping[str, Any], key: str) -> dict[str, Any]:
    place = f"matroid.{key}"
    entries = fields.mapping(fields.required(record, key, "matroid"), place)
    return {fields.label(name, place): entry for name, entry in entries.items()}


def _members(value: object, position: Mapping[str, int], place: str) -> list[str]:
    members: dict[str, None] = {}
    for entry in fields.sequence(value, place):
        member = fields.label(entry, place)
        if member not in position:
            fields.fail(place, f"unknown facility {fields.shown(member)}.")
        if member in members:
            fields.fail(place, f"the facility {fields.shown(member)} is repeated.")
        members[member] = None
    return [*members]


def _total(record: Mapping[str, Any]) -> int | None:
    return None if record.get("total") is None else fields.whole(record["total"], "matroid.total")


def _capped(
    limits: list[Limit], total: int | None, size: int, minimums: Sequence[Minimum] = ()
) -> Oracle:
    overall = [] if total is None else [Limit(tuple(range(size)), total, TOTAL)]
    return LaminarOracle(size, limits + overall, minimums)


_READERS = {
    "uniform": _uniform,
    "partition": _partition,
    "laminar": _laminar,
    "transversal": _transversal,
    "graphic": _graphic,
}

"""Changes to an instance. Each returns a new one, or raises `InputError` and changes nothing."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import count
from statistics import median_low
from typing import Any

import numpy as np

from pmatmed.errors import InputError
from pmatmed.model import fields
from pmatmed.model.capacities import capacities, matroid_raised
from pmatmed.model.groups import EVERY_GROUP, GROUPED_TYPES, Groups, read_groups
from pmatmed.model.instance import FORMAT, VERSION, Instance, read_draft, write_draft
from pmatmed.model.kept import check_kept
from pmatmed.model.matroids.document import read_matroid
from pmatmed.model.matroids.minimums import check_minimums
from pmatmed.model.matroids.truncation import Truncation
from pmatmed.model.radii import RadiusRule
from pmatmed.model.wording import listed

NAMED_RADII = ("own", "none", "neighbourhood", "neighborhood")
"""The rules that `with_radius` takes by name."""

_Document = dict[str, Any]


def blank() -> Instance:
    matroid = {"type": "partition", "capacities": {"A": 2, "B": 1}}
    document = {"format": FORMAT, "version": VERSION, "name": "Your drawing", "matroid": matroid}
    return read_draft(document | {"clients": [], "facilities": []})


def with_fields(instance: Instance, **changes: Any) -> Instance:
    return read_draft(_draft(instance) | changes)


def with_radius_rule(instance: Instance, **rule: Any) -> Instance:
    """Change parts of the radius rule, and keep the rest."""
    return with_fields(instance, radius_rule=vars(instance.radius_rule) | rule)


def with_radius(instance: Instance, radius: float | str) -> Instance:
    """Set one length for all, or a rule by name. A neighbourhood's k is the most that may open."""
    if radius in NAMED_RADII:
        kind, k = str(radius).replace("bor", "bour"), max(1, instance.oracle.full_rank)
        return with_radius_rule(instance, type=kind, k=k, multiplier=1)
    return with_radius_rule(instance, type="uniform", length=radius, multiplier=1)


def with_groups(instance: Instance, groups: Groups, colours: Mapping[str, str]) -> Instance:
    document = _draft(instance) | {"colours": dict(colours)}
    _write_groups(document, groups)
    return read_draft(document)


def raise_capacity(instance: Instance, kind: str, name: str, by: int) -> Instance:
    """Make room for `by` more facilities in a group, in all, or in a slot."""
    found = [c for c in capacities(instance) if (c.kind, c.name) == (kind, name)]
    if not found:
        raise InputError(f"{fields.shown(name)} is no longer among the limits.")
    if by > len(instance.facilities):
        raise InputError(f"There are not {by:,} more facilities to make room for.")
    return with_fields(instance, matroid=matroid_raised(instance, found[0], by))


def with_capacity(instance: Instance, kind: str, name: str, size: int) -> Instance:
    """Set the capacity of a group, or the total."""
    found = [c for c in capacities(instance) if (c.kind, c.name) == (kind, name) and kind != "slot"]
    if not found:
        raise InputError(f"{fields.shown(name)} is no longer among the limits.")
    return with_fields(instance, matroid=matroid_raised(instance, found[0], size - found[0].size))


def with_total(instance: Instance, most: int) -> Instance:
    """Let at most `most` open in all, in place of the instance's own total. Other limits stay.

    This is for solving: under a matroid that is not groups, the result's document lacks the limit.
    """
    kind, facilities = instance.matroid["type"], instance.facilities
    if kind in GROUPED_TYPES:
        changed = {**instance.matroid, "rank" if kind == "uniform" else "total": most}
        matroid, oracle = read_matroid(changed, facilities)
    else:
        matroid, oracle = dict(instance.matroid), Truncation(instance.oracle, most)
    check_kept(facilities, oracle, kind)
    check_minimums(facilities, oracle)
    return replace(instance, matroid=matroid, oracle=oracle)


def with_minimums(instance: Instance, minimums: Mapping[str, int]) -> Instance:
    """Set the minimums of these groups. `EVERY_GROUP` stands for all that are not listed."""
    if not minimums:
        return instance
    if instance.matroid["type"] not in GROUPED_TYPES:
        raise InputError(f"A {instance.matroid['type']} matroid has no groups to give a minimum.")
    groups = read_groups(instance)
    if not groups.capacity:
        raise InputError("A minimum was given, but the facilities are in no groups.")
    for name, least in minimums.items():
        fields.whole(least, f"the minimum of {fields.shown(name)}")
        if name not in (*groups.capacity, EVERY_GROUP):
            known = listed(groups.capacity, 15)
            raise InputError(f"There is no group {fields.shown(name)}; the groups are {known}.")
    for name in groups.capacity:
        groups.minimum[name] = minimums.get(
            name, minimums.get(EVERY_GROUP, groups.minimum.get(name, 0))
        )
    return with_groups(instance, groups, instance.colours)


def with_matroid_type(instance: Instance, kind: str) -> Instance:
    """Replace the matroid by a default one of this kind, with about the same rank."""
    if instance.oracle.minimums:
        raise InputError("Only groups can have minimums. Clear them first.")
    # The first `rank` get a slot or a tree's edge each, so the kept sites go first.
    ids = [facility.id for facility in sorted(instance.facilities, key=lambda site: not site.keep)]
    rank = max(1, instance.oracle.full_rank)
    matroid: _Document = {"type": "uniform", "rank": rank}
    if kind == "transversal":
        matroid = {"type": kind, "slots": {f"slot {k + 1}": ids[k::rank] for k in range(rank)}}
    if kind == "graphic":
        ends = [[f"n{k % (rank + 1) + 1}", f"n{(k + 1) % (rank + 1) + 1}"] for k in range(len(ids))]
        matroid = {"type": kind, "edges": dict(zip(ids, ends, strict=True))}
    return with_fields(instance, matroid=matroid)


def add_points(instance: Instance, kind: str, additions: Iterable[Mapping[str, Any]]) -> Instance:
    """Add clients or facilities. A missing radius, demand or cost is the median of the others'."""
    if instance.metric == "matrix":
        raise InputError("The distances come from a table, so a new point would have none.")
    document, groups = _draft(instance), read_groups(instance)
    points = document[kind]
    taken, typical = {point["id"] for point in points}, {}
    for key in ("radius", "demand") if kind == "clients" else ("cost",):
        if known := [point[key] for point in points if key in point]:
            typical[key] = median_low(known)
    fresh_names = (name for k in count(len(points) + 1) if (name := f"{kind[0]}{k}") not in taken)
    for values in additions:
        point = typical | {key: value for key, value in values.items() if value not in (None, "")}
        point["id"] = fields.label(point.get("id") or next(fresh_names), "id")
        if point["id"] in taken:
            fields.fail(kind, f"the id {fields.shown(point['id'])} is taken.")
        taken.add(point["id"])
        points.append(point)
        if kind == "facilities":
            _admit(document["matroid"], groups, point["id"], point.get("group"))
    if kind == "facilities":
        _write_groups(document, groups)
    return read_draft(document)


def change_points(
    instance: Instance, kind: str, changes: Mapping[str, Mapping[str, Any]]
) -> Instance:
    """Set fields of points, by id. A new id, or a new group, is carried into the matroid."""
    document = _draft(instance)
    if instance.radius_rule != RadiusRule() and any("radius" in new for new in changes.values()):
        _freeze_radii(instance, document)
    points = [document[kind][place] for place in _places(instance, kind, changes)]
    if regrouped := {name: new["group"] for name, new in changes.items() if "group" in new}:
        groups = read_groups(instance)
        for name, group in regrouped.items():
            _put_in_group(groups, name, group or None)
        _write_groups(document, groups)
    renamed = {}
    for point, (name, new) in zip(points, changes.items(), strict=True):
        if instance.metric == "matrix" and any(
            new.get(k, point.get(k)) != point.get(k) for k in "xy"
        ):
            raise InputError("The distances come from a table, so points cannot be moved.")
        point.update(new)
        renamed[name] = fields.label(point["id"] or "", fields.shown(name))
    if kind == "facilities":
        _rename_in_matroid(document["matroid"], renamed)
    return read_draft(document)


def keep_sites(instance: Instance, ids: Iterable[str], *, keep: bool = True) -> Instance:
    """Keep these facilities open, besides any that are kept already; or else set them free."""
    known = {facility.id: None for facility in instance.facilities}
    names = [fields.label(name, "keep") for name in ([ids] if isinstance(ids, str) else ids)]
    for name in names:
        if name not in known:
            close = get_close_matches(name, known, 1)
            hint = f"Did you mean {fields.shown(close[0])}?" if close else ""
            hint = hint or f"The ids are {listed(map(fields.shown, known))}."
            fields.fail("keep", f"there is no facility {fields.shown(name)}. {hint}")
    if not names:
        return instance
    return change_points(instance, "facilities", {name: {"keep": keep} for name in names})


def delete_points(instance: Instance, kind: str, names: Collection[str]) -> Instance:
    document = _draft(instance)
    gone = dict(zip(_places(instance, kind, names), names, strict=True))
    document[kind] = [point for place, point in enumerate(document[kind]) if place not in gone]
    if kind == "facilities":
        _rename_in_matroid(document["matroid"], dict.fromkeys(gone.values()))
    if "distances" in document:
        document["distances"] = np.delete(document["distances"], [*gone], int(kind != "clients"))
    if "client_distances" in document and kind == "clients":
        rows = np.delete(document["client_distances"], [*gone], 0)
        document["client_distances"] = np.delete(rows, [*gone], 1)
    return read_draft(document)


def _draft(instance: Instance) -> _Document:
    """The document to edit. It drops the description, which an edit may make untrue."""
    return write_draft(instance) | {"description": ""}


def _places(instance: Instance, kind: str, names: Collection[str]) -> list[int]:
    place = {point.id: index for index, point in enumerate(getattr(instance, kind))}
    for name in names:
        if name not in place:
            raise InputError(f"{fields.shown(name)} is no longer among the {kind}.")
    return [place[name] for name in names]


def _freeze_radii(instance: Instance, document: _Document) -> None:
    """Replace the radius rule by the radii that it gives, so that one of them can be changed."""
    del document["radius_rule"]
    for client, radius in zip(document["clients"], instance.radii.tolist(), strict=True):
        client["radius"] = radius if np.isfinite(radius) else None


def _admit(matroid: _Document, groups: Groups, name: str, group: str | None) -> None:
    """Give a new facility a place in the matroid."""
    if matroid["type"] == "partition":
        group = group or next(iter(groups.capacity), None)
    _put_in_group(groups, name, group)
    for members in matroid["slots"].values() if matroid["type"] == "transversal" else ():
        members.append(name)
    if matroid["type"] == "graphic":
        matroid["edges"][name] = [*next(reversed(matroid["edges"].values()), ["n1", "n2"])]


def _put_in_group(groups: Groups, facility: str, group: str | None) -> None:
    if group is not None:
        groups.capacity.setdefault(fields.label(group, "group"), None)
    groups.of[facility] = group


def _write_groups(document: _Document, groups: Groups) -> None:
    for facility in document["facilities"]:
        facility["group"] = groups.of[facility["id"]]
    if document["matroid"]["type"] in GROUPED_TYPES:
        document["matroid"] = groups.matroid()


def _rename_in_matroid(matroid: _Document, names: Mapping[str, str | None]) -> None:
    """Rename facilities throughout `matroid`. One whose new name is None is removed."""

    def renamed(members: Iterable[str]) -> list[str]:
        return [new for old in members if (new := names.get(old, old)) is not None]

    if matroid["type"] == "laminar":
        for entry in matroid["sets"]:
            entry["members"] = renamed(entry["members"])
    if matroid["type"] == "transversal":
        matroid["slots"] = {slot: renamed(members) for slot, members in matroid["slots"].items()}
    if matroid["type"] == "graphic":
        matroid["edges"] = {
            new: ends for old, ends in matroid["edges"].items() for new in renamed([old])
        }

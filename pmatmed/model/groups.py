"""An editable tree of groups: one form for uniform, partition and laminar matroids."""

from dataclasses import dataclass, field
from typing import Any

from pmatmed.model import fields
from pmatmed.model.instance import Instance

GROUPED_TYPES = ("uniform", "partition", "laminar")
EVERY_GROUP = "*"
"""In a list of quotas, this name stands for each group that is not listed."""


@dataclass
class Groups:
    capacity: dict[str, int | None] = field(default_factory=dict)
    """Each group's capacity, in order. A group with None is only a label, and limits nothing."""
    inside: dict[str, str] = field(default_factory=dict)
    """For each nested group, the group that holds it."""
    of: dict[str, str | None] = field(default_factory=dict)
    """For each facility, its innermost group."""
    total: int | None = None
    minimum: dict[str, int] = field(default_factory=dict)
    """For each group that has one, the fewest facilities that must open in it."""

    def lineage(self, group: str | None) -> list[str]:
        """`group` and its ancestors, innermost first. Raises `InputError` on a cycle."""
        line: list[str] = []
        while group is not None:
            if group in line:
                fields.fail(f"group {fields.shown(group)}", "it would lie inside itself.")
            line.append(group)
            group = self.inside.get(group)
        return line

    def rename(self, old: str, new: str) -> None:
        if new != old and new in self.capacity:
            fields.fail(f"group {fields.shown(old)}", f"there is a {fields.shown(new)} already.")
        name = {old: new}
        self.capacity = {name.get(g, g): capacity for g, capacity in self.capacity.items()}
        self.minimum = {name.get(g, g): least for g, least in self.minimum.items()}
        self.inside = {name.get(g, g): name.get(outer, outer) for g, outer in self.inside.items()}
        self.of = {facility: new if g == old else g for facility, g in self.of.items()}

    def remove(self, group: str) -> None:
        """Remove `group`. Its facilities and subgroups pass to its parent, if it has one."""
        outer = self.inside.pop(group, None)
        del self.capacity[group]
        self.minimum.pop(group, None)
        self.of = {facility: outer if g == group else g for facility, g in self.of.items()}
        moved = {g: outer if around == group else around for g, around in self.inside.items()}
        self.inside = {g: around for g, around in moved.items() if around}

    def matroid(self) -> dict[str, Any]:
        """The document's field `matroid`, of the simplest type that can express these groups."""
        least = {group: count for group, count in self.minimum.items() if count}
        limited = {
            group: max(len(self.of), least[group]) if capacity is None else capacity
            for group, capacity in self.capacity.items()
            if capacity is not None or group in least
        }
        for group in self.inside:
            self.lineage(group)
        if not limited and not self.inside and self.total is not None:
            return {"type": "uniform", "rank": self.total}
        if not self.inside and limited and all(group in limited for group in self.of.values()):
            partition = {"type": "partition", "capacities": limited, "total": self.total}
            return partition | ({"minimums": least} if least else {})
        members: dict[str, list[str]] = {group: [] for group in self.capacity}
        for facility, innermost in self.of.items():
            for group in self.lineage(innermost):
                members[group].append(facility)
        nested = {*self.inside, *self.inside.values()}
        sets = [
            {"name": g, "members": members[g], "capacity": limited.get(g, len(self.of))}
            | ({"minimum": least[g]} if g in least else {})
            | ({"inside": self.inside[g]} if g in self.inside else {})
            for g in self.capacity
            if g in limited or g in nested
        ]
        return {"type": "laminar", "sets": sets, "total": self.total}


def read_groups(instance: Instance) -> Groups:
    matroid = instance.matroid
    groups = Groups(total=matroid.get("rank", matroid.get("total")))
    groups.of = {facility.id: facility.group for facility in instance.facilities}
    groups.minimum = {name: least for _, least, name in instance.oracle.minimums}
    if matroid["type"] == "partition":
        groups.capacity = dict(matroid["capacities"])
    if matroid["type"] == "laminar":
        _read_sets(matroid["sets"], groups)
    for name in (*groups.of.values(), *instance.colours):
        if name is not None:
            groups.capacity.setdefault(name, None)
    return groups


def _read_sets(sets: list[dict[str, Any]], groups: Groups) -> None:
    """Infer the nesting from the members. The field `inside` settles equal or empty sets."""
    groups.capacity = {entry["name"]: entry["capacity"] for entry in sets}
    hints = {e["name"]: e["inside"] for e in sets if e.get("inside") in [*groups.capacity]}

    def depth(name: str) -> int:
        seen = {name}
        while (name := hints.get(name, name)) not in seen:
            seen.add(name)
        return len(seen)

    innermost: dict[str, str] = {}
    placed = set()
    for entry in sorted(sets, key=lambda entry: (-len(entry["members"]), depth(entry["name"]))):
        name, members = entry["name"], entry["members"]
        if (outer := innermost.get(members[0]) if members else hints.get(name)) in placed:
            groups.inside[name] = str(outer)
        placed.add(name)
        innermost.update(dict.fromkeys(members, name))
    for facility, label in groups.of.items():
        groups.of[facility] = innermost.get(facility, None if label in placed else label)

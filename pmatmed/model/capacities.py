"""The numbers in a matroid that a user can raise: a group's capacity, the total, or a slot."""

import copy
from itertools import count, islice
from typing import Any, Literal, NamedTuple

from pmatmed.model.groups import GROUPED_TYPES
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL, read_matroid
from pmatmed.model.matroids.oracle import Oracle


class Capacity(NamedTuple):
    kind: Literal["group", "total", "slot"]
    name: str
    size: int
    """The capacity. A slot has size 1, and is raised by adding copies of the slot."""
    members: tuple[int, ...]


def capacities(instance: Instance) -> list[Capacity]:
    """The capacities, in the document's order. Graphic and custom matroids have none."""
    matroid = instance.matroid
    if matroid["type"] == "transversal":
        place = {facility.id: index for index, facility in enumerate(instance.facilities)}
        return [
            Capacity("slot", name, 1, tuple(place[member] for member in members))
            for name, members in matroid["slots"].items()
        ]
    if matroid["type"] not in GROUPED_TYPES:
        return []
    limits = instance.oracle.limits
    found = [Capacity("group", name, size, members) for members, size, name in limits]
    # The total is known by its place, since a group may have any name.
    if matroid["type"] == "uniform" or "total" in matroid:
        found[-1] = found[-1]._replace(kind="total", name=TOTAL)
    return found


def matroid_raised(instance: Instance, capacity: Capacity, by: int) -> dict[str, Any]:
    """The document's field `matroid`, with room for `by` more."""
    matroid, name = copy.deepcopy(dict(instance.matroid)), capacity.name
    if capacity.kind == "total":
        matroid["rank" if matroid["type"] == "uniform" else "total"] += by
    elif capacity.kind == "slot":
        slots = matroid["slots"]
        free = (twin for k in count(2) if (twin := f"{name} ({k})") not in slots)
        slots |= {twin: [*slots[name]] for twin in islice(free, by)}
    elif matroid["type"] == "partition":
        matroid["capacities"][name] += by
    else:
        next(entry for entry in matroid["sets"] if entry["name"] == name)["capacity"] += by
    return matroid


def oracle_raised(instance: Instance, capacity: Capacity, by: int) -> Oracle:
    return read_matroid(matroid_raised(instance, capacity, by), instance.facilities)[1]

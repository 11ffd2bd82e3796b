"""A solution: the open facilities, with every client assigned to its nearest."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmatmed.model.arrays import Flags, Floats, FrozenArrays, Indices, blocks, weighted_sum
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import first_smallest, within


@dataclass(frozen=True, eq=False)
class Solution(FrozenArrays):
    open: Indices
    """The open facilities, in input order."""
    facility: Indices
    """For each client, its nearest open facility. It means nothing for one that is `stranded`."""
    distance: Floats
    dilation: Floats
    """Distance over radius. It is 0 with no radius or at distance 0, and infinite with no route."""
    cost: float
    """Infinite if a client with any demand has no route."""

    @property
    def stranded(self) -> Flags:
        """For each client, whether it has no route to any open facility."""
        return np.isinf(self.distance)

    @property
    def max_dilation(self) -> float:
        return float(self.dilation.max())

    @property
    def beyond(self) -> Flags:
        """For each client, whether it travels farther than its radius, or has no route."""
        return ~within(self.dilation, 1)

    def mean_trip(self, instance: Instance) -> float:
        """Weighted by demand, of which there must be some."""
        people = instance.demands > 0
        return float(np.average(self.distance[people], weights=instance.demands[people]))

    def opening(self, instance: Instance) -> Floats:
        """1 for each open facility, and 0 for the rest."""
        return np.isin(np.arange(len(instance.facilities)), self.open).astype(float)

    def summary(self, instance: Instance) -> dict[str, Any]:
        """The part of the result document that every kind of solution has."""
        trips = zip(instance.clients, self.facility, self.stranded, strict=True)
        assignment = {c.id: None if lost else instance.facilities[i].id for c, i, lost in trips}
        no_route = [client for client, facility in assignment.items() if facility is None]
        return {
            "open": [instance.facilities[i].id for i in self.open],
            "cost": self.cost if math.isfinite(self.cost) else None,
            "max_dilation": self.max_dilation if math.isfinite(self.max_dilation) else None,
            "assignment": assignment,
            **({"no_route": no_route} if instance.space.missing_routes else {}),
        }


def assign(instance: Instance, opened: Iterable[int]) -> Solution:
    """Assign each client to its nearest facility among `opened`, which must not be empty."""
    facilities = np.array(sorted(opened), dtype=np.intp)
    clients = np.arange(len(instance.clients))
    tables = (instance.space.block(rows, facilities) for rows in blocks(clients, len(facilities)))
    nearest = facilities[np.concatenate([first_smallest(table) for table in tables])]
    distance = instance.space.pairs(clients, nearest)
    travel = weighted_sum(instance.demands, instance.trip_costs(distance))
    cost = float(instance.costs[facilities].sum()) + travel
    return Solution(facilities, nearest, distance, dilations(distance, instance.radii), cost)


def dilations(distance: Floats, radii: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where((distance == 0) | np.isinf(distance), distance, distance / radii)

"""The last line: given the open facilities, every client goes to its nearest."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pmatmed.model.arrays import Flags, Floats, FrozenArrays, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import first_smallest, within


@dataclass(frozen=True, eq=False)
class Solution(FrozenArrays):
    open: Indices
    """The open facilities, in input order."""
    facility: Indices
    """For each client, its nearest open facility."""
    distance: Floats
    dilation: Floats
    """Distance over radius. It is 0 with no radius, and 0 at distance 0."""
    cost: float

    @property
    def max_dilation(self) -> float:
        return float(self.dilation.max())

    @property
    def beyond(self) -> Flags:
        """For each client, whether it travels farther than its radius."""
        return ~within(self.dilation, 1)

    def opening(self, instance: Instance) -> Floats:
        """1 for each open facility, and 0 for the rest."""
        return np.isin(np.arange(len(instance.facilities)), self.open).astype(float)

    def summary(self, instance: Instance) -> dict[str, Any]:
        """The part of the result document that every kind of solution has."""
        return {
            "open": [instance.facilities[i].id for i in self.open],
            "cost": self.cost,
            "max_dilation": self.max_dilation if math.isfinite(self.max_dilation) else None,
            "assignment": {
                client.id: instance.facilities[i].id
                for client, i in zip(instance.clients, self.facility, strict=True)
            },
        }


def assign(instance: Instance, opened: Iterable[int]) -> Solution:
    """The solution that opens the facilities `opened`, of which there must be one at least."""
    facilities = np.array(sorted(opened), dtype=np.intp)
    clients = np.arange(len(instance.clients))
    nearest = np.concatenate(
        [
            facilities[first_smallest(instance.space.block(rows, facilities))]
            for rows in blocks(clients, len(facilities))
        ]
    )
    distance = instance.space.pairs(clients, nearest)
    cost = float(instance.costs[facilities].sum() + instance.demands @ distance)
    return Solution(facilities, nearest, distance, dilations(distance, instance.radii), cost)


def dilations(distance: Floats, radii: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(distance == 0, 0.0, distance / radii)

"""Each client's circle: its radius R, its facilities K, and their strict inside I."""

from dataclasses import dataclass

import numpy as np

from pmatmed.errors import SolverError
from pmatmed.model.arrays import Flags, Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, LENGTH, within
from pmatmed.rounding.relaxation import Relaxation


@dataclass(frozen=True, eq=False)
class Circles(FrozenArrays):
    """The pairs of a client and a facility in its circle, by client and then nearest first.

    Only facilities that the LP opens count. Equally near ones share a `distance`, so they enter and
    leave a circle together.
    """

    client: Indices
    facility: Indices
    distance: Floats
    radii: Floats
    """R, for each client."""

    @property
    def inside(self) -> Flags:
        """For each pair, whether the facility is in I, and not on the rim."""
        return self.distance < self.radii[self.client]

    @property
    def starts(self) -> Indices:
        """Client j's pairs are those from starts[j] up to starts[j + 1]."""
        return np.searchsorted(self.client, np.arange(len(self.radii) + 1))

    def members(self, client: int) -> Indices:
        """K: the facilities in one client's circle."""
        start, end = np.searchsorted(self.client, [client, client + 1])
        return self.facility[start:end]

    def held_inside(self, y: Floats) -> Floats:
        """y(I), for each client."""
        held = np.bincount(self.client, y[self.facility] * self.inside, len(self.radii))
        return held.astype(float)

    def shrunk(self, y: Floats) -> "Circles":
        """Shrink each circle with y(I) ≥ 1 to the least radius that still holds one unit of `y`."""
        full = self.held_inside(y) >= 1 - AMOUNT
        return self._cut_to(np.where(full, self._unit_radii(y), self.radii))

    def _unit_radii(self, y: Floats) -> Floats:
        """ρ(y); infinite if the circle holds less than a unit."""
        running, starts = np.append(0, np.cumsum(y[self.facility])), self.starts
        last = np.searchsorted(running, running[starts[:-1]] + 1 - AMOUNT) - 1
        return np.where(last < starts[1:], np.append(self.distance, np.inf)[last], np.inf)

    def _cut_to(self, radii: Floats) -> "Circles":
        kept = self.distance <= radii[self.client]
        return Circles(self.client[kept], self.facility[kept], self.distance[kept], radii)


def first_circles(instance: Instance, lp: Relaxation) -> Circles:
    """R_j = ρ_j: the least circle that holds a whole unit of the LP's y."""
    clients = np.arange(len(instance.clients))
    routes = instance.space.near(clients, lp.unit_radius * (1 + LENGTH), np.flatnonzero(lp.y))
    client, facility, distance = map(np.concatenate, zip(*routes, strict=True))
    order = np.lexsort((distance, client))
    client, facility, distance = client[order], facility[order], distance[order]
    differs = (client[1:] != client[:-1]) | ~within(distance[1:], distance[:-1])
    last_of_tie, tie = np.append(differs, True), np.cumsum(np.append(0, differs))
    # Ties go by input order.
    facility = facility[np.argsort(tie * len(lp.y) + facility, kind="stable")]
    wide = Circles(client, facility, distance[last_of_tie][tie], lp.unit_radius)
    if np.isinf(radii := wide._unit_radii(lp.y)).any():
        raise SolverError("The LP's y leaves a client without a whole facility in its circle.")
    return wide._cut_to(radii)

"""Stage 1: Filter (algorithm 1 of the paper) picks well-separated centres among the clients."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Flags, Floats, FrozenArrays, Indices, frozen
from pmatmed.model.instance import Instance
from pmatmed.model.metrics import Space
from pmatmed.model.tolerances import tie_order, within


@dataclass(frozen=True, eq=False)
class Filtering(FrozenArrays):
    priority: Floats
    """φ, for each client."""
    cover_radius: Floats
    """λ, for each client."""
    centres: Indices
    """C, in the order picked."""
    clusters: Sequence[Indices]
    """D(j), for each centre; it includes the centre."""
    demand: Floats
    """a', for each centre."""
    cluster_of: Indices
    """For each client, the position in `centres` of its centre."""
    hop: Floats
    """For each client, the distance to its centre."""
    large: Flags
    """For each client, whether `tight` calls it large. All false in the other variants."""

    @property
    def centre_of(self) -> Indices:
        return self.centres[self.cluster_of]


def pick_centres(
    space: Space, clients: Indices, priority: Floats, cover_radius: Floats
) -> dict[int, Indices]:
    """Take the uncovered client j of least φ, and let it cover each k with d(j,k) ≤ 2λ(k)."""
    uncovered = clients[tie_order(priority[clients])]
    clusters = {}
    while uncovered.size:
        centre = int(uncovered[0])
        covered = within(space.from_client(centre, uncovered), 2 * cover_radius[uncovered])
        clusters[centre] = uncovered[covered]
        uncovered = uncovered[~covered]
    return clusters


def record_filtering(
    instance: Instance,
    clusters: Mapping[int, Indices],
    priority: Floats,
    cover_radius: Floats,
    large: Flags,
) -> Filtering:
    """Build the record of `clusters`, moving each client's demand to its centre."""
    centres = np.array([*clusters], dtype=np.intp)
    cluster_of = np.empty(len(instance.clients), dtype=np.intp)
    for position, members in enumerate(clusters.values()):
        cluster_of[members] = position
    return Filtering(
        priority,
        cover_radius,
        centres,
        tuple(frozen(np.sort(members)) for members in clusters.values()),
        np.bincount(cluster_of, instance.demands).astype(float),
        cluster_of,
        instance.space.client_pairs(np.arange(len(cluster_of)), centres[cluster_of]),
        large,
    )

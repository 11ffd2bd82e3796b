"""Where the cutting-plane method starts: base bids, groups of clients, and the first columns."""

from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats, Indices, blocks, weighted_sum
from pmatmed.model.instance import Instance
from pmatmed.solver.neighbours import Neighbours, unit_distances
from pmatmed.solver.prices import estimate_prices
from pmatmed.solver.progress import Progress
from pmatmed.solver.scaling import Scaled

_GROUPING_FROM = 120
"""With more clients than this for each facility that may open, clients share cuts in groups."""
_SAMPLE = 1500
"""When clients are grouped, prices are estimated on a sample of this size."""
_GROUPS_A_FACILITY, _MIN_GROUPS = 10, 200
_MOST_PAIRS = 4_000_000
"""If the bids would span more pairs than this, only some facilities are admitted at first."""


class Start(NamedTuple):
    near: Neighbours
    base: Floats
    group: Indices
    """Each client's group. Without grouping, each client is a group of its own."""
    opening: Floats
    """A rough y."""
    binding: Indices
    """The clients whose radius seems to bind."""

    @property
    def grouped(self) -> bool:
        return bool(self.group.max() + 1 < len(self.group))


def find_start(instance: Instance, scaled: Scaled, progress: Progress) -> Start:
    space, rank = instance.space, max(1, instance.oracle.full_rank)
    oracle, radii = instance.completions, scaled.radii
    everyone, admitted = np.arange(space.clients), np.arange(space.facilities)
    groups = max(_MIN_GROUPS, _GROUPS_A_FACILITY * rank)
    grouped = space.clients > max(_SAMPLE, _GROUPING_FROM * rank)
    if not (grouped and weighted_sum(scaled.weights, scaled.first_bids)):
        near = Neighbours(space, scaled)
        bids, opening = estimate_prices(near, scaled, oracle, everyone, scaled.weights, progress)
        return Start(near, np.minimum(bids, radii), everyone, opening, np.flatnonzero(bids > radii))

    if space.clients * space.facilities / rank > _MOST_PAIRS:
        admitted = np.union1d(_thinned(admitted, groups), np.flatnonzero(instance.kept))
    near = Neighbours(space, scaled, admitted)
    sample, weights = _weighted_sample(scaled)
    bids, opening = estimate_prices(near, scaled, oracle, sample, weights, progress)
    opening[admitted[0]] += max(0, 1 - opening.sum())
    base = scaled.lengths(unit_distances(space, everyone, opening))
    base = np.minimum(np.where(np.isinf(base), scaled.first_bids, base), radii)
    seeds = _thinned(admitted, groups)
    nearest = [space.block(rows, seeds).argmin(axis=1) for rows in blocks(everyone, len(seeds))]
    group = np.unique(np.concatenate(nearest), return_inverse=True)[1]
    base = np.minimum(base, scaled.highest_bids)
    return Start(near, base, group, opening, sample[bids > radii[sample]])


def _thinned(facilities: Indices, count: int) -> Indices:
    return facilities[:: max(1, len(facilities) // count)]


def _weighted_sample(scaled: Scaled) -> tuple[Indices, Floats]:
    """Clients drawn in proportion to what they are likely to pay, and weights to match."""
    # Under a power, a few remote clients would take the whole sample. So true lengths count.
    reach = scaled.first_bids ** (1 / scaled.power)
    worth = np.cumsum(scaled.weights * reach)
    share = worth[-1] / _SAMPLE
    drawn = np.searchsorted(worth, (np.arange(_SAMPLE) + 0.5) * share)
    sample, counts = np.unique(drawn, return_counts=True)
    return sample, counts * share / reach[sample]

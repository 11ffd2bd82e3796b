"""Stage 2, first half: the sets F, F', G and B of each centre (section 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats, FrozenArrays, Indices, blocks
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import AMOUNT, first_smallest, within
from pmatmed.rounding.relaxation import Relaxation


@dataclass(frozen=True, eq=False)
class Balls(FrozenArrays):
    """One centre's sets of facilities, each in input order."""

    centre: int
    cell: Indices
    """F: the facilities nearer to this centre than to any other, and with a route from it."""
    core: Indices
    """F': those of the cell within λ."""
    guarded: Indices
    """G: those of the cell within γ."""
    unit_ball: Indices
    """B: those of G within ρ. Q constrains it only for a centre in C_s."""
    foreign: int | None
    """The nearest facility outside the cell, if the centre has a route to any."""
    foreign_distance: float
    """γ; infinite if the cell holds every facility that the centre has a route to."""
    unit_radius: float
    """ρ: the least distance within which the LP opens a whole facility."""
    self_sufficient: bool
    """In C_s: the LP opens a whole facility inside G. Otherwise the centre is in C_b."""
    reach: float
    """The radius that G is cut to: γ, or less in the variant `tight`."""


def build_balls(
    instance: Instance, lp: Relaxation, centres: Sequence[int], cover_radius: Floats
) -> tuple[Balls, ...]:
    """Assign each facility to the nearest of `centres`, and build each centre's sets from that."""
    if not centres:
        return ()
    everything = np.arange(len(instance.facilities))
    owner = _nearest_centres(instance, np.sort(centres), cover_radius)
    result = []
    for rows in blocks(np.array(centres), len(everything)):
        distance, cell = instance.space.block(rows, everything), owner == rows[:, None]
        outside = np.where(cell, np.inf, distance)
        foreign, gamma, rho = first_smallest(outside), outside.min(axis=1), lp.unit_radius[rows]
        guarded = cell & within(distance, gamma[:, None])
        core = guarded & within(distance, cover_radius[rows, None])
        unit_ball = guarded & within(distance, rho[:, None])
        # Not ρ ≤ γ: at a tie, the ball of radius ρ may reach outside the cell.
        self_sufficient = guarded @ lp.y >= 1 - AMOUNT
        result += [
            Balls(
                centre,
                cell=everything[cell[row]],
                core=everything[core[row]],
                guarded=everything[guarded[row]],
                unit_ball=everything[unit_ball[row]],
                foreign=int(foreign[row]) if gamma[row] < np.inf else None,
                foreign_distance=float(gamma[row]),
                unit_radius=float(rho[row]),
                self_sufficient=bool(self_sufficient[row]),
                reach=float(gamma[row]),
            )
            for row, centre in enumerate(rows.tolist())
        ]
    return tuple(result)


def guardians(balls: Sequence[Balls], facilities: int) -> Indices:
    """For each facility, the centre whose G holds it, or -1."""
    owner = np.full(facilities, -1, dtype=np.intp)
    for sets in balls:
        owner[sets.guarded] = sets.centre
    return owner


def _nearest_centres(instance: Instance, centres: Indices, cover_radius: Floats) -> Indices:
    """For each facility, its nearest centre; -1 if no centre has a route to it."""
    owner = np.empty(len(instance.facilities), dtype=np.intp)
    for facilities in blocks(np.arange(len(owner)), len(centres)):
        distances = instance.space.block(centres, facilities).T
        # A facility within λ of a centre is strictly nearest to it; no tolerance may undo that.
        distances = np.where(within(distances, cover_radius[centres]), 0, distances)
        reached = distances.min(axis=1) < np.inf
        owner[facilities] = np.where(reached, centres[first_smallest(distances)], -1)
    return owner

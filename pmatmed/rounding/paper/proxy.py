"""The proxy cost T, which stage 2 minimises over Q (section 3.2).

T(v) = Σ_i f_i v_i + Σ_j a'_j · (2 Σ_{i in G_j} d(i,j) v_i + 4γ_j (1 - v(G_j)))
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import difference
from pmatmed.rounding.paper.balls import Balls


@dataclass(frozen=True, eq=False)
class ProxyTerms(FrozenArrays):
    """The terms of T. The sets G are disjoint, so a facility is in one centre's terms at most."""

    owner: Indices
    """For each facility, the position of the centre j whose G holds it, or -1."""
    distance: Floats
    """For each facility, d(i,j); 0 outside every G."""
    travel: Floats
    """For each facility, 2a'_j·d(i,j); 0 outside every G."""
    gamma: Floats
    """For each centre, γ_j. It is 0 in C_s, where v(G_j) = 1 and γ_j may be infinite."""
    borrowing: Floats
    """For each centre, 4a'_j·γ_j: a constant of T, from which v(G_j) takes its share back."""
    coefficients: Floats
    """For each facility, the coefficient of v_i: opening cost + `travel` - `borrowing`."""

    def per_centre(self, v: Floats) -> Floats:
        """Each centre's term of T(v), for one unit of demand."""
        inside, count = self.owner >= 0, len(self.gamma)
        travel = np.bincount(self.owner[inside], (self.distance * v)[inside], count)
        lacking = 1 - np.bincount(self.owner[inside], v[inside], count)
        return np.asarray(2 * travel + 4 * self.gamma * lacking, dtype=float)


def build_proxy(instance: Instance, demand: Floats, balls: Sequence[Balls]) -> ProxyTerms:
    """T, for centres with these demands a' and these sets."""
    position = np.repeat(np.arange(len(balls)), [len(sets.guarded) for sets in balls])
    facility = np.concatenate([sets.guarded for sets in balls])
    centres = np.array([sets.centre for sets in balls])
    owner, distance = np.full(len(instance.facilities), -1), np.zeros(len(instance.facilities))
    owner[facility] = position
    distance[facility] = instance.space.pairs(centres[position], facility)
    gamma = np.array([0.0 if sets.self_sufficient else sets.foreign_distance for sets in balls])
    travel, borrowing = 2 * demand[owner] * distance, 4 * demand * gamma
    cost = difference(instance.added_costs + travel, np.where(owner >= 0, borrowing[owner], 0))
    return ProxyTerms(owner, distance, travel, gamma, borrowing, cost)

"""The pairs that matter: each client's nearest facilities, out to a horizon that can grow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmatmed.model.arrays import Flags, Floats, Indices, blocks, ranges
from pmatmed.model.metrics import Space
from pmatmed.model.tolerances import AMOUNT
from pmatmed.solver.scaling import SPARE_BITS, Scaled

WHOLE = 1 - AMOUNT / 2
"""A client that has gathered this much has its unit."""

_LENGTH_BITS = 63 - SPARE_BITS
_SLACK = 1 + 1e-6


class Pairs(NamedTuple):
    """By client, and then nearest first. Lengths are in the solver's units."""

    client: Indices
    facility: Indices
    length: Floats

    def pick(self, chosen: Flags | Indices) -> "Pairs":
        return Pairs(self.client[chosen], self.facility[chosen], self.length[chosen])


class Neighbours:
    """Holds pairs with the `admitted` facilities alone, which are all unless it is told."""

    def __init__(self, space: Space, scaled: Scaled, admitted: Indices | None = None) -> None:
        self._space, self._scaled = space, scaled
        self.admitted = np.arange(space.facilities) if admitted is None else admitted
        self.horizon = np.full(space.clients, -1.0)
        """All of a client's pairs up to this length are held, and no others."""
        self.pairs = Pairs(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        self._keys = np.empty(0, np.int64)
        self._starts = np.zeros(space.clients, np.intp)

    def widen(self, clients: Indices, needed: Floats, spare: float = 1) -> None:
        """Where a horizon is short of what is `needed`, move it to `spare` times that."""
        short = needed > self.horizon[clients]
        if short.any():
            clients, horizon = clients[short], needed[short] * spare
            self._fetch(clients, self.admitted, self.horizon[clients], horizon)
            self.horizon[clients] = horizon

    def admit(self, facilities: Indices) -> None:
        everyone = np.arange(len(self.horizon))
        self._fetch(everyone, facilities, np.full(len(everyone), -1.0), self.horizon)
        self.admitted = np.union1d(self.admitted, facilities)

    def below(self, clients: Indices, lengths: Floats) -> tuple[Indices, Indices]:
        """Where in `pairs` each client's pairs begin, and where those under its length end."""
        return self._starts[clients], np.searchsorted(self._keys, _keys(clients, lengths))

    def nearer(self, clients: Indices, lengths: Floats) -> tuple[Indices, Indices]:
        """For each pair under its client's length: the place in `clients`, and in `pairs`."""
        starts, ends = self.below(clients, lengths)
        return np.repeat(np.arange(len(clients)), ends - starts), ranges(starts, ends)

    def _fetch(self, clients: Indices, facilities: Indices, low: Floats, high: Floats) -> None:
        """Add the pairs of these clients and facilities that are over `low` and up to `high`."""
        with np.errstate(over="ignore"):
            limits = high * self._scaled.length * _SLACK
        keys, found = [], []
        for place, facility, distance in self._space.near(clients, limits, facilities):
            length = self._scaled.lengths(distance)
            fresh = (length > low[place]) & (length <= high[place])
            keys.append(_keys(clients[place[fresh]], length[fresh]))
            found.append(facility[fresh])
        order = np.argsort(joined := np.concatenate(keys))
        joined, facility = joined[order], np.concatenate(found)[order]
        if self._keys.size:
            places = np.searchsorted(self._keys, joined)
            joined = np.insert(self._keys, places, joined)
            facility = np.insert(self.pairs.facility, places, facility)
        lengths = (joined & ((1 << _LENGTH_BITS) - 1)) << SPARE_BITS
        self._keys, self.pairs = (
            joined,
            Pairs(joined >> _LENGTH_BITS, facility, lengths.view(float)),
        )
        self._starts = np.searchsorted(self.pairs.client, np.arange(len(self.horizon)))


def unit_distances(space: Space, clients: Indices, y: Floats) -> Floats:
    """The true distance at which each of `clients` has gathered a unit of `y`."""
    support, pieces = np.flatnonzero(y), [np.empty(0)]
    for rows in blocks(clients, len(support)):
        table, line = space.block(rows, support), np.arange(len(rows))
        order = np.argsort(table, axis=1)
        place = (np.cumsum(y[support][order], axis=1) >= WHOLE).argmax(axis=1)
        pieces.append(table[line, order[line, place]])
    return np.concatenate(pieces)


def _keys(clients: Indices, lengths: Floats) -> NDArray[np.int64]:
    """One number that sorts by client and then by length: a positive double sorts as its bits."""
    bits = (lengths + 0.0).view(np.int64) + ((1 << SPARE_BITS) - 1)
    keys: NDArray[np.int64] = (clients.astype(np.int64) << _LENGTH_BITS) | (bits >> SPARE_BITS)
    return keys

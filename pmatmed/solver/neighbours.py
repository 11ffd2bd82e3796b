"""Sorted lists of each client's nearest facilities, loaded only as far as they are needed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmatmed.model.arrays import Flags, Floats, Indices, blocks, ranges
from pmatmed.model.metrics import Space
from pmatmed.model.tolerances import AMOUNT
from pmatmed.solver.scaling import SPARE_BITS, Scaled

WHOLE = 1 - AMOUNT / 2
"""The opening that counts as one whole facility."""

_LENGTH_BITS = 63 - SPARE_BITS
_SLACK = 1 + 1e-6


class Pairs(NamedTuple):
    """Client-facility pairs, by client and then nearest first, with lengths in solver units."""

    client: Indices
    facility: Indices
    length: Floats

    def pick(self, chosen: Flags | Indices) -> "Pairs":
        return Pairs(self.client[chosen], self.facility[chosen], self.length[chosen])


class Neighbours:
    """The loaded pairs. Only `admitted` facilities are loaded; by default, that is all of them."""

    def __init__(self, space: Space, scaled: Scaled, admitted: Indices | None = None) -> None:
        self._space, self._scaled = space, scaled
        self.admitted = np.arange(space.facilities) if admitted is None else admitted
        self.loaded_to = np.full(space.clients, -1.0)
        """For each client, the length up to which its pairs are loaded."""
        self.pairs = Pairs(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        self._keys = np.empty(0, np.int64)
        self._starts = np.zeros(space.clients, np.intp)

    def load(self, clients: Indices, needed: Floats, spare: float = 1) -> None:
        """Load pairs out to `needed`. A client that lacks any gets `spare` times as far."""
        short = needed > self.loaded_to[clients]
        if short.any():
            clients, loaded_to = clients[short], needed[short] * spare
            self._fetch(clients, self.admitted, self.loaded_to[clients], loaded_to)
            self.loaded_to[clients] = loaded_to

    def admit(self, facilities: Indices) -> None:
        everyone = np.arange(len(self.loaded_to))
        self._fetch(everyone, facilities, np.full(len(everyone), -1.0), self.loaded_to)
        self.admitted = np.union1d(self.admitted, facilities)

    def below(self, clients: Indices, lengths: Floats) -> tuple[Indices, Indices]:
        """For each client, the start and end in `pairs` of its pairs shorter than its length."""
        return self._starts[clients], np.searchsorted(self._keys, _keys(clients, lengths))

    def nearer(self, clients: Indices, lengths: Floats) -> tuple[Indices, Indices]:
        """The pairs shorter than their client's length, as indices into `clients` and `pairs`."""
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
        self._keys = joined
        self.pairs = Pairs(joined >> _LENGTH_BITS, facility, lengths.view(float))
        self._starts = np.searchsorted(self.pairs.client, np.arange(len(self.loaded_to)))


def unit_distances(space: Space, clients: Indices, y: Floats) -> Floats:
    """ρ_j for each of `clients`: the unscaled distance within which `y` opens one unit."""
    support, pieces = np.flatnonzero(y), [np.empty(0)]
    for rows in blocks(clients, len(support)):
        table, line = space.block(rows, support), np.arange(len(rows))
        order = np.argsort(table, axis=1)
        place = (np.cumsum(y[support][order], axis=1) >= WHOLE).argmax(axis=1)
        pieces.append(table[line, order[line, place]])
    return np.concatenate(pieces)


def _keys(clients: Indices, lengths: Floats) -> NDArray[np.int64]:
    """Integer keys that sort by client, then length. A positive double sorts as its bits do."""
    bits = (lengths + 0.0).view(np.int64) + ((1 << SPARE_BITS) - 1)
    keys: NDArray[np.int64] = (clients.astype(np.int64) << _LENGTH_BITS) | (bits >> SPARE_BITS)
    return keys

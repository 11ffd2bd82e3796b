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
            self._merge(self._fetch(clients, self.admitted, self.horizon[clients], horizon))
            self.horizon[clients] = horizon

    def admit(self, facilities: Indices) -> None:
        everyone = np.arange(len(self.horizon))
        self._merge(self._fetch(everyone, facilities, np.full(len(everyone), -1.0), self.horizon))
        self.admitted = np.union1d(self.admitted, facilities)

    def below(self, clients: Indices, lengths: Floats) -> tuple[Indices, Indices]:
        """Where in `pairs` each client's pairs begin, and where those under its length end."""
        return self._starts[clients], np.searchsorted(self._keys, _keys(clients, lengths))

    def nearer(self, clients: Indices, lengths: Floats) -> tuple[Indices, Indices]:
        """For each pair under its client's length: the place in `clients`, and in `pairs`."""
        starts, ends = self.below(clients, lengths)
        return np.repeat(np.arange(len(clients)), ends - starts), ranges(starts, ends)

    def _fetch(self, clients: Indices, facilities: Indices, low: Floats, high: Floats) -> Pairs:
        pieces, space = [], self._space
        with np.errstate(over="ignore"):
            limits = np.minimum(high * self._scaled.length * _SLACK, 1e300)
        for part in blocks(np.arange(len(clients)), len(facilities)):
            table = space.block(clients[part], facilities)
            found = np.flatnonzero(table <= limits[part, None])
            row, column = np.divmod(found, len(facilities))
            row, length = part[row], self._scaled.lengths(table.ravel()[found])
            fresh = Pairs(clients[row], facilities[column], length)
            fresh = fresh.pick((length > low[row]) & (length <= high[row]))
            pieces.append(fresh.pick(np.argsort(_keys(fresh.client, fresh.length))))
        return Pairs._make(map(np.concatenate, zip(*pieces, strict=True)))

    def _merge(self, fresh: Pairs) -> None:
        keys = np.concatenate([self._keys, _keys(fresh.client, fresh.length)])
        order = np.argsort(keys, kind="stable")  # of two sorted runs, so in linear time
        self.pairs = Pairs._make(
            np.concatenate(both)[order] for both in zip(self.pairs, fresh, strict=True)
        )
        self._keys = keys[order]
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

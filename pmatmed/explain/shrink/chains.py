"""The chain of hops by which the proof takes each client to an open facility.

A client goes over a shared facility to the anchor that first blocked it, then in the same way to
each anchor that displaced the last, and from the final one to the facility open in its circle.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats, Indices
from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.record import ShrinkRun


class Chain(NamedTuple):
    """The path clients[0], facilities[0], clients[1], …, which ends at an open facility."""

    clients: list[int]
    facilities: list[int]

    def ends(self) -> tuple[Indices, Indices]:
        """The client and the facility of each hop."""
        return np.repeat(self.clients, 2)[1:], np.repeat(self.facilities, 2)[:-1]

    def hops(self, run: ShrinkRun) -> Floats:
        return run.instance.space.pairs(*self.ends())


def anchor_chain(run: ShrinkRun, tenure: int) -> Chain:
    heirs = run.heirs(tenure)
    links = [old.link for old, _ in pairwise(heirs)]
    return Chain([heir.client for heir in heirs], [*links, run.opened_in(heirs[-1].client)])


def chain_of(run: ShrinkRun, client: int) -> Chain:
    rest, link = anchor_chain(run, run.first_offers.tenure[client]), run.first_offers.link[client]
    return rest if link == NONE else Chain([client, *rest.clients], [int(link), *rest.facilities])


def chain_lengths(run: ShrinkRun) -> Floats:
    """The total length of each client's chain."""
    first, space = run.first_offers, run.instance.space
    onward = np.array([anchor_chain(run, t).hops(run).sum() for t in range(len(run.tenures))])
    blocked, lengths = np.flatnonzero(first.link != NONE), onward[first.tenure]
    for ends in (blocked, run.representatives[blocked]):
        lengths[blocked] += space.pairs(ends, first.link[blocked])
    return np.asarray(lengths, dtype=float)

"""Choosing the anchors: clients whose circles share no facility, and must each hold an open one."""

from dataclasses import dataclass, replace

import numpy as np

from pmatmed.model.arrays import FrozenArrays, Indices
from pmatmed.rounding.shrink.circles import Circles
from pmatmed.rounding.shrink.rules import Rule

NONE = -1


@dataclass(frozen=True)
class Tenure:
    """One client's time as an anchor. A displaced client may begin another."""

    client: int
    round: int
    """The round in which the tenure began; 0 is before the first."""
    radius: float
    """The circle's last, and smallest, radius during the tenure."""
    successor: int = NONE
    """The tenure that displaced it."""
    link: int = NONE
    """A facility that this circle shared with its successor's."""


@dataclass(frozen=True, eq=False)
class Offers(FrozenArrays):
    """The outcome of offering clients as anchors in one round, in the order of the offers."""

    client: Indices
    tenure: Indices
    """The client's own tenure if it is an anchor, or else that of the anchor which blocked it."""
    link: Indices
    """For a blocked client, a facility that it shares with that anchor; else `NONE`."""


class Anchors:
    def __init__(self, rule: Rule, facilities: int) -> None:
        self._rule = rule
        self.tenures: list[Tenure] = []
        self._current: dict[int, int] = {}
        """Each anchor's tenure."""
        self._holder = [NONE] * facilities
        """For each facility, the tenure whose circle holds it."""
        self._held: list[list[int]] = []
        self._sizes: list[float] = []
        """For each tenure: its circle's facilities, and its size under the rule."""

    @property
    def clients(self) -> Indices:
        return np.array(sorted(self._current), dtype=np.intp)

    def offer(self, clients: Indices, circles: Circles, round_: int) -> Offers:
        """Offer each of `clients` as an anchor in turn, with its current circle.

        An anchor that comes later in `clients` keeps its old circle until its turn.
        """
        radii, starts = circles.radii[clients], circles.starts
        facilities = circles.facility.tolist()
        columns = (clients, starts[clients], starts[clients + 1], radii)
        ranks = (self._rule.size(radii), self._rule.threshold(radii))
        outcomes = [
            self._offer(client, facilities[start:end], radius, size, threshold, round_)
            for client, start, end, radius, size, threshold in zip(
                *(column.tolist() for column in (*columns, *ranks)), strict=True
            )
        ]
        tenure, link = np.array(outcomes, dtype=np.intp).reshape(-1, 2).T
        return Offers(clients, tenure, link)

    def _offer(
        self,
        client: int,
        members: list[int],
        radius: float,
        size: float,
        threshold: float,
        round_: int,
    ) -> tuple[int, int]:
        if (own := self._current.get(client)) is None:
            met = {self._holder[i]: i for i in reversed(members) if self._holder[i] != NONE}
            if firm := [rival for rival in met if self._sizes[rival] <= threshold]:
                blocker = min(firm, key=lambda rival: (self._sizes[rival], rival))
                return blocker, met[blocker]
            own = self._current[client] = len(self.tenures)
            for rival, link in met.items():
                self.tenures[rival] = replace(self.tenures[rival], successor=own, link=link)
                del self._current[self.tenures[rival].client]
                self._hold(rival, [])
            self.tenures.append(Tenure(client, round_, radius))
            self._held.append([])
            self._sizes.append(size)
        self.tenures[own], self._sizes[own] = replace(self.tenures[own], radius=radius), size
        self._hold(own, members)
        return own, NONE

    def _hold(self, tenure: int, members: list[int]) -> None:
        for facility in self._held[tenure]:
            self._holder[facility] = NONE
        for facility in members:
            self._holder[facility] = tenure
        self._held[tenure] = members

"""The record of a run of the shrinking circles."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.rounding.record import Run
from pmatmed.rounding.shrink.anchors import NONE, Offers, Tenure
from pmatmed.rounding.shrink.circles import Circles
from pmatmed.rounding.shrink.rules import Rule


@dataclass(frozen=True, eq=False)
class Round(FrozenArrays):
    """A vertex of P, and the shrinking that followed. Round 0 holds the LP's y and first offers."""

    y: Floats
    value: float
    """V(y), which the shrinking does not change."""
    circles: Circles
    """The circles after shrinking."""
    offers: Offers
    """The offers of the clients whose circles shrank."""
    anchors: Indices
    """The anchors after the offers, in input order."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ShrinkRun(Run):
    rule: Rule
    rounds: tuple[Round, ...]
    tenures: tuple[Tenure, ...]

    @cached_property
    def first_offers(self) -> Offers:
        """Each client's first offer, in input order. The bound on its trip rests on that."""
        offers = self.rounds[0].offers
        order = np.argsort(offers.client)
        return Offers(offers.client[order], offers.tenure[order], offers.link[order])

    @property
    def representatives(self) -> Indices:
        return np.array([tenure.client for tenure in self.tenures])[self.first_offers.tenure]

    def heirs(self, tenure: int) -> list[Tenure]:
        """The tenure, the one that displaced it, and so on to one that lasted to the end."""
        line = [self.tenures[tenure]]
        while line[-1].successor != NONE:
            line.append(self.tenures[line[-1].successor])
        return line

    def opened_in(self, anchor: int) -> int:
        """The nearest facility that opened in the circle of an anchor that lasted to the end."""
        last = self.rounds[-1]
        members = last.circles.members(anchor)
        return int(members[last.y[members].argmax()])

    def displaced_by(self, tenure: int) -> list[Tenure]:
        return [old for old in self.tenures if old.successor == tenure]

    def stages(self) -> dict[str, Any]:
        names, kept = [client.id for client in self.instance.clients], self.instance.kept
        ended = [(t.client, self.tenures[t.successor]) for t in self.tenures if t.successor != NONE]

        def summary(number: int, round_: Round) -> dict[str, Any]:
            changed = np.sort(round_.offers.client).tolist()
            return {
                "y": self._openings(np.maximum(round_.y, kept)),
                "value": round_.value,
                "radii": {names[j]: float(round_.circles.radii[j]) for j in changed},
                "anchors": [names[j] for j in round_.anchors],
                "displaced": {names[j]: names[t.client] for j, t in ended if t.round == number},
            }

        start, *rounds = (summary(*numbered) for numbered in enumerate(self.rounds))
        rule = {name: value for name, value in vars(self.rule).items() if name != "power"}
        return {"shrink": {**rule, "start": start, "rounds": rounds}}

"""The words that the steps and questions of the shrinking circles share."""

import numpy as np

from pmatmed.explain.steps.step import StepWriter, verb
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import figure
from pmatmed.rounding.shrink.anchors import NONE, Tenure
from pmatmed.rounding.shrink.record import ShrinkRun
from pmatmed.rounding.shrink.rules import Levels

_MOST_OFFERS_SINGLY = 4


class ShrinkStepWriter(StepWriter):
    run: ShrinkRun

    def anchor(self, tenure: int) -> str:
        return self.client(self.run.tenures[tenure].client)

    def rule_near(self, radius: float) -> str:
        """The rule for displacing, with the numbers that bear on a circle of this radius."""
        rule = self.run.rule
        if not isinstance(rule, Levels):
            return f"A circle displaces an anchor over {self._ratio} times its size."
        levels = rule.rounded_up(np.array([radius])) * np.e ** np.arange(-1, 2)
        ends = f" Levels end at {', '.join(map(figure, levels))}, inclusive." if radius else ""
        return f"A circle displaces an anchor on a higher level.{ends}"

    def level_of(self, radius: float) -> str:
        """A suffix for a radius in the picture, which gives its level if the rule has levels."""
        rule = self.run.rule
        if not isinstance(rule, Levels):
            return ""
        return f": level up to {figure(rule.rounded_up(np.array([radius]))[0])}"

    def turn(self, number: int, place: int) -> str:
        """A sentence about the `waiting_anchors` of an offer, or "" if it has none."""
        if not (waiting := waiting_anchors(self.run, number, place)):
            return ""
        return (
            f"Clients take turns from small to large, so {self.clients(waiting)} still "
            f"{verb(len(waiting), 'counts', 'count')} with the old circle (dashed)."
        )

    def comparison(self, own: float, theirs: float) -> str:
        """Whether a circle of radius `own` displaces one of radius `theirs`, and why."""
        rule, pair = self.run.rule, np.array([own, theirs])
        wins = rule.size(pair)[1] > rule.threshold(pair)[0]
        ours, other = self.length(own), self.length(theirs)
        if not isinstance(rule, Levels):
            more = "more" if wins else "no more"
            return f"The anchor's {other} is {more} than {self._ratio} times its {ours}."
        low, high = map(figure, rule.rounded_up(pair))
        place = "the same one" if rule.size(pair)[0] == rule.size(pair)[1] else "a lower one"
        if wins:
            place = f"a higher one, which ends at {high}"
        return f"Its {ours} is on the level that ends at {low}. The anchor's {other} is on {place}."

    @property
    def _ratio(self) -> str:
        return figure(self.run.rule.threshold(np.ones(1))[0])


def anchors_met(run: ShrinkRun, number: int, place: int) -> list[Tenure]:
    """The anchors that offer `place` of round `number` displaced, or the one that blocked it."""
    offers = run.rounds[number].offers
    tenure = int(offers.tenure[place])
    return run.displaced_by(tenure) if offers.link[place] == NONE else [run.tenures[tenure]]


def waiting_anchors(run: ShrinkRun, number: int, place: int) -> list[int]:
    """The anchors that the offer at `place` met while they still had last round's larger circle."""
    later = run.rounds[number].offers.client[place + 1 :]
    return [old.client for old in anchors_met(run, number, place) if old.client in later]


def offer_batches(run: ShrinkRun, number: int) -> list[Indices]:
    """Split a round's offers into steps, as indices into its `offers`.

    Anchors that merely stay anchors are left out. Of many offers, all but a few share one step.
    """
    offers = run.rounds[number].offers
    began = np.array([tenure.round for tenure in run.tenures])[offers.tenure]
    places = np.flatnonzero((offers.link != NONE) | (began == number))
    singly = len(places) if len(places) <= _MOST_OFFERS_SINGLY + 1 else _MOST_OFFERS_SINGLY - 1
    return [part for part in np.split(places, range(1, singly + 1)) if part.size]


def radius_at_offer(run: ShrinkRun, number: int, place: int, client: int) -> float:
    """A client's radius when the offer at `place` was made: it shrinks only at its own turn."""
    now, before = run.rounds[number], run.rounds[number - 1]
    shrunk = client in now.offers.client[: place + 1]
    return float((now if shrunk else before).circles.radii[client])

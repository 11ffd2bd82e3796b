"""The challenge's ladder: tasks that each start from a sample, and are done by editing it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmatmed.model.wording import figure
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.record import Run


class Task(NamedTuple):
    title: str
    start: str
    """The name of a sample."""
    aim: str
    hint: str
    label: str
    """What `measure` measures."""
    measure: Callable[[PaperRun], float]
    threshold: float = 0
    """The task is done when the measure is above this."""

    def reached(self, run: Run | None) -> float | None:
        """The measure; None unless the run is of the variant that the tasks are set for."""
        if isinstance(run, PaperRun) and run.variant.name == "radius" and run.guarantee:
            return self.measure(run)
        return None

    def is_done(self, run: Run | None) -> bool:
        return (self.reached(run) or 0) > self.threshold

    def reading(self, run: Run | None) -> str:
        reached = self.reached(run)
        return "–" if reached is None else figure(reached) + ("×" if self.threshold else "")


TASKS = {
    "fraction": Task(
        "A fractional LP",
        "challenge-fraction",
        "Make the LP open a facility only in part.",
        "Fractions pay when every two clients share a facility, but no facility suits all three. "
        "Click Alder, and lower its radius until Quay is out of reach.",
        "Partly open",
        lambda run: int(np.count_nonzero(run.lp.y % 1)),
    ),
    "half": Task(
        "A half-open facility",
        "challenge-half",
        "The LP is fractional, but the first rounding leaves only wholes. Make it leave a half.",
        "T charges a centre that may borrow four times γ for what it lacks. It keeps only half of "
        "its facility if the rest costs more than that. Look inside Q, and raise the cost of Mill.",
        "Half open",
        lambda run: int((run.half.y == 0.5).sum()),
    ),
    "borrow": Task(
        "A borrowed half",
        "challenge-borrow",
        "Make a centre borrow a half from another centre.",
        "It takes two things. The LP must send the centre to a foreign facility, and its own must "
        "be too costly to open in full. Let Hazel reach Forge, and raise the cost of Gate.",
        "Borrowers",
        lambda run: int((run.half.lender != np.arange(len(run.balls))).sum()),
    ),
    "twice": Task(
        "Beyond twice the radius",
        "challenge-radius",
        "Make a client travel more than twice its radius.",
        "Filter lets a centre cover a client from twice that client's radius away, and its "
        "facility may lie farther still. Put Mill just behind Alder, so that Alder stays a centre.",
        "Dilation",
        lambda run: run.rounded.max_dilation,
        2,
    ),
    "thrice": Task(
        "Three times the LP's cost",
        "challenge-cost",
        "Make the result cost more than three times the LP's value.",
        "A client is covered from up to four times its LP distance away, whatever its demand. Then "
        "nobody keeps its facility open. Drag Quay a little farther from Birch.",
        "Cost ÷ LP",
        lambda run: run.cost_factor(run.rounded),
        3,
    ),
}
"""By the value of `goal` in the page's URL."""

"""The values that a lesson may quote only of a run of the paper's rounding."""

from collections.abc import Callable

import numpy as np

from pmatmed.explain.paper.counterfactuals import (
    opened_without_equality,
    stranded_by_printed_filter,
)
from pmatmed.explain.paper.phenomena import PHENOMENA, count_phenomena
from pmatmed.rounding.paper.proof.radius import radius_bounds
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.paper.settings import obstacle

_Measure = Callable[[PaperRun], float | None]


def _side(key: str, side: str) -> _Measure:
    return lambda run: next((getattr(c, side) for c in run.checks if c.claim.key == key), None)


def _count(name: str) -> _Measure:
    return lambda run: count_phenomena(run)[name]


def _bound(key: str) -> _Measure:
    return lambda run: radius_bounds(run.variant)[key].factor if run.guarantee else None


def _stranded(run: PaperRun) -> float | None:
    tight = run.variant.renamed("tight")
    if obstacle(tight, run.instance, None):
        return None
    return len(stranded_by_printed_filter(run.instance, run.lp, tight))


MEASURES: dict[str, _Measure] = {
    "centres": lambda run: len(run.balls),
    "leaders": lambda run: len(run.integral.leaders),
    "other_fractions": lambda run: int(np.count_nonzero(np.round(run.half.vertex * 2, 6) % 1)),
    "hop_bound": _bound("hop"),
    "rho_bound": _bound("rho"),
    "secondary_bound": _bound("secondary"),
    "centre_bound": _bound("centre-served"),
    "moving_cost": _side("move-back", "lhs"),
    "moving_allowance": _side("move-back", "rhs"),
    "proxy_of_halves": _side("prepaid", "rhs"),
    "cost_at_centres": _side("whole-covers", "lhs"),
    "opened_as_printed": lambda run: len(opened_without_equality(run)),
    "stranded_as_printed": _stranded,
    **{name: _count(name) for name in PHENOMENA},
}

CENTRE_KINDS: dict[str, Callable[[PaperRun, int], bool]] = {
    "self-sufficient": lambda run, centre: run.balls[centre].self_sufficient,
    "needy": lambda run, centre: not run.balls[centre].self_sufficient,
    "split": lambda run, centre: bool(run.half.primary[centre] != run.half.secondary[centre]),
}
"""The kinds of centre that a part of a lesson may ask for."""

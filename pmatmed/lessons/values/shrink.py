"""The values that a lesson may quote only of a run of the shrinking circles."""

from collections.abc import Callable

from pmatmed.explain.shrink.phenomena import PHENOMENA, count_phenomena
from pmatmed.model.shown_costs import shown_cost
from pmatmed.rounding.shrink.record import ShrinkRun

_Measure = Callable[[ShrinkRun], float | None]


def _count(name: str) -> _Measure:
    return lambda run: count_phenomena(run)[name]


MEASURES: dict[str, _Measure] = {
    "rounds": lambda run: len(run.rounds) - 1,
    "anchors": lambda run: len(run.rounds[0].anchors),
    "first_charge": lambda run: shown_cost(run.instance, run.rounds[0].value),
    "last_charge": lambda run: shown_cost(run.instance, run.rounds[-1].value),
    **{name: _count(name) for name in PHENOMENA},
}

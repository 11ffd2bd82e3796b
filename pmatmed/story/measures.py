"""The values of a run that a lesson may quote, or make claims about."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from pmatmed.analysis.counterfactuals import opened_without_equality, stranded_by_printed_filter
from pmatmed.analysis.phenomena import PHENOMENA, count_phenomena
from pmatmed.analysis.pipeline import go_beyond
from pmatmed.errors import PmatmedError
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.proof.radius import radius_bounds
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import VARIANTS, Variant
from pmatmed.solver.watch import Watch

_SECONDS = 5
_Measure = Callable[[Run], float | None]


def _side(key: str, side: str) -> _Measure:
    return lambda run: next((getattr(c, side) for c in run.checks if c.claim.key == key), None)


def _rerun(instance: Instance) -> Run:
    return run_algorithm(instance, Variant(), Watch(_SECONDS))


def _under(name: str, run: Run) -> Run:
    return run_algorithm(run.instance, replace(run.variant, name=name), Watch(_SECONDS), lp=run.lp)


def _optimum(run: Run) -> float | None:
    exact = go_beyond(run, Watch(), improved=False, exact=True, time_limit=_SECONDS).exact
    return exact.solution.cost if exact and exact.proven and exact.solution else None


def _without_quotas(run: Run) -> float:
    return _rerun(replace(run.instance, oracle=LaminarOracle(len(run.lp.y), []))).lp.value


def _count(name: str) -> _Measure:
    return lambda run: count_phenomena(run)[name]


def _bound(key: str) -> _Measure:
    return lambda run: radius_bounds(run.variant)[key].factor if run.guarantee else None


def _of_variant(name: str, measure: str) -> _Measure:
    return lambda run: MEASURES[measure](_under(name, run))


MEASURES: dict[str, _Measure] = {
    "clients": lambda run: len(run.instance.clients),
    "facilities": lambda run: len(run.instance.facilities),
    "rank": lambda run: run.instance.oracle.full_rank,
    "centres": lambda run: len(run.balls),
    "leaders": lambda run: len(run.integral.leaders),
    "opened": lambda run: len(run.rounded.open),
    "other_fractions": lambda run: int(np.count_nonzero(np.round(run.half.vertex * 2, 6) % 1)),
    "lp_value": lambda run: run.lp.value,
    "cost": lambda run: run.rounded.cost,
    "optimum": _optimum,
    "worst_trip": lambda run: run.rounded.distance.max(),
    "cost_factor": lambda run: run.cost_factor(run.rounded),
    "radius_factor": lambda run: run.rounded.max_dilation,
    "cost_guarantee": lambda run: run.guarantee.cost if run.guarantee else None,
    "radius_guarantee": _bound("radius"),
    "hop_bound": _bound("hop"),
    "rho_bound": _bound("rho"),
    "secondary_bound": _bound("secondary"),
    "centre_bound": _bound("centre-served"),
    "moving_cost": _side("move-back", "lhs"),
    "moving_allowance": _side("move-back", "rhs"),
    "proxy_of_halves": _side("prepaid", "rhs"),
    "cost_at_centres": _side("whole-covers", "lhs"),
    "failed_checks": lambda run: sum(not check.holds for check in run.checks),
    "lp_without_radii": lambda run: _rerun(run.instance.without_radii()).lp.value,
    "worst_trip_without_radii": lambda run: _rerun(
        run.instance.without_radii()
    ).lp.unit_radius.max(),
    "worst_lp_trip": lambda run: run.lp.unit_radius.max(),
    "lp_without_quotas": _without_quotas,
    "opened_as_printed": lambda run: len(opened_without_equality(run)),
    "stranded_as_printed": lambda run: len(stranded_by_printed_filter(_under("tight", run))),
    **{name: _count(name) for name in PHENOMENA},
    **{
        f"{name}_{measure}": _of_variant(name, measure)
        for name in VARIANTS
        for measure in ("centres", "radius_factor", "cost_factor")
    },
}


def measurer(run: Run) -> Callable[[str], float | None]:
    """Measures on demand, each once. None is a value that this run does not have."""

    @cache
    def measure(name: str) -> float | None:
        try:
            value = MEASURES[name](run)
        except PmatmedError:
            return None
        return None if value is None else float(value)

    return measure

"""The values of a run that a lesson may quote, or make claims about."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from pmatmed.errors import PmatmedError
from pmatmed.lessons.plans import EFFECTS, FIGURES, OPTIMA, PLANS, SECONDS, named_plan
from pmatmed.lessons.values import paper, shrink
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.shown_costs import shown_cost, shown_factor
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.record import Run
from pmatmed.rounding.shrink.record import ShrinkRun
from pmatmed.rounding.solution import Solution
from pmatmed.rounding.variants import PAPER_VARIANTS, VARIANTS, default_variant
from pmatmed.solver.progress import Progress

_Measure = Callable[[Run], float | None]


def _rerun(instance: Instance) -> Run:
    return run_algorithm(instance, default_variant(instance), Progress(SECONDS))


def _under(name: str, run: Run) -> Run:
    return run_algorithm(run.instance, run.variant.renamed(name), Progress(SECONDS), lp=run.lp)


def _optimum(run: Run) -> float | None:
    best = named_plan("best", run)
    return shown_cost(run.instance, best.cost) if best else None


def _without_quotas(run: Run) -> float:
    return _lp_value(_rerun(replace(run.instance, oracle=LaminarOracle(len(run.lp.y), []))))


def _lp_value(run: Run) -> float:
    return shown_cost(run.instance, run.lp.value)


def _only_for(kind: type[Run], measure: Callable[[Any], float | None]) -> _Measure:
    return lambda run: measure(run) if isinstance(run, kind) else None


def _of_variant(name: str, measure: str) -> _Measure:
    return lambda run: MEASURES[measure](_under(name, run))


MEASURES: dict[str, _Measure] = {
    "clients": lambda run: len(run.instance.clients),
    "facilities": lambda run: len(run.instance.facilities),
    "rank": lambda run: run.instance.oracle.full_rank,
    "opened": lambda run: len(run.rounded.open),
    "lp_value": _lp_value,
    "cost": lambda run: shown_cost(run.instance, run.rounded.cost),
    "optimum": _optimum,
    "worst_trip": lambda run: run.rounded.distance.max(),
    "cost_factor": lambda run: shown_factor(run.instance, run.cost_factor(run.rounded)),
    "radius_factor": lambda run: run.rounded.max_dilation,
    "cost_guarantee": lambda run: run.shown_guarantee.cost if run.shown_guarantee else None,
    "radius_guarantee": lambda run: run.guarantee.radius if run.guarantee else None,
    "failed_checks": lambda run: sum(not check.holds for check in run.checks),
    "lp_without_radii": lambda run: _lp_value(_rerun(run.instance.without_radii())),
    "worst_trip_without_radii": lambda run: _rerun(
        run.instance.without_radii()
    ).lp.unit_radius.max(),
    "worst_lp_trip": lambda run: run.lp.unit_radius.max(),
    "lp_without_quotas": _without_quotas,
    **{name: _only_for(PaperRun, measure) for name, measure in paper.MEASURES.items()},
    **{name: _only_for(ShrinkRun, measure) for name, measure in shrink.MEASURES.items()},
    **{
        f"{name.replace('-', '_')}_{measure}": _of_variant(name, measure)
        for name in VARIANTS
        for measure in ("centres", "radius_factor", "cost_factor")
        if measure != "centres" or name in PAPER_VARIANTS
    },
}

_OF_PLANS = {f"{plan}_{name}": (plan, name) for plan in PLANS for name in FIGURES}
_OF_PLANS |= {f"{plan}_{name}": (plan, name) for plan in OPTIMA for name in EFFECTS}
NAMES = {*MEASURES, *_OF_PLANS}
OF_OWN_PLAN = {f"yours_{name}" for name in FIGURES}
"""The values that depend on the sites that the reader opens."""


def value_lookup(run: Run, own: Solution | None = None) -> Callable[[str], float | None]:
    """A function that computes a named value once, or gives None if this run lacks it.

    `own` is the plan that the reader has made.
    """

    @cache
    def measure(name: str) -> float | None:
        try:
            if name in MEASURES:
                value = MEASURES[name](run)
            else:
                called, figure = _OF_PLANS[name]
                plan = named_plan(called, run, own)
                value = (FIGURES | EFFECTS)[figure](run, plan) if plan else None
        except PmatmedError:
            return None
        return None if value is None else float(value)

    return measure

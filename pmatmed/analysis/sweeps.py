"""Many runs of one instance, with one thing changed each time. Results come as they are ready."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pmatmed.analysis.improve import improve
from pmatmed.analysis.infeasibility import WIDE_OPEN, least_multiplier
from pmatmed.analysis.pipeline import add_improved_and_exact, run_explained
from pmatmed.errors import Infeasible, InputError
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.rounding.algorithm import obstacle, run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution, dilations
from pmatmed.rounding.variants import VARIANTS, Variant, default_variant
from pmatmed.solver.engine import Engine, tightening_engine
from pmatmed.solver.progress import Progress

Row = dict[str, Any]
EPSILONS = Variant("tight").epsilons


def curve(
    instance: Instance, variant: Variant, points: int, exact_seconds: float, progress: Progress
) -> Iterator[tuple[float, Run]]:
    """Yield a run at each of `points` multipliers, largest first, warm-started from the last."""
    engine = tightening_engine(instance)
    span, best = _span(instance, points, progress, engine)
    for multiplier in reversed(span):
        run = run_at(instance, multiplier, variant, exact_seconds, progress, engine, best)
        best = run.improved or best
        yield multiplier, run


def _span(
    instance: Instance, points: int, progress: Progress, engine: Engine | None
) -> tuple[list[float], Solution]:
    """Multipliers from the least feasible to where radii stop binding; and the plan found there."""
    if not (np.isfinite(instance.radii) & (instance.radii > 0)).any():
        raise InputError("No client has a positive radius, so there is nothing to trade off.")
    if (least := least_multiplier(instance, progress)) is None:
        # This raises, with the reason.
        run_explained(instance, default_variant(instance), progress)
    free = run_explained(
        instance.scale_radii(WIDE_OPEN), default_variant(instance), progress, engine
    )
    best, least = improve(free, progress), least or 0.0
    needed = dilations(np.maximum(free.lp.unit_radius, best.distance), instance.radii)
    most = max(least, needed[np.isfinite(needed)].max(initial=0))
    # Cost falls fastest just above the least multiplier, so the points are closest there.
    spread = least + (most - least) * np.linspace(0, 1, points) ** 1.5
    if least < 1 < most and points > 2:
        spread[1 + np.abs(spread[1:-1] - 1).argmin()] = 1
    return sorted(set(spread.tolist())), best


def run_at(
    instance: Instance,
    multiplier: float,
    variant: Variant,
    exact_seconds: float,
    progress: Progress,
    engine: Engine | None = None,
    similar: Solution | None = None,
) -> Run:
    """One point of the curve. Where `variant` does not apply, the default stands in for it."""
    scaled = instance.without_radii() if np.isinf(multiplier) else instance.scale_radii(multiplier)
    try:
        run = run_explained(scaled, variant, progress, engine)
    except InputError:
        run = run_explained(scaled, default_variant(instance), progress, engine)
    run = replace(run, improved=improve(run, progress, similar))
    return add_improved_and_exact(
        run, progress, improved=True, exact=exact_seconds > 0, time_limit=exact_seconds
    )


def curve_row(multiplier: float, run: Run) -> Row:
    return {
        "multiplier": multiplier,
        "variant": run.variant.name,
        "lp": run.lp.value,
        **_measures("rounded", run.rounded),
        **_measures("improved", run.improved),
        **_measures("exact", run.exact.solution if run.exact else None),
        "exact_proven": run.exact.proven if run.exact else None,
    }


def variant_rows(
    instance: Instance, variants: Iterable[Variant], progress: Progress
) -> Iterator[Row]:
    """The rounding under each variant, of one LP solution."""
    lp = run_explained(instance, default_variant(instance), progress).lp
    for variant in variants:
        row: Row = {"variant": variant.name}
        row["epsilon"] = variant.used_epsilon
        row["obstacle"] = obstacle(variant, instance, lp)
        if row["obstacle"] is None:
            run = run_algorithm(instance, variant, progress, lp=lp)
            row |= {
                "centres": len(np.unique(run.representatives)),
                "facilities": len(run.rounded.open),
                "cost": run.rounded.cost,
                "radius_factor": run.rounded.max_dilation,
                "radius_guarantee": run.guarantee.radius if run.guarantee else None,
                "cost_factor": run.cost_factor(run.rounded),
                "cost_guarantee": run.guarantee.cost if run.guarantee else None,
            }
        yield row


def all_variants(epsilon: float) -> list[Variant]:
    """Every variant, with this ε where it is allowed and the default elsewhere."""
    return [Variant(epsilon=epsilon).renamed(name) for name in VARIANTS]


def capacity_rows(instance: Instance, progress: Progress) -> Iterator[Row]:
    """What one more unit of each capacity saves. None stands for an infeasible LP."""
    oracle = instance.oracle
    if not isinstance(oracle, LaminarOracle):
        raise InputError("Only uniform, partition and laminar matroids have capacities to raise.")
    lp, best = _values(instance, progress)
    for limit in oracle.limits:
        raised = [k._replace(capacity=k.capacity + (k is limit)) for k in oracle.limits]
        wider = replace(instance, oracle=LaminarOracle(oracle.size, raised, oracle.minimums))
        new_lp, new = _values(wider, progress)
        yield {
            "group": limit.name,
            "capacity": limit.capacity,
            "lp": new_lp,
            "lp_saving": None if lp is None or new_lp is None else max(0.0, lp - new_lp),
            **_measures("improved", new),
            "improved_saving": _saving(best, new),
        }


def _saving(before: Solution | None, after: Solution | None) -> float | None:
    """None unless both exist, and give every client a route."""
    if before and after and max(before.cost, after.cost) < np.inf:
        return before.cost - after.cost
    return None


def _values(instance: Instance, progress: Progress) -> tuple[float | None, Solution | None]:
    try:
        run = run_algorithm(instance, default_variant(instance), progress)
    except Infeasible:
        return None, None
    return run.lp.value, improve(run, progress)


def _measures(name: str, solution: Solution | None) -> Row:
    return {
        f"{name}_cost": solution.cost if solution else None,
        f"{name}_dilation": solution.max_dilation if solution else None,
    }

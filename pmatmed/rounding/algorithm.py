"""From an instance to a checked result: the LP, then the variant's own rounding."""

from collections.abc import Callable
from typing import NamedTuple

from pmatmed.errors import InputError
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.rounding.paper import settings
from pmatmed.rounding.paper.algorithm import round_by_halves
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import Relaxation, solve_relaxation
from pmatmed.rounding.shrink.algorithm import round_by_shrinking
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine, engine_for
from pmatmed.solver.watch import Watch


class _Rounding(NamedTuple):
    round: Callable[[Instance, Variant, Relaxation, Engine, Watch], Run]
    obstacle: Callable[[Variant, Instance, Floats | None], str | None] = lambda *_: None


_ROUNDINGS = {
    "paper": _Rounding(round_by_halves, settings.obstacle),
    "shrink": _Rounding(round_by_shrinking),
}


def obstacle(variant: Variant, instance: Instance, lp: Relaxation | None = None) -> str | None:
    """Why `variant` does not apply. For some, only the LP's solution can tell."""
    return _ROUNDINGS[variant.algorithm].obstacle(variant, instance, lp.lp_distance if lp else None)


def run_algorithm(
    instance: Instance,
    variant: Variant,
    watch: Watch | None = None,
    *,
    engine: Engine | None = None,
    lp: Relaxation | None = None,
) -> Run:
    """Open an independent set within `variant.guarantee` of every radius and of the LP value.

    Pass `lp` to reuse the LP's solution across variants. A rounding sees kept sites as free
    facilities that use up no limit; they all open at the end.
    """
    instance.require_points()
    watch, engine = watch or Watch(), engine or engine_for(instance)
    if reason := obstacle(variant, instance):
        raise InputError(reason)
    lp = lp or solve_relaxation(instance, engine, watch)
    if reason := obstacle(variant, instance, lp):
        raise InputError(reason)
    watch.tick("Rounding the LP's solution")
    return _ROUNDINGS[variant.algorithm].round(instance, variant, lp, engine, watch)

"""From an instance to a checked result: the LP, then the variant's own rounding."""

from importlib import import_module

from pmatmed.errors import InputError
from pmatmed.model.instance import Instance
from pmatmed.rounding.interface import Rounding
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import Relaxation, solve_relaxation
from pmatmed.rounding.variants import PAPER_VARIANTS, Variant
from pmatmed.solver.engine import Engine, engine_for
from pmatmed.solver.progress import Progress


def _rounding(variant: Variant) -> Rounding:
    """Import the variant's algorithm by name, since each algorithm imports the variants itself."""
    rounding: Rounding = import_module(f"pmatmed.rounding.{variant.algorithm}.algorithm").ROUNDING
    return rounding


def obstacle(variant: Variant, instance: Instance, lp: Relaxation | None = None) -> str | None:
    """Why `variant` does not apply, or None. Some obstacles show only once `lp` is known."""
    if instance.is_extended and variant.name in PAPER_VARIANTS:
        has = [f"the power {instance.power:g} on its trips"] if instance.power != 1 else []
        has += ["minimums"] if instance.oracle.minimums else []
        return (
            f"The paper's variant {variant.name} does not apply, as this instance has "
            f"{' and '.join(has)}. Use shrink, which is our own rounding and not peer-reviewed."
        )
    return _rounding(variant).obstacle(variant, instance, lp.lp_distance if lp else None)


def run_algorithm(
    instance: Instance,
    variant: Variant,
    progress: Progress | None = None,
    *,
    engine: Engine | None = None,
    lp: Relaxation | None = None,
) -> Run:
    """Open an independent set within `variant.guarantee` of every radius and of the LP value.

    Pass `lp` to reuse the LP's solution across variants. A rounding sees kept sites as free
    facilities that use up no limit; they all open at the end.
    """
    instance.require_points()
    progress, engine = progress or Progress(), engine or engine_for(instance)
    if reason := obstacle(variant, instance):
        raise InputError(reason)
    lp = lp or solve_relaxation(instance, engine, progress)
    if reason := obstacle(variant, instance, lp):
        raise InputError(reason)
    progress.tick("Rounding the LP's solution")
    return _rounding(variant).round(instance, variant, lp, engine, progress)

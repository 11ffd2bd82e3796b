"""The functions behind the public names of the package."""

from pmatmed.errors import InputError
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import DEFAULT_EPSILON, Variant


def solve(instance: Instance, variant: str = "radius", epsilon: float = DEFAULT_EPSILON) -> Run:
    """Round the LP of `instance` as Bajpai and Chekuri do, and check the proof on the result.

    Raises `InputError` if the variant does not apply, and `Infeasible` if the LP has no solution.
    """
    if not isinstance(instance, Instance):
        raise InputError("solve needs an Instance, from pmatmed.load or Instance.from_dict.")
    return run_algorithm(instance, Variant(variant, epsilon))

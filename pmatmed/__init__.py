"""Bajpai and Chekuri's LP rounding for Priority Matroid Median.

The names in `__all__` are the public interface (docs/python.md). The submodules are not.
"""

from pmatmed.api import (
    best_coverage,
    compare_variants,
    fairness_curve,
    fairness_frontier,
    solve,
    sweep_capacities,
    sweep_epsilon,
    sweep_sites,
)
from pmatmed.errors import Infeasible, InputError, PmatmedError, SolverError
from pmatmed.formats.instance_json import load
from pmatmed.formats.tables import load_tables
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.custom import Matroid
from pmatmed.rounding.record import Run

__version__ = "0.3.0"

__all__ = [
    "Infeasible",
    "InputError",
    "Instance",
    "Matroid",
    "PmatmedError",
    "Run",
    "SolverError",
    "best_coverage",
    "compare_variants",
    "fairness_curve",
    "fairness_frontier",
    "load",
    "load_tables",
    "solve",
    "sweep_capacities",
    "sweep_epsilon",
    "sweep_sites",
]

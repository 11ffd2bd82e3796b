"""Our own rounding beside the paper's: cost, fairness and time."""

from pathlib import Path
from statistics import mean

import pmatmed
from benchmarks import datasets
from benchmarks.report import table
from benchmarks.solvers import LARGE_PROBLEMS, measured
from pmatmed.analysis.infeasibility import least_multiplier
from pmatmed.solver.progress import Progress

_VARIANTS = ["radius", "shrink", "shrink-tight"]
_EPSILON = 1.0
_TIGHT_INSTANCES = 60


def compare(data: Path) -> None:
    pmed = [_factors(pmatmed.Instance.from_dict(datasets.pmed(data, n))) for n in range(1, 41)]
    tight = [_factors(_barely_feasible(seed)) for seed in range(_TIGHT_INSTANCES)]
    rows = [
        [
            f"{name}, ε = {_EPSILON:g}" if name.endswith("tight") else name,
            f"{100 * (mean(found[name][0] for found in pmed) - 1):.2f}%",
            f"{100 * (max(found[name][0] for found in pmed) - 1):.1f}%",
            *(f"{mean(found[name][place] for found in tight):.3f}" for place in (0, 1)),
        ]
        for name in _VARIANTS
    ]
    header = ["Variant", "pmed: mean above the LP", "worst", "Tight: cost ÷ LP", "worst dilation"]
    table("The roundings of one LP solution", header, rows)

    rows = []
    for name in LARGE_PROBLEMS:
        paper, own = (measured(solver, name, data)["seconds"] for solver in ("ours", "shrink"))
        rows.append([name, f"{paper:.3g} s", f"{own:.3g} s", f"{own / paper:.2f}"])
    table("The whole of solve", ["Problem", "radius", "shrink", "Ratio"], rows)


def _factors(instance: pmatmed.Instance) -> dict[str, tuple[float, float]]:
    rows = pmatmed.compare_variants(instance, _EPSILON, variants=_VARIANTS)
    return {row["variant"]: (row["cost_factor"], row["radius_factor"]) for row in rows}


def _barely_feasible(seed: int) -> pmatmed.Instance:
    """A seeded instance with radii 2% above the least at which the LP is feasible."""
    instance = pmatmed.Instance.from_dict(datasets.with_quotas(seed))
    return instance.scale_radii(1.02 * (least_multiplier(instance, Progress()) or 1))

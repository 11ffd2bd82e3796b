"""Runs one solver on one problem in a separate process, to measure its peak memory.

python -m benchmarks.contenders SOLVER PROBLEM DATA prints seconds, megabytes and costs as JSON.
Each solver first runs on a toy problem, so that imports are not timed. Reading the file is not
timed either; building the model from the distances or coordinates is. Times are CPU seconds,
which other work on the machine disturbs least.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks import datasets
from benchmarks.datasets import Document

Costs = dict[str, float]


def ours(document: Document, variant: str = "radius", improve: bool = False) -> Costs:
    import pmatmed

    run = pmatmed.solve(pmatmed.Instance.from_dict(document), variant, improve=improve)
    if not run.lp.certified:
        raise SystemExit("The LP's value was not certified.")
    costs = {name: found.cost for name, found in run.solutions.items()}
    return {"lp": run.lp.value, "bound": run.lp.bound, **costs}


def explained(document: Document) -> Costs:
    """Time the diagnosis of an infeasible LP, then find the radius multiplier that mends it."""
    import pmatmed
    from pmatmed.analysis.infeasibility import DiagnosedInfeasible
    from pmatmed.analysis.pipeline import run_diagnosed
    from pmatmed.rounding.variants import Variant
    from pmatmed.solver.progress import Progress

    start = time.process_time()
    try:
        run_diagnosed(pmatmed.Instance.from_dict(document), Variant(), Progress())
    except DiagnosedInfeasible as error:
        cause = time.process_time() - start
        multiplier = error.with_remedy(Progress()).diagnosis.multiplier
        return {"cause": cause, "multiplier": multiplier or 0}
    return {}


def curve(document: Document) -> Costs:
    import pmatmed

    instance = pmatmed.Instance.from_dict(document)
    has_radii = "radius_rule" in document
    return {"points": len(pmatmed.fairness_curve(instance, time_limit=0)) if has_radii else 0}


def direct_lp(document: Document) -> Costs:
    """The paper's LP as one would first write it."""
    import cvxpy as cp

    distances, k = document["distances"], document["matroid"]["rank"]
    x, y = cp.Variable(distances.shape, nonneg=True), cp.Variable(distances.shape[1], nonneg=True)
    limits = [cp.sum(x, axis=1) >= 1, x <= y[None, :], y <= 1, cp.sum(y) <= k]
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(distances, x))), limits)
    return {"lp": float(problem.solve(solver=cp.HIGHS, canon_backend=cp.SCIPY_CANON_BACKEND))}


def spopt(document: Document) -> Costs:
    import pulp
    from spopt.locate import PMedian

    distances, k = document["distances"], document["matroid"]["rank"]
    model = PMedian.from_cost_matrix(distances, np.ones(len(distances)), k)
    solved = model.solve(pulp.HiGHS(msg=False), results=False)
    return {"cost": float(solved.problem.objective.value())}


def fasterpam(document: Document) -> Costs:
    import kmedoids

    distances, k = document["distances"], document["matroid"]["rank"]
    return {"cost": float(kmedoids.fasterpam(distances, k, random_state=0, n_cpu=1).loss)}


SOLVERS: dict[str, Callable[[Document], Costs]] = {
    "ours": ours,
    "improved": lambda document: ours(document, improve=True),
    "shrink": lambda document: ours(document, "shrink"),
    "explained": explained,
    "curve": curve,
    "direct": direct_lp,
    "spopt": spopt,
    "fasterpam": fasterpam,
}


def problem(name: str, data: Path) -> Document:
    """pmed7, new-york[:K:RADIUS], NAME:K for a TSPLIB set, or CLIENTS:FACILITIES:K[:SEED]."""
    first, *numbers = name.split(":")
    if first.isdigit():
        return datasets.scattered(int(first), *map(int, numbers))
    if numbers and first == "new-york":
        return datasets.new_york_with(data, int(numbers[0]), float(numbers[1]))
    if numbers:
        return datasets.tsplib(data, first, int(numbers[0]))
    return datasets.new_york(data) if name == "new-york" else datasets.pmed(data, int(name[4:]))


def _megabytes() -> float:
    """This process's peak memory. On Linux, getrusage would count its parent's too."""
    if (status := Path("/proc/self/status")).exists():
        return float(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main(solver: str, name: str, data: str) -> None:
    line = np.abs(np.subtract.outer(np.arange(40.0), np.arange(40.0)))
    nodes = [{"id": str(node)} for node in range(40)]
    SOLVERS[solver](datasets.k_median(nodes, nodes, 3, metric="matrix", distances=line))
    document, before = problem(name, Path(data)), _megabytes()
    times: list[float] = []
    while len(times) < 9 and sum(times) < 2:
        start = time.process_time()
        costs = SOLVERS[solver](document)
        times.append(time.process_time() - start)
    memory = {"peak": _megabytes(), "added": _megabytes() - before}
    print(json.dumps({"seconds": float(np.median(times)), **memory, **costs}))


if __name__ == "__main__":
    main(*sys.argv[1:])

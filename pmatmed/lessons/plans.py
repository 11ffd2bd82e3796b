"""Plans that a lesson shows in place of the algorithm's: the reader's own, and two optimal ones."""

from collections.abc import Callable, Collection
from weakref import WeakKeyDictionary

from pmatmed.analysis.pipeline import add_improved_and_exact
from pmatmed.errors import PmatmedError
from pmatmed.explain.steps.markup import verbatim
from pmatmed.explain.steps.questions import broken_limit
from pmatmed.model.instance import Instance
from pmatmed.model.wording import counted, figure, length
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution, assign
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress

PLANS = ("yours", "cheapest", "best")
SECONDS = 5
"""The time limit of each extra solve that a lesson needs."""

_found: WeakKeyDictionary[Run, dict[str, Solution | None]] = WeakKeyDictionary()


def plan_from_ids(instance: Instance, picked: Collection[str]) -> Solution | None:
    """The plan that opens the `picked` and the kept sites, or None if no site would open."""
    opened = [i for i, site in enumerate(instance.facilities) if site.keep or site.id in picked]
    return assign(instance, opened) if opened else None


def named_plan(name: str, run: Run, own: Solution | None = None) -> Solution | None:
    """`yours` is `own`; `best` and `cheapest` are the proven optima with and without radii."""
    if name == "yours":
        return own
    known = _found.setdefault(run, {})
    if name not in known:
        known[name] = _optimal(run, keep_radii=name == "best")
    return known[name]


def _optimal(run: Run, keep_radii: bool) -> Solution | None:
    instance = run.instance
    try:
        if not keep_radii:
            run = run_algorithm(instance.without_radii(), Variant(), Progress(SECONDS))
        exact = add_improved_and_exact(
            run, Progress(), improved=False, exact=True, time_limit=SECONDS
        ).exact
    except PmatmedError:
        return None
    found = exact.solution if exact and exact.proven else None
    return found and assign(instance, found.open)


def labelled_figures(instance: Instance, plan: Solution, radii: bool) -> list[tuple[str, str]]:
    """A plan's figures, each with its label."""
    rows = [
        ("Cost", figure(plan.cost, 4)),
        ("Longest trip", verbatim(length(plan.distance.max(), instance.length_unit))),
    ]
    if radii:
        rows.append(("Beyond their radius", counted(int(plan.beyond.sum()), "client")))
    if broken := broken_limit(instance, plan.opening(instance)):
        rows.append(("✗ Not allowed", verbatim(broken[0])))
    return rows


def _excess(run: Run, plan: Solution) -> float | None:
    cheapest = named_plan("cheapest", run)
    return 100 * (plan.cost / cheapest.cost - 1) if cheapest and cheapest.cost else None


FIGURES: dict[str, Callable[[Run, Solution], float | None]] = {
    "cost": lambda _, plan: plan.cost,
    "excess": _excess,
    "opened": lambda _, plan: len(plan.open),
    "allowed": lambda run, plan: run.instance.oracle.is_independent(plan.open.tolist()),
    "beyond": lambda _, plan: int(plan.beyond.sum()),
    "worst_trip": lambda _, plan: plan.distance.max(),
    "dilation": lambda _, plan: plan.max_dilation,
}
"""What a lesson may quote of each plan."""

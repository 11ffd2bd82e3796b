"""Plans that a lesson shows in place of the algorithm's: the reader's own, and optimal ones."""

from collections.abc import Callable, Collection
from weakref import WeakKeyDictionary

from pmatmed.analysis.pipeline import add_improved_and_exact
from pmatmed.errors import PmatmedError
from pmatmed.explain.steps.markup import verbatim
from pmatmed.explain.steps.questions import broken_limit
from pmatmed.model.edits import with_minimums
from pmatmed.model.groups import EVERY_GROUP
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import cost_name, cost_text, shown_cost, shown_factor
from pmatmed.model.tolerances import within
from pmatmed.model.wording import counted, length
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution, assign
from pmatmed.rounding.variants import default_variant
from pmatmed.solver.progress import Progress

OPTIMA: dict[str, Callable[[Instance], Instance]] = {
    "cheapest": Instance.without_radii,
    "best": lambda instance: instance,
    "squared": lambda instance: instance.without_radii().with_power(2),
    "one_each": lambda instance: with_minimums(instance, {EVERY_GROUP: 1}).without_radii(),
}
"""For each optimal plan, the problem that it is the optimum of."""
PLANS = ("yours", *OPTIMA)
SECONDS = 5
"""The time limit of each extra solve that a lesson needs."""

_found: WeakKeyDictionary[Run, dict[str, Solution | None]] = WeakKeyDictionary()


def plan_from_ids(instance: Instance, picked: Collection[str]) -> Solution | None:
    """The plan that opens the `picked` and the kept sites, or None if no site would open."""
    opened = [i for i, site in enumerate(instance.facilities) if site.keep or site.id in picked]
    return assign(instance, opened) if opened else None


def named_plan(name: str, run: Run, own: Solution | None = None) -> Solution | None:
    """`yours` is `own`; the others are proven optima, costed as the run's instance would."""
    if name == "yours":
        return own
    known = _found.setdefault(run, {})
    if name not in known:
        known[name] = _optimal(run, OPTIMA[name])
    return known[name]


def _optimal(run: Run, changed: Callable[[Instance], Instance]) -> Solution | None:
    instance = run.instance
    try:
        if (asked := changed(instance)) is not instance:
            run = run_algorithm(asked, default_variant(asked), Progress(SECONDS))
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
        (cost_name(instance).capitalize(), cost_text(instance, plan.cost, 4, "")),
        ("Longest trip", verbatim(length(plan.distance.max(), instance.length_unit))),
    ]
    if radii:
        rows.append(("Beyond their radius", counted(int(plan.beyond.sum()), "client")))
    if broken := broken_limit(instance, plan.opening(instance)):
        rows.append(("✗ Not allowed", verbatim(broken[0])))
    return rows


def _excess(run: Run, plan: Solution) -> float | None:
    cheapest = named_plan("cheapest", run)
    if not (cheapest and cheapest.cost):
        return None
    return 100 * (shown_factor(run.instance, plan.cost / cheapest.cost) - 1)


def _demand_whose_trip(*, grows: bool) -> Callable[[Run, Solution], float | None]:
    """The demand that travels farther, or less far, than in the cheapest plan."""

    def demand(run: Run, plan: Solution) -> float | None:
        if (cheapest := named_plan("cheapest", run)) is None:
            return None
        longer, shorter = (plan, cheapest) if grows else (cheapest, plan)
        return float(run.instance.demands[~within(longer.distance, shorter.distance)].sum())

    return demand


def _average_trip(run: Run, plan: Solution) -> float | None:
    return plan.mean_trip(run.instance) if run.instance.demands.any() else None


FIGURES: dict[str, Callable[[Run, Solution], float | None]] = {
    "cost": lambda run, plan: shown_cost(run.instance, plan.cost),
    "excess": _excess,
    "opened": lambda _, plan: len(plan.open),
    "allowed": lambda run, plan: run.instance.oracle.allows(plan.open.tolist()),
    "beyond": lambda _, plan: int(plan.beyond.sum()),
    "worst_trip": lambda _, plan: plan.distance.max(),
    "dilation": lambda _, plan: plan.max_dilation,
}
"""What a lesson may quote of each plan."""

EFFECTS: dict[str, Callable[[Run, Solution], float | None]] = {
    "average_trip": _average_trip,
    "gainers": _demand_whose_trip(grows=False),
    "losers": _demand_whose_trip(grows=True),
}
"""What it may also quote of the optimal plans."""

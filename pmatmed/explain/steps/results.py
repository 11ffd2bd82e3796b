"""The steps of the result, and of the solutions beyond the paper."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.steps.distance_warnings import cost_words, shortcut_words, stranded_words
from pmatmed.explain.steps.markup import named
from pmatmed.explain.steps.step import Step, StepWriter, verb
from pmatmed.explain.steps.surprises import surprises
from pmatmed.model.wording import counted, percent
from pmatmed.rounding.record import Exact
from pmatmed.rounding.solution import Solution

UNCERTIFIED = "The LP's value could not be certified, so it may be too high."


def result_steps(writer: StepWriter, owner: str, centres: str) -> Iterator[Step]:
    """`owner` is as in `Explainer`, and `centres` is the plural of its `centre_noun`."""
    run, rounded = writer.run, writer.run.rounded
    stranded = rounded.stranded.any()
    remedy = "Beyond the paper, the improved solution looks for a route for everyone."
    caveat = "" if run.lp.certified else f"{UNCERTIFIED} So no guarantee is claimed."
    if run.shortcut:
        caveat = f"{shortcut_words(run.instance, run.shortcut, named)} So no guarantee holds."
    yield writer.step(
        "rounded",
        f"{owner.capitalize()} solution",
        "" if stranded else "Every client goes to its nearest open facility.",
        _fairness(writer, rounded),
        caveat,
        remedy if stranded else "",
        facilities=rounded.open,
        surprises=[*surprises(writer, centres)],
    )
    if run.improved:
        yield writer.step(
            "improved",
            "Improved by local search",
            "This is not the paper's solution. A search opens, closes and swaps facilities, "
            "putting fairness first and cost second.",
            _changes(writer, run.improved),
            _fairness(writer, run.improved),
            opening=run.improved.opening(run.instance),
            facilities=run.improved.open,
        )
    if run.exact:
        best = run.exact.solution
        missing = "No exact solution" if run.exact.proven else "No exact solution yet"
        yield writer.step(
            "exact",
            "The exact solution" if best else missing,
            "This is not the paper's solution. It asks for the cheapest independent set "
            "that meets every radius, which can take exponential time.",
            f"The outcome: {exact_status(run.exact)}.",
            _changes(writer, best) if best else "",
            opening=best.opening(run.instance) if best else run.lp.y,
            facilities=best.open if best else None,
        )


def exact_status(exact: Exact) -> str:
    if exact.solution is None and exact.proven:
        return "no independent set meets every radius; only fractions of facilities can"
    if exact.solution is None:
        return "the time limit passed before any set was found that meets every radius"
    if not exact.proven:
        return f"not proven optimal: at the time limit a gap of {percent(exact.gap or 0)} remained"
    return "proven optimal" + (" by the integer program" if exact.searched else " by the LP value")


def _fairness(writer: StepWriter, solution: Solution) -> str:
    lost = stranded_words(writer.instance, solution, named)
    parts = [f"**Not everyone is served.** {lost}" if lost else ""]
    if solution.cost == np.inf:
        parts.append(f"The cost is {cost_words(writer.instance, solution, 5, writer.unit)}.")
    return " ".join(filter(None, [*parts, _radii(writer, solution), _trips(writer, solution)]))


def _trips(writer: StepWriter, solution: Solution) -> str:
    """The mean and the longest trip, if lengths have a unit and every client has a route."""
    demands = writer.instance.demands
    if not writer.unit or not demands.any() or solution.stranded.any():
        return ""
    mean = writer.length(solution.mean_trip(writer.instance))
    longest = writer.length(solution.distance[demands > 0].max())
    return f"Counting by demand, the mean trip is {mean} and the longest {longest}."


def _radii(writer: StepWriter, solution: Solution) -> str:
    served = ~solution.stranded
    if not np.isfinite(writer.instance.radii[served]).any():
        return ""
    count = int(solution.beyond[served].sum())
    worst = int(np.where(served, solution.dilation, 0).argmax())
    if not count:
        return f"{'All' if served.all() else 'All the others'} stay within their radius."
    return (
        f"{counted(count, 'client')} {verb(count, 'travels beyond its', 'travel beyond their')} "
        f"radius; {writer.client(worst)} fares worst, going "
        f"{writer.length(solution.distance[worst])} with a radius of "
        f"{writer.length(writer.instance.radii[worst])}."
    )


def _changes(writer: StepWriter, solution: Solution) -> str:
    rounded = writer.run.rounded.open
    opens, closes = np.setdiff1d(solution.open, rounded), np.setdiff1d(rounded, solution.open)
    moves = writer.lists(("opens", opens), ("closes", closes))
    if not moves:
        return "It opens the same facilities as the rounded solution."
    return f"Compared with the rounded solution, it {moves}."

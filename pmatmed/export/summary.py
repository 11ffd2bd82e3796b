"""A run as plain text, for the terminal."""

import numpy as np

from pmatmed.explain.registry import explainer_for
from pmatmed.explain.steps.distance_warnings import (
    cost_unit,
    cost_words,
    shortcut_words,
    stranded_words,
)
from pmatmed.explain.steps.results import UNCERTIFIED, exact_status
from pmatmed.geo.atlas.place_names import whereabouts
from pmatmed.model.shown_costs import cost_name, cost_text, shown_cost, shown_factor
from pmatmed.model.wording import counted, figure, length, listed, promised
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import Solution


def summarise(run: Run) -> str:
    instance, guarantee = run.instance, run.shown_guarantee
    sizes = counted(len(instance.clients), "client") + ", " + counted(len(run.lp.y), "facility")
    epsilon, explainer = run.variant.used_epsilon, explainer_for(run.variant)
    variant = run.variant.name + (f", epsilon {epsilon:g}" if epsilon else "")
    rows = [("Instance", f"{instance.name or 'unnamed'}: {sizes}")]
    if instance.power != 1:
        root = "a cost is shown as the equivalent trip, which would cost as much if all made it"
        rows.append(("Power", f"{instance.power:g}; {root}"))
    elif unit := instance.length_unit:
        costs = cost_unit(instance, unit).replace("×", "x", 1)
        rows.append(("Units", f"lengths in {unit}; costs in {costs}"))
    if minimums := instance.oracle.minimums:
        rows.append(("At least", listed((f"{m.least:,} in {m.name}" for m in minimums), 30)))
    if instance.kept.any():
        rows.append(("Kept open", listed((f.id for f in instance.facilities if f.keep), 30)))
    if missing := instance.space.missing_routes:
        pairs = len(instance.clients) * len(instance.facilities)
        rows.append(("No route", f"{missing:,} of {counted(pairs, 'client-facility pair')}"))
    if guarantee:
        radius, cost = map(promised, guarantee)
        promise = f"radius x{radius}, {cost_name(instance)} x{cost}"
    else:
        promise = f"none. {shortcut_words(instance, run.shortcut) if run.shortcut else UNCERTIFIED}"
    bound = f"NOT certified: the prices prove only {cost_text(instance, run.lp.bound, 9)}"
    rows += [
        ("Variant", variant),
        ("Guarantee", promise),
        (
            "LP value",
            f"{cost_text(instance, run.lp.value, 6)} "
            f"({'certified' if run.lp.certified else bound})",
        ),
        *explainer.summary(run),
        *_solution_rows(run, "Rounded", f"{explainer.owner} solution", run.rounded),
    ]
    if run.rounded.stranded.any() and not (run.improved or run.exact):
        rows.append(("  remedy", "--improve and --exact look for a route for every client"))
    if run.improved:
        rows += _solution_rows(run, "Improved", "by local search, beyond the paper", run.improved)
    if run.exact and run.exact.solution:
        rows += _solution_rows(run, "Exact", exact_status(run.exact), run.exact.solution)
    elif run.exact:
        rows += [("", ""), ("Exact", exact_status(run.exact))]
    failed = [check for check in run.checks if not check.holds]
    rows += [("", ""), ("Checks", f"{len(run.checks) - len(failed)} of {len(run.checks)} hold")]
    for check in failed:
        sides = [
            shown_cost(instance, v) if check.claim.costs else v for v in (check.lhs, check.rhs)
        ]
        rows.append(("  fails", f"{check.name} ({' against '.join(figure(v, 6) for v in sides)})"))
    return "\n".join(printable(f"{label:<12}{text}".rstrip()) for label, text in rows)


def printable(line: str) -> str:
    """Escape control characters, so that a name cannot send commands to the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in line)


def _solution_rows(run: Run, name: str, note: str, solution: Solution) -> list[tuple[str, str]]:
    instance, cost = run.instance, cost_words(run.instance, solution, 6)
    if solution.cost < np.inf:
        cost += f" ({figure(shown_factor(instance, run.cost_factor(solution)), 4)} x LP)"
    sites = [instance.facilities[i] for i in solution.open]
    places = zip(sites, whereabouts(instance, sites), strict=True)
    opens = listed((f"{site.id} ({near})" if near else site.id for site, near in places), 30)
    rows = [("", ""), (name, note), ("  opens", opens), ("  cost", cost)]
    if instance.power != 1 and instance.demands.any() and solution.cost < np.inf:
        longest = solution.distance[instance.demands > 0].max()
        trips = (
            length(t, instance.length_unit, 4) for t in (solution.mean_trip(instance), longest)
        )
        rows.append(("  trips", "{} on average, and {} at the longest".format(*trips)))
    if solution.stranded.any():
        rows.append(("  no route", stranded_words(instance, solution)))
    if (measured := np.isfinite(instance.radii) & ~solution.stranded).any():
        worst = figure(solution.dilation[measured].max(), 4)
        among = " among those with a route" if solution.stranded.any() else ""
        beyond = counted(int(solution.beyond[measured].sum()), "client")
        rows.append(("  dilation", f"{worst} at worst{among}; {beyond} beyond the radius"))
    return rows

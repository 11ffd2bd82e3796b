"""The functions behind the public names of the package (see docs/python.md)."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from pmatmed.analysis import sweeps
from pmatmed.analysis.exact import DEFAULT_TIME_LIMIT
from pmatmed.analysis.pipeline import add_improved_and_exact, run_explained
from pmatmed.errors import InputError, Stopped
from pmatmed.formats.spreadsheets import assignment_frame
from pmatmed.model import fields
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import obstacle
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import (
    DEFAULT_EPSILON,
    PAPER_VARIANTS,
    VARIANTS,
    Variant,
    named_variant,
)
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.questions.cheapest import Found
from pmatmed.tradeoffs.questions.coverage import Coverage, search_coverage
from pmatmed.tradeoffs.questions.site_counts import plan_row, search_counts


def solve(
    instance: Instance,
    variant: str | None = None,
    epsilon: float = DEFAULT_EPSILON,
    improve: bool = False,
    exact: bool = False,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Run:
    """Round the LP of `instance` as Bajpai and Chekuri do, and check the proof on the result.

    The variants `shrink` and `shrink-tight` round it by this project's own method instead.
    The default is `radius`, or `shrink` if the instance has a power or a minimum.

    `improve` adds the result of a quick local search, and `exact` that of the integer program,
    which stops after `time_limit` seconds. Neither is part of the paper.

    Raises `InputError` if the variant does not apply, and `Infeasible` if the LP has no solution.
    """
    seconds, progress = fields.number(time_limit, "time_limit"), Progress()
    run = run_explained(instance, named_variant(variant, epsilon, _checked(instance)), progress)
    return add_improved_and_exact(run, progress, improved=improve, exact=exact, time_limit=seconds)


def fairness_frontier(
    instance: Instance, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> list[dict[str, Any]]:
    """The plans that no other beats on both cost and worst dilation, cheapest first.

    With no radii, the worst trip of a client with demand takes the dilation's place. After
    `time_limit` seconds it returns what it has. The list is complete exactly if all are `proven`.

    Raises `Infeasible` if no plan gives every client a route.
    """
    progress = Progress(fields.number(time_limit, "time_limit"))
    *_, frontier = trace_frontier(_checked(instance), progress)
    return frontier.rows()


def best_coverage(
    instance: Instance, within: float, *, time_limit: float = DEFAULT_TIME_LIMIT
) -> dict[str, Any]:
    """The allowed plan that has the greatest share of the demand within `within` of a site.

    Radii play no part. After `time_limit` seconds it returns the best plan so far, not `proven`,
    and `bound` says how much any plan could cover.

    Raises `Infeasible` if no plan gives every client a route.
    """
    standard, seconds = fields.number(within, "within"), fields.number(time_limit, "time_limit")
    found: list[Coverage] = []
    with suppress(Stopped):
        for best in search_coverage(_checked(instance), standard, Progress(seconds), seconds):
            found.append(best)
    if not (best := found[-1]).sites:
        raise Stopped(f"No plan that gives every client a route was found in {seconds:g} seconds.")
    row = plan_row(instance, instance.oracle.full_rank, Found(best.sites, best.proven), standard)
    return row | {"bound": best.bound}


def sweep_sites(
    instance: Instance,
    counts: Iterable[int],
    within: float | None = None,
    *,
    time_limit: float = 10,
) -> list[dict[str, Any]]:
    """The cheapest plan for each number of sites, which takes the place of the instance's total.

    Radii play no part. With `within`, `covered` is that plan's share of the demand within it, and
    `best_covered` the greatest share found for any plan. Each integer program gets `time_limit`
    seconds.
    """
    if not isinstance(counts, Iterable):
        raise InputError(f"counts: expected numbers of sites, found {fields.shown(counts)}.")
    numbers = [fields.whole(count, "counts", least=1) for count in counts]
    standard = None if within is None else fields.number(within, "within")
    seconds = fields.number(time_limit, "time_limit")
    *_, found = {}, *search_counts(_checked(instance), numbers, standard, seconds, Progress())
    rows = [plan_row(instance, count, found[count].cheapest, standard) for count in numbers]
    for row in rows if standard is not None else ():
        coverage = found[row["sites"]].coverage
        row["best_covered"] = max(coverage.share, row["covered"]) if coverage else None
    return rows


def fairness_curve(
    instance: Instance,
    variant: str | None = None,
    epsilon: float = DEFAULT_EPSILON,
    *,
    points: int = 12,
    time_limit: float = 10,
) -> list[dict[str, Any]]:
    """Cost against the radius multiplier, from the least feasible to where radii stop binding.

    A row holds the LP value and the three solutions. The exact one gets `time_limit` seconds
    a point, and is left out if that is 0.
    """
    chosen = named_variant(variant, epsilon, _checked(instance))
    seconds = fields.number(time_limit, "time_limit")
    count = fields.whole(points, "points", least=2)
    found = sweeps.curve(instance, chosen, count, seconds, Progress())
    return [sweeps.curve_row(*point) for point in found][::-1]


def compare_variants(
    instance: Instance,
    epsilon: float = DEFAULT_EPSILON,
    *,
    variants: Iterable[str] | None = None,
) -> list[dict[str, Any]]:
    """A row for each variant: its measured factors and guarantees, or why it does not apply.

    Our own, `shrink` and `shrink-tight`, are compared only if `variants` names them, or the
    instance has a power or a minimum.
    """
    if variants is None:
        variants = VARIANTS if _checked(instance).is_extended else PAPER_VARIANTS
    names = [variants] if isinstance(variants, str) else variants
    chosen = [Variant(name, epsilon) for name in names]
    return [*sweeps.variant_rows(_checked(instance), chosen, Progress())]


def sweep_epsilon(
    instance: Instance, epsilons: Iterable[float] = sweeps.EPSILONS
) -> list[dict[str, Any]]:
    """The rows of `compare_variants` for the variant `tight` at each epsilon."""
    if reason := obstacle(Variant("tight"), _checked(instance)):
        raise InputError(reason)
    return [*sweeps.variant_rows(instance, [Variant("tight", e) for e in epsilons], Progress())]


def sweep_capacities(instance: Instance) -> list[dict[str, Any]]:
    """A row for each capacity: what one more unit of it saves, in the LP and when improved."""
    return [*sweeps.capacity_rows(_checked(instance), Progress())]


class _Views:
    """Implements `record.Views`. Imports are lazy, so that solving alone loads no Plotly."""

    def html(self, run: Run) -> str:
        from pmatmed.export.walkthrough import notebook_html

        return notebook_html(run)

    def figure(self, run: Run, stage: str | int, dark: bool) -> Any:
        from pmatmed.export.figure.build import stage_figure

        return stage_figure(run, stage, dark)

    def frame(self, run: Run) -> Any:
        return assignment_frame(run)


Run.views = _Views()


def _checked(instance: Instance) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError("Expected an Instance, from pmatmed.load or Instance.from_dict.")
    instance.require_points()
    return instance

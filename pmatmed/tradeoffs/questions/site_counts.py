"""The cheapest plan, and the best coverage, for each number of sites."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from pmatmed.errors import InputError
from pmatmed.model.edits import with_total
from pmatmed.model.instance import Instance
from pmatmed.rounding.solution import assign
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.plans import worst_trip
from pmatmed.tradeoffs.questions.cheapest import Found, cheapest_plan
from pmatmed.tradeoffs.questions.coverage import Coverage, search_coverage, share_within

_MOST_COUNTS = 20


class Count(NamedTuple):
    """What is known for one number of sites."""

    cheapest: Found
    coverage: Coverage | None = None


def counts_around(instance: Instance) -> list[int]:
    """The numbers of sites to chart: up to three times the instance's own, and nearest it first."""
    own = max(1, instance.oracle.full_rank)
    most = with_total(instance, max(3 * own, 10)).oracle.full_rank
    step = -(-most // _MOST_COUNTS)
    counts = {*range(own % step or step, most + 1, max(1, step)), own} if most else {own}
    return sorted(counts, key=lambda count: abs(count - own))


def search_counts(
    instance: Instance,
    counts: Iterable[int],
    within: float | None,
    seconds: float,
    progress: Progress,
    known: Mapping[int, Count] | None = None,
) -> Iterator[dict[int, Count]]:
    """Yield all that is known after each solve. An integer program gets `seconds`."""
    found, counts = dict(known or {}), [*counts]
    for count in counts:
        if count not in found:
            progress.tick(f"Solving for {count:,} sites")
            limited = _limited(instance, count)
            plan = cheapest_plan(limited, seconds, progress) if limited else Found((), proven=True)
            yield (found := found | {count: Count(plan)})
    for count in counts:
        if within is not None and found[count].cheapest.sites and not found[count].coverage:
            search = search_coverage(with_total(instance, count), within, progress, seconds)
            *_, best = islice(search, 2 if seconds else 1)
            yield (found := found | {count: found[count]._replace(coverage=best)})


def _limited(instance: Instance, count: int) -> Instance | None:
    """None if the kept sites or the minimums need more."""
    try:
        return with_total(instance, count)
    except InputError:
        return None


def plan_row(instance: Instance, count: int, plan: Found, within: float | None) -> dict[str, Any]:
    """A plan as `best_coverage` and `sweep_sites` return it."""
    row: dict[str, Any] = {"sites": count} | dict.fromkeys(
        ("open", "cost", "worst_trip", "covered")
    )
    if plan.sites:
        solution = assign(instance, plan.sites)
        row["open"] = [instance.facilities[site].id for site in solution.open]
        row["cost"], row["worst_trip"] = solution.cost, worst_trip(instance, solution)
        row["covered"] = None if within is None else share_within(instance, solution, within)
    return row | {"proven": plan.proven}

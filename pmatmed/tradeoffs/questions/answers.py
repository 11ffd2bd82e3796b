"""All the searches behind one view of the plans. They take turns, so none holds up the others."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pmatmed.errors import InputError, Stopped
from pmatmed.model.instance import Instance
from pmatmed.rounding.solution import assign
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.plans import Frontier
from pmatmed.tradeoffs.questions.cheapest import Found, cheapest_plan
from pmatmed.tradeoffs.questions.coverage import (
    FIRST_SECONDS,
    Coverage,
    Fewest,
    search_coverage,
    search_fewest,
)
from pmatmed.tradeoffs.questions.site_counts import Count, counts_around, search_counts

POWERS = (2, 4, 8)
_FAVOUR = 6
_MOST_PAIRS_TO_PROVE = 100_000
"""On a larger instance, the plans for powers and numbers of sites get no integer program."""

_Search = Iterator[dict[str, Any]]
"""Each result holds new values for some fields of `Answers`."""


@dataclass(frozen=True, eq=False)
class Answers:
    frontier: Frontier
    within: float | None = None
    """The standard, if one is set."""
    coverage: Coverage | None = None
    fewest: Fewest | None = None
    powers: Mapping[int, Found] = field(default_factory=dict)
    """The cheapest plan under each of `POWERS`."""
    counts: Mapping[int, Count] = field(default_factory=dict)
    """By number of sites. They are sought only on request."""
    cost_without_quotas: tuple[float, bool] | None = None
    """The least cost found without the quotas that were asked for, and whether it is proven."""
    refusal: str = ""
    """Why the standard cannot be searched for, if it cannot."""
    finished: bool = False

    def with_standard(self, within: float | None) -> "Answers":
        """What still holds under another standard."""
        if within == self.within:
            return replace(self, finished=False)
        counts = {number: Count(count.cheapest) for number, count in self.counts.items()}
        unknown = Answers(self.frontier, within, powers=self.powers, counts=counts)
        return replace(unknown, cost_without_quotas=self.cost_without_quotas)


def search_answers(
    known: Answers,
    progress: Progress,
    *,
    by_count: bool = False,
    compromises: bool = True,
    without_quotas: Callable[[], Instance] | None = None,
) -> Iterator[Answers]:
    """Yield ever fuller answers, each with a plan at least, until all is known or time is up.

    `by_count` adds the other numbers of sites, and `compromises` the plans for `POWERS`.
    `without_quotas` makes the instance to compare with.
    Raises `Infeasible` if no plan gives every client a route.
    """
    instance = known.frontier.instance
    frontiers = trace_frontier(instance, progress, known.frontier if known.frontier.plans else None)
    if not known.frontier.plans:
        yield (known := replace(known, frontier=next(frontiers)))
    small = len(instance.clients) * len(instance.facilities) <= _MOST_PAIRS_TO_PROVE
    seconds = FIRST_SECONDS if small else 0
    searches: list[_Search] = [({"frontier": found} for found in frontiers)]
    if known.within is not None:
        searches[:0] = _about_the_standard(known, known.within, progress)
    if without_quotas and not known.cost_without_quotas:
        searches.insert(0, _without_quotas(without_quotas, seconds, progress))
    charted = None
    if by_count:
        counts = counts_around(instance)
        found = search_counts(instance, counts, known.within, seconds, progress, known.counts)
        searches.append(charted := _unless_refused({"counts": each} for each in found))
    if compromises:
        searches.append(_powers(instance, known.powers, seconds, progress))
    try:
        for changes in _in_turns(searches, favoured=charted):
            yield (known := replace(known, **changes))
    except Stopped:
        if progress.cancelled:
            raise
        return
    yield replace(known, finished=not known.frontier.gaps and bool(progress.remaining()))


def _in_turns(searches: list[_Search], favoured: _Search | None) -> _Search:
    """Always advance the search that has had the least time. `favoured` gets a greater share."""
    spent = dict.fromkeys(searches, 0.0)
    while spent:
        search, start = min(spent, key=spent.__getitem__), time.monotonic()
        if (result := next(search, None)) is None:
            del spent[search]
        else:
            spent[search] += (time.monotonic() - start) / (_FAVOUR if search is favoured else 1)
            yield result


def _about_the_standard(known: Answers, within: float, progress: Progress) -> Iterator[_Search]:
    instance, old = known.frontier.instance, known.coverage
    if not (old and old.proven):
        found = search_coverage(instance, within, progress)
        yield _unless_refused({"coverage": new.or_better(old)} for new in found)
    if not known.fewest or known.fewest.needed < known.fewest.enough:
        yield _unless_refused({"fewest": new} for new in search_fewest(instance, within, progress))


def _unless_refused(search: _Search) -> _Search:
    try:
        yield from search
    except InputError as error:
        yield {"refusal": str(error)}


def _without_quotas(make: Callable[[], Instance], seconds: float, progress: Progress) -> _Search:
    try:
        instance = make()
    except InputError:  # the instance's own minimums do not fit the number of sites
        return
    sites, proven = cheapest_plan(instance, seconds, progress)
    if sites:
        yield {"cost_without_quotas": (assign(instance, sites).cost, proven)}


def _powers(
    instance: Instance, known: Mapping[int, Found], seconds: float, progress: Progress
) -> _Search:
    for power in POWERS:
        if power > instance.power and power not in known:
            try:
                powered = instance.with_power(power)
            except InputError:  # the lengths are too extreme for this power, and so for the next
                return
            known = {**known, power: cheapest_plan(powered, seconds, progress)}
            yield {"powers": known}

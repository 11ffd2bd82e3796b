"""Coverage: the share of the demand within a standard, and the plans that do best by it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pmatmed.analysis.swaps import SwapSearch
from pmatmed.errors import Infeasible, Stopped
from pmatmed.model.arrays import Flags, Floats, frozen
from pmatmed.model.edits import with_total
from pmatmed.model.instance import Instance
from pmatmed.model.radii import RadiusRule
from pmatmed.model.tolerances import PROOF, reaches
from pmatmed.rounding.solution import Solution, assign
from pmatmed.solver.coverage import Outcome, Reach
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.changes import weights
from pmatmed.tradeoffs.frontier_heuristic import candidate_sites
from pmatmed.tradeoffs.plans import inhabited

FIRST_SECONDS = 3.0
"""The first time limit of an integer program. Each later one is four times the last."""
_DESCENT = 15_000_000


class Coverage(NamedTuple):
    sites: tuple[int, ...]
    """Empty until a plan is found that gives every client a route."""
    share: float
    bound: float
    """No allowed plan covers a greater share."""

    @property
    def proven(self) -> bool:
        return self.bound <= self.share + PROOF

    def or_better(self, other: "Coverage | None") -> "Coverage":
        """The better plan of the two, with the tighter bound."""
        if other is None:
            return self
        best = max(self, other, key=lambda each: (bool(each.sites), each.share))
        return best._replace(bound=max(best.share, min(self.bound, other.bound)))


class Fewest(NamedTuple):
    """How many sites put within the standard everyone who is not `out_of_reach`."""

    enough: float
    """A number that is known to do; infinite if none is."""
    needed: float
    """No fewer do; infinite if no number does."""
    out_of_reach: Flags
    """The clients with demand that have no site at all within the standard."""


def share_within(instance: Instance, solution: Solution, within: float) -> float:
    inside = reaches(solution.distance, within)
    return 1.0 if inside[inhabited(instance)].all() else float(_shares(instance)[inside].sum())


def _shares(instance: Instance) -> Floats:
    return weights(instance.demands, weighted=True)


def search_coverage(
    instance: Instance, within: float, progress: Progress, seconds: float = FIRST_SECONDS
) -> Iterator[Coverage]:
    """Yield a good plan, then better plans and bounds until one is proven best or time runs out.

    Raises `Infeasible` if no allowed plan gives every client a route.
    """
    reach = Reach(instance, within, _shares(instance))
    possible = float(reach.weights[np.diff(reach.table.indptr) > 0].sum())
    best = _measured(instance, _greedy(reach), within, min(1, possible))
    yield best
    while not (best.proven and best.sites) and progress.remaining():
        outcome, known = Outcome(None, 0), 1 - best.share if best.sites else math.inf
        with suppress(Stopped):
            outcome = reach.most_covered(known, progress.within(seconds))
        if math.isinf(outcome.bound):
            raise Infeasible("No facilities that may open together give every client a route.")
        best = best._replace(bound=max(best.share, min(best.bound, 1 - outcome.bound)))
        if outcome.opened is not None:
            found = _measured(instance, outcome.opened.tolist(), within, best.bound)
            best = found if found.share > best.share or not best.sites else best
        yield best
        progress.tick("Looking for the plan that covers most")
        seconds *= 4


def _measured(instance: Instance, opened: Sequence[int], within: float, bound: float) -> Coverage:
    """Check a set without trusting the solver, and make it cheaper at no loss of coverage."""
    if not opened or not instance.oracle.allows(opened):
        return Coverage((), 0.0, bound)
    first = assign(instance, opened)
    radii = np.where(reaches(first.distance, within) & inhabited(instance), within, np.inf)
    held = replace(instance, radius_rule=RadiusRule(), base_radii=frozen(radii))
    cost = first.cost if math.isfinite(first.cost) else 0
    swaps = SwapSearch(held, cost, candidate_sites(instance, first.open), Progress())
    tidied = assign(held, swaps.descend([*opened], 0, _DESCENT))
    if (plan := first if tidied.beyond.any() else tidied).stranded.any():
        return Coverage((), 0.0, bound)
    share = share_within(instance, plan, within)
    return Coverage(tuple(plan.open.tolist()), share, max(bound, share))


def _greedy(reach: Reach) -> list[int]:
    """Add the site that covers most while one fits, then swap sites while that covers more."""
    instance, table, worth = reach.instance, reach.table.tocsc(), reach.weights
    opened = instance.required_sites(worth @ table)
    while True:
        own = table[:, opened]
        count = own.sum(axis=1)
        gain = (worth * (count == 0)) @ table
        may_add, may_swap = instance.completions.exchanges(opened)
        if may_add.any() and (gain[may_add].max() > 0 or not opened):
            opened.append(int(np.where(may_add, gain, -1).argmax()))
            continue
        # Each open site, and the rows that only it covers.
        alone = own.multiply((worth * (count == 1))[:, None]).T.tocsr()
        change = gain + (alone @ table).toarray() - alone.sum(axis=1)[:, None]
        change = np.where(may_swap & ~instance.kept[opened, None], change, 0)
        if change.max(initial=0) <= 1e-12:
            return opened
        out, into = np.unravel_index(change.argmax(), change.shape)
        opened[out] = int(into)


def search_fewest(instance: Instance, within: float, progress: Progress) -> Iterator[Fewest]:
    """Yield ever closer answers, under every quota but the limit on the number of sites."""
    people = inhabited(instance)
    nearest = instance.space.nearest_facilities(np.arange(len(people)), 1)[0][:, 0]
    best = Fewest(math.inf, 1, people & ~reaches(nearest, within))
    if not (people := people & ~best.out_of_reach).any():
        yield best._replace(needed=math.inf)
        return
    free, seconds = with_total(instance, len(instance.facilities)), FIRST_SECONDS
    reach = Reach(free, within, people.astype(float))
    while best.needed < best.enough:
        progress.tick("Looking for the fewest sites")
        with suppress(Stopped):
            opened, bound = reach.fewest_for_all(progress.within(seconds))
            best = best._replace(needed=max(best.needed, bound))
            if opened is not None and reaches(assign(free, opened).distance[people], within).all():
                best = best._replace(enough=min(best.enough, len(opened)))
        yield best
        seconds *= 4

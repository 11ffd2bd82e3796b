"""The proxy costs T and H, written out term by term for each facility."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pmatmed.explain.paper.inside.polytopes import Region
from pmatmed.explain.paper.inside.walk.wording import COSTS
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.model.wording import figure
from pmatmed.rounding.paper.integral import leader_terms

DIGITS = 4
_MOST_ENTRIES = 4


class Summand(NamedTuple):
    working: str
    """The arithmetic behind `amount`, such as "2 × 3 × 1.5"."""
    amount: float


Terms = list[list[Summand]]
"""One facility's entries, in a list for each of the `COLUMNS`. Their sum is its charge."""

COLUMNS = {
    "Q": [
        ("Opening", "its cost"),
        ("Trips", "2 × demand × distance"),
        ("Borrowing saved", "4 × demand × γ"),
    ],
    "R": [
        ("Opening", "its cost"),
        ("Trips", "demand × distance"),
        ("Detour saved", "demand × distance"),
    ],
}
TEXTS = {
    "Q": "T charges for each facility as far as it is open. A centre that may borrow is billed in "
    "advance for a long trip, and gets that back for whatever opens in its own G.",
    "R": "H charges a facility its opening cost, and the trips of the centres that would use it. "
    "One of each pair must open, so **the smaller charge wins**, if the limits allow it.",
}


def half_terms(writer: PaperStepWriter, facilities: Sequence[int]) -> list[Terms]:
    """The terms of T for each of `facilities`, read from the run's record."""
    proxy, demand = writer.run.half.proxy, writer.run.filtering.demand

    def terms(facility: int) -> Terms:
        j = proxy.owner[facility]
        trip = Summand(_product(2, demand[j], proxy.distance[facility]), proxy.travel[facility])
        saved = Summand(_product(4, demand[j], proxy.gamma[j]), -proxy.borrowing[j])
        return [[_opening(writer, facility)], [trip], [saved] if proxy.gamma[j] else []]

    return [*map(terms, facilities)]


def whole_terms(writer: PaperStepWriter, facilities: Sequence[int]) -> list[Terms]:
    """The terms of H for each of `facilities`."""
    run = writer.run
    paid, saved = leader_terms(writer.instance, run.filtering, run.half, run.integral.leader_of)

    def entries(facility: int, sign: int) -> list[Summand]:
        table = paid if sign > 0 else saved
        own = (table.col == facility) & (table.data != 0)
        found = []
        for centre, trip in sorted(zip(table.row[own], table.data[own], strict=True)):
            demand = run.filtering.demand[centre]
            amount = sign * demand * trip if np.isfinite(trip) else sign * np.inf
            working = _product(demand, trip) if np.isfinite(trip) else "no route"
            found.append(Summand(f"{writer.centre(centre)}: {working}", float(amount)))
        if len(found) <= _MOST_ENTRIES:
            return found
        rest = found[_MOST_ENTRIES - 1 :]
        others = Summand(f"{len(rest)} more centres", sum(entry.amount for entry in rest))
        return [*found[: _MOST_ENTRIES - 1], others]

    return [[[_opening(writer, i)], entries(i, 1), entries(i, -1)] for i in facilities]


def total(terms: Terms) -> float:
    amounts = [entry.amount for column in terms for entry in column]
    return np.inf if np.inf in amounts else float(sum(amounts))


def signed(amount: float) -> str:
    return figure(amount, DIGITS).replace("-", "−")


def outcome(writer: PaperStepWriter, region: Region) -> str:
    """A sentence that adds the charges up to the cost of the optimal vertex."""
    instance, cost = writer.instance, COSTS[region.name]
    value = f"**{cost} = {figure(region.cheapest_value, DIGITS)}**"
    if not np.isfinite(region.cheapest_value):
        return f"The limits leave a centre with no route, so {value}."
    advance = float(writer.run.half.proxy.borrowing.sum()) if region.name == "Q" else 0.0
    kept = float(instance.costs @ instance.kept)
    charged = signed(region.cheapest_value - advance - kept)
    fixed = [
        f"the {figure(amount, DIGITS)} {words}"
        for amount, words in ((advance, "billed in advance"), (kept, "for the kept sites"))
        if amount
    ]
    rules = "½ in each F′ and 1 in each B" if region.name == "Q" else "one of each pair"
    least = f"Within the limits, no choice with {rules} has less."
    if not fixed:
        return f"Each charge times its opening, added up: {value}. {least}"
    return (
        f"Each charge times its opening, added up, is {charged}. With {' and '.join(fixed)}, "
        f"{value}. {least}"
    )


def _opening(writer: PaperStepWriter, facility: int) -> Summand:
    working = "kept" if writer.instance.kept[facility] else ""
    return Summand(working, float(writer.instance.added_costs[facility]))


def _product(*factors: float) -> str:
    return " × ".join(figure(factor, DIGITS) for factor in factors)

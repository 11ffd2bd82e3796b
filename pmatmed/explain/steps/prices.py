"""The steps in which the clients' prices prove the LP's value."""

from collections.abc import Callable, Iterator

import numpy as np

from pmatmed.explain.steps.step import Step, StepWriter
from pmatmed.model.shown_costs import part_text
from pmatmed.model.wording import exponent, figure, listed
from pmatmed.rounding.certificate import payments, profits

_DIGITS = 5
_CANDIDATES = 100


def price_steps(writer: StepWriter) -> Iterator[Step]:
    yield _bids(writer)
    yield _bound(writer)


def _money(writer: StepWriter) -> Callable[..., str]:
    return lambda value, digits=3: part_text(writer.instance, value, writer.run.lp.value, digits)


def _bids(writer: StepWriter) -> Step:
    instance, found = writer.instance, writer.run.lp.certificate
    highest = np.argsort(-found.prices, kind="stable")[:_CANDIDATES]
    client, facility, amount = payments(instance, found.prices, highest)
    title = "Could anything be cheaper? Let the clients bid"
    if not amount.size:
        return writer.step(
            "lp-bids",
            title,
            "Each client names a price (u) for being served, and offers a facility what is left of "
            "it after the trip there. Here even the highest bids only pay for the shortest trip.",
        )
    # The example has an offer or two to show, and among such clients the highest bid.
    offers = np.bincount(client, minlength=len(found.prices))
    example = int(np.lexsort((-found.prices, -np.minimum(offers, 2), offers > 4, offers == 0))[0])
    own = np.flatnonzero(client == example)
    own = own[np.argsort(-amount[own], kind="stable")]
    bid, best, demand = found.prices[example], int(facility[own[0]]), instance.demands[example]
    trip = f"{figure(demand)} × {writer.length(writer.distance(example, best))}"
    money, shares = _money(writer), ""
    if instance.power != 1:
        trip = f"the cost of its trip of {writer.length(writer.distance(example, best))}"
        shares = "Amounts are given as shares of the LP's value."
    others = listed(f"{money(amount[at])} to {writer.facility(facility[at])}" for at in own[1:])
    return writer.step(
        "lp-bids",
        title,
        "Each client names a price (u) for being served. To every facility that it may use, it "
        "offers what is left of that after the cost of the trip, demand × distance"
        f"{exponent(instance.power)}.",
        "Any bids prove some bound; these are the best, from the LP's dual.",
        shares,
        f"\n\n{writer.client(example)} bids {money(bid)}. Less {trip}, that leaves "
        f"{money(amount[own[0]])} for {writer.facility(best)}.",
        f"It also offers {others}." if len(own) > 1 else "",
        "Facilities farther away get nothing.",
        clients=[example],
        facilities=facility[own],
    )


def _bound(writer: StepWriter) -> Step:
    lp, found = writer.run.lp, writer.run.lp.certificate
    bids, money = float(found.prices.sum()), _money(writer)
    each = profits(writer.instance, found)
    profit, counted = float(each[found.chosen].sum()), found.chosen[each[found.chosen] != 0]
    best = "No facility is offered more than it costs to open, so the best profit is 0."
    if profit:
        best = (
            "A facility's profit is its offers less its opening cost. The most that the limits "
            f"allow is {money(profit, _DIGITS)}, from {writer.facilities(counted)}."
        )
    if (kept := np.flatnonzero(writer.instance.kept)).size:
        best += f" Being kept, {writer.facilities(kept)} must be counted, whatever the profit."
    if writer.instance.oracle.minimums:
        best += " Each minimum must be met, even at a loss."
    total = f"**{writer.cost(lp.bound)}**"
    if writer.instance.power != 1:
        total = f"{money(lp.bound, _DIGITS)} of the LP's value: an equivalent trip of {total}"
    radii = " that meets the radii" if np.isfinite(writer.instance.radii).any() else ""
    subtraction = f"{money(bids, _DIGITS)} {'+−'[profit >= 0]} {money(abs(profit), _DIGITS)}"
    verdict = "That is the LP's value, so the solver need not be trusted."
    if not lp.certified:
        verdict = (
            f"That falls short of the {writer.cost(lp.value)} that the solver found, so its "
            "value is **not certified**, and no guarantee is claimed."
        )
    return writer.step(
        "lp-bound",
        "The bids prove that no plan is cheaper" if lp.certified else "The bids leave a gap",
        f"The bids add up to {money(bids, _DIGITS)}.",
        best,
        "\n\nIn any plan a client's trip costs at least its bid, less what it offers to the",
        "facilities that are open.",
        f"So every plan{radii} costs at least {subtraction} = {total}.",
        verdict,
        "The lines are offers to the facilities that the LP opens.",
        check=writer.check("lp-optimal"),
        facilities=np.flatnonzero(lp.y),
    )

"""The sentences that compare two plans. They count people by demand.

All are plain text, with users' names unescaped. `details` lists those under the headline; both
the report and the Trade-offs page show them.
"""

import math
from itertools import pairwise

import numpy as np

from pmatmed.geo.atlas.place_names import titles, whereabouts
from pmatmed.model.arrays import Flags
from pmatmed.model.instance import Instance
from pmatmed.model.points import Facility
from pmatmed.model.tolerances import within
from pmatmed.model.wording import counted, figure, fine_percent, percent
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.changes import Change
from pmatmed.tradeoffs.named_plans import COVERING, MINE, NamedPlan, PlanChoices
from pmatmed.tradeoffs.plans import has_radii, inhabited, worst_trip
from pmatmed.tradeoffs.wording.caveats import broken_limits
from pmatmed.tradeoffs.wording.quantities import Amounts

_LONGEST_CODE = 8


def headline(choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> str:
    old, new = before.plan.solution, after.plan.solution
    if not np.array_equal(old.open, new.open):
        doubt = "So far: " if False in (before.proven, after.proven) else ""
        barred = "".join(
            f"Plan {letter} is not allowed. "
            for letter, solution in (("A", old), ("B", new))
            if broken_limits(choices.instance, solution)
        )
        return barred + doubt + _comparison(choices.amounts, before, after)
    if len(choices.steps) > 1 or None in (before.proven, after.proven):
        return "Both maps show the same plan."
    if choices.complete:
        return "Here fairness is free: the cheapest plan is also the fairest."
    return "This is the cheapest plan found so far, and no fairer one is known yet."


def _comparison(amounts: Amounts, before: NamedPlan, after: NamedPlan) -> str:
    old, new = before.plan.solution, after.plan.solution
    words, was, now = price_sentence(amounts, old, new), amounts.covered(old), amounts.covered(new)
    if _is_closure(before, after):
        closed = [amounts.instance.facilities[i] for i in np.setdiff1d(old.open, new.open)]
        names = (
            counted(len(closed), "site") if closed[1:] else site_name(amounts.instance, closed[0])
        )
        return f"Without {names}: {words[0].lower()}{words[1:]}"
    shares = f"from {fine_percent(was)} to {fine_percent(now)}"
    if after.key == COVERING and not within(now, was) and old.cost < math.inf:
        verb = ", and raises" if within(new.cost, old.cost) else " raises"
        price = price_words(amounts, old.cost, new.cost)
        return f"{price}{verb} the share within {amounts.standard} {shares}."
    if not within(was, now):
        link = "But" if amounts.unfairness(new) < amounts.unfairness(old) else "And"
        return f"{words} {link} the share within {amounts.standard} falls {shares}."
    return words


def site_name(instance: Instance, site: Facility) -> str:
    """A site's id or, if that is a long code, where it is."""
    (near,) = whereabouts(instance, [site])
    return f"the site {near}" if near and len(site.id) > _LONGEST_CODE else site.id


def details(choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> str:
    sentences = [
        who_sentence(choices.amounts, before.plan.solution, after.plan.solution),
        _unsaid(choices.amounts, before, after),
        next_plan_sentence(choices, after),
    ]
    return " ".join(filter(None, sentences))


def _unsaid(amounts: Amounts, before: NamedPlan, after: NamedPlan) -> str:
    """A loss that the headline of a closure, or of the plan that covers most, has no room for."""
    old, new = before.plan.solution, after.plan.solution
    was, now = amounts.covered(old), amounts.covered(new)
    if _is_closure(before, after) and not within(was, now):
        shares = f"from {fine_percent(was)} to {fine_percent(now)}"
        return f"The share within {amounts.standard} falls {shares}."
    trips = [worst_trip(amounts.instance, plan) for plan in (old, new)]
    if after.key == COVERING and not within(now, was) and not within(trips[1], trips[0]):
        return f"The longest trip grows {amounts.from_to(*trips)}."
    return ""


def _is_closure(before: NamedPlan, after: NamedPlan) -> bool:
    old, new = before.plan.solution, after.plan.solution
    return after.key == MINE and {*new.open} < {*old.open} and not new.stranded.any()


def price_sentence(amounts: Amounts, old: Solution, new: Solution) -> str:
    """Say what going from `old` to `new` costs, and what it does for the worst off."""
    people = inhabited(amounts.instance)
    for letter, solution in (("B", new), ("A", old)):
        if (lost := solution.stranded & people).any():
            return f"Plan {letter} leaves {amounts.people(lost)} with no route to an open site."
    price, dearer = price_words(amounts, old.cost, new.cost), not within(new.cost, old.cost)
    was, now = amounts.unfairness(old), amounts.unfairness(new)
    trip, tail = ("longest trip", "") if amounts.by_length else ("worst trip", " times its limit")
    span = amounts.from_to(was, now, lengths=amounts.by_length) + tail
    if not within(was, now):
        effect = f" cuts the {trip}" if dearer else f", and the {trip} falls"
        return f"{price}{effect} {span}."
    level = amounts.length(now) if amounts.by_length else figure(now) + tail
    result = f"the {trip} " + (f"stays at {level}" if within(now, was) else f"grows {span}")
    if has_radii(amounts.instance) and not within(old.max_dilation, new.max_dilation):
        return f"{price} helps only where nobody lives. For residents, {result}."
    return f"{price}, {'and' if dearer or within(now, was) else 'but'} {result}."


def _is_tie(old: float, new: float) -> bool:
    return bool(within(old, new) and within(new, old))


def price_words(amounts: Amounts, old: float, new: float) -> str:
    what = "travel on average" if amounts.travel_only else "cost"
    what = "equivalent travel" if amounts.powered else what
    if _is_tie(old, new):
        return f"The same {what}"
    size = percent(abs(amounts.extra(old, new))) if old else amounts.cost(new).removeprefix("cost ")
    return f"{size} {'more' if new > old else 'less'} {what}"


def who_sentence(amounts: Amounts, old: Solution, new: Solution) -> str:
    change, people = Change(amounts.instance, old, new), inhabited(amounts.instance)

    def group(who: Flags) -> str:
        if not who.any():
            return "nobody"
        words = amounts.people(who)
        return words if "%" in words else f"{words} ({amounts.share(who)})"

    gain, lose = change.gainers & people, change.losers & people
    if not (gain.any() or lose.any()):
        return ""
    return f"Trips get shorter for {group(gain)} and longer for {group(lose)}."


def worst_loser(instance: Instance, old: Solution, new: Solution) -> int | None:
    """The client with demand whose trip grows most, if any grows."""
    losers = np.flatnonzero(Change(instance, old, new).losers & inhabited(instance))
    growth = new.distance[losers] - old.distance[losers]
    return int(losers[growth.argmax()]) if losers.size else None


def worst_loser_sentence(amounts: Amounts, old: Solution, new: Solution) -> str:
    instance = amounts.instance
    if (client := worst_loser(instance, old, new)) is None:
        return ""
    (name,) = titles(instance, [instance.clients[client]])
    if amounts.counts_people:
        name += f" ({amounts.people(np.arange(len(instance.clients)) == client)})"
    if new.stranded[client]:
        return f"Loses most: {name}, which is left with no route."
    span = amounts.from_to(old.distance[client], new.distance[client])
    return f"Loses most: {name}, whose trip grows {span}. Map B marks it."


def next_plan_sentence(choices: PlanChoices, after: NamedPlan) -> str:
    """Say what the next fairer plan would cost, or that the suggested one is a poor bargain."""
    amounts, steps = choices.amounts, choices.steps
    if after.plan is choices.suggested and len(steps) > 1 and not choices.is_bargain:
        cut = percent(1 - after.plan.worst / steps[0].plan.worst)
        return f"That is a poor bargain: it takes only {cut} off the cheapest plan's worst trip."
    following = [b for a, b in pairwise(steps) if a is after]
    if not following:
        return "No other choice of sites is fairer." if after is steps[-1] and after.proven else ""
    here, there = after.plan, following[0].plan
    price = price_words(amounts, here.cost, there.cost).removesuffix(" on average")
    if _is_tie(here.cost, there.cost):
        price = f"no more {'travel' if amounts.travel_only else 'cost'}"
    gain = amounts.unfairness(here.solution) - amounts.unfairness(there.solution)
    if amounts.by_length and 0 < gain < math.inf:
        return f"Cutting another {amounts.length(gain, 2)} would take {price} than this plan."
    return f"The next fairer plan would take {price} than this one."


def titled_plans(before: NamedPlan, after: NamedPlan) -> list[tuple[str, Solution]]:
    return [(f"A. {before.name}", before.plan.solution), (f"B. {after.name}", after.plan.solution)]


def key_figures(amounts: Amounts, solution: Solution) -> str:
    """Sum up a plan in the one line above its map."""
    instance = amounts.instance
    parts = [
        counted(len(solution.open), "site"),
        f"average trip {amounts.length(amounts.mean_trip(solution))}",
        f"longest {amounts.length(worst_trip(instance, solution))}",
    ]
    if not amounts.travel_only:
        parts.append(amounts.cost(solution.cost))
    if (late := solution.beyond & ~solution.stranded & inhabited(instance)).any():
        parts.append(f"{amounts.people(late)} beyond the limit")
    if amounts.within is not None:
        parts.append(f"{fine_percent(amounts.covered(solution))} within {amounts.standard}")
    return " · ".join(parts)

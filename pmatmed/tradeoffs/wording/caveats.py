"""The warnings about a plan: the limits that it breaks, and sites that may be water."""

import numpy as np

from pmatmed.geo.atlas.place_names import titles
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.wording import counted, listed
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.named_plans import MINE, TODAY, NamedPlan, PlanChoices
from pmatmed.tradeoffs.plans import at_empty_places, inhabited


def caveats(choices: PlanChoices, *shown: NamedPlan) -> list[str]:
    distinct = {choice.key: choice for choice in shown}.values()
    found = [words for choice in distinct for words in breaches(choices, choice)]
    for choice in distinct:
        if sites := _sites_in_empty_places(choices.instance, choice.plan.solution):
            where = listed(sites, 2)
            found.append(f"“{choice.name}” opens {where}, where nobody lives. Is it on land?")
    if choices.complete and choices.steps[-1].plan.solution.beyond.any():
        found.append("No plan keeps every trip within its limit.")
    return found


def breaches(choices: PlanChoices, choice: NamedPlan) -> list[str]:
    """List the quotas, routes and radii that today's plan or the user's own breaks."""
    instance, solution, found = choices.instance, choice.plan.solution, list[str]()
    if choice.key not in (TODAY, MINE):
        return found
    if broken := broken_limits(instance, solution):
        found.append(f"“{choice.name}” is not allowed: it opens {listed(broken, 6)}.")
    if (lost := np.flatnonzero(solution.stranded)).size:
        names = listed((instance.clients[j].id for j in lost.tolist()), 5)
        found.append(f"In “{choice.name}” there is no route from {names}.")
    if (late := solution.beyond & ~solution.stranded).any():
        who = counted(int(late.sum()), "empty place")
        if (late := late & inhabited(instance)).any():
            who = choices.amounts.people(late)
        found.append(f"“{choice.name}” leaves {who} beyond the limit on trips.")
    return found


def _sites_in_empty_places(instance: Instance, solution: Solution) -> list[str]:
    """Name the open sites at places with no demand, which in a census may be tracts of water."""
    if not instance.geographic or inhabited(instance).all():
        return []
    empty = at_empty_places(instance)
    return titles(instance, [instance.facilities[i] for i in solution.open if empty[i]])


def broken_limits(instance: Instance, solution: Solution) -> list[str]:
    y, opened = solution.opening(instance), solution.open.tolist()
    short = [
        f"{int(y[[*members]].sum()) or 'none'} in “{group}”, where the minimum is {least}"
        for members, least, group in instance.oracle.missed(y)
    ]
    if instance.oracle.is_independent(opened):
        return short
    words = []
    for limit in instance.oracle.violated(y):
        sites = [i for i in limit.members if y[i]]
        if limit.name == TOTAL or len(limit.members) == len(y):
            which = " in all"
        elif limit.name:
            which = f" of “{limit.name}”"
        else:
            which = f" ({listed(instance.facilities[i].id for i in sites)})"
        words.append(f"{counted(len(sites), 'site')}{which}, where the limit is {limit.capacity}")
    most = instance.oracle.rank(opened)
    too_many = f"{counted(len(opened), 'site')}, of which only {most} may be open together"
    return [*(words or [too_many]), *short]

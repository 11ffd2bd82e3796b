"""Sentences about a table of distances that breaks the triangle inequality or lacks routes."""

from collections.abc import Callable
from math import inf

import numpy as np

from pmatmed.explain.steps.step import verb
from pmatmed.model.arrays import weighted_sum
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import cost_text
from pmatmed.model.triangles import Shortcut
from pmatmed.model.wording import counted, length, listed
from pmatmed.rounding.solution import Solution

_Quote = Callable[[str], str]


def shortcut_words(instance: Instance, shortcut: Shortcut, quote: _Quote = shown) -> str:
    """Describe a broken triangle. A point named like either end is not given as the way round."""
    start, other = (instance.clients[j].id for j in shortcut[:2])
    facility = instance.facilities[shortcut.facility].id
    end, middle = (facility, other) if shortcut.to_facility else (other, facility)
    link = None if shortcut.link is None else instance.facilities[shortcut.link].id
    unit = instance.length_unit
    unit = unit if unit.isalpha() or not unit else quote(unit)
    detour = length(shortcut.detour, unit, 7)
    if third := next((name for name in (middle, link) if name not in (start, end, None)), None):
        shorter = f"{'is ' if shortcut.direct == inf else ''}only {detour} by way of {quote(third)}"
    elif shortcut.link is not None:
        back = instance.space.pairs(np.array([shortcut.other]), np.array([shortcut.link]))[0]
        shorter = f"the way back is only {length(back, unit, 7)}"
    else:
        table = "between clients" if shortcut.to_facility else "to the facilities"
        shorter = f"the distances {table} make it only {detour}"
    goal = quote(end) if end != start else f"the facility {quote(end)}"
    if shortcut.direct == inf:
        fault = f"{quote(start)} has no route to {goal}"
        return f"Missing routes break the triangle inequality: {fault}, but {shorter}."
    fault = f"{quote(start)} is {length(shortcut.direct, unit, 7)} from {goal}"
    return f"The distances are not a metric: {fault}, but {shorter}."


def stranded_words(instance: Instance, solution: Solution, quote: _Quote = shown) -> str:
    """A sentence naming the clients with no route to any open facility, or "" if there are none."""
    lost = np.flatnonzero(solution.stranded)
    if not lost.size:
        return ""
    names = listed((quote(instance.clients[j].id) for j in lost.tolist()), 8)
    return (
        f"{counted(len(lost), 'client')} {verb(len(lost), 'has', 'have')} no route to any open "
        f"facility: {names}."
    )


def cost_unit(instance: Instance, unit: str) -> str:
    """The unit of a cost under the power 1."""
    return f"demand × {unit}" + (", plus opening costs" if instance.costs.any() else "")


def cost_words(instance: Instance, solution: Solution, digits: int, unit: str | None = None) -> str:
    """The cost in words. If it is infinite, the cost of the clients with a route is added."""
    if solution.cost < inf:
        return cost_text(instance, solution.cost, digits, unit)
    trips = weighted_sum(
        instance.demands * ~solution.stranded, instance.trip_costs(solution.distance)
    )
    rest = instance.costs[solution.open].sum() + trips
    without = cost_text(instance, rest, digits, unit)
    return f"infinite ({without} without the clients that have no route)"

"""Costs as people read them. Under a power, a cost in km⁸ is shown as the equivalent trip.

That is the p-th root of the demand-weighted mean: if everyone travelled that far, the cost would
be the same.
"""

from pmatmed.model.instance import Instance
from pmatmed.model.wording import figure, length


def shown_cost(instance: Instance, cost: float) -> float:
    """The cost itself or, under a power, its equivalent trip."""
    if instance.power == 1:
        return cost
    return shown_factor(instance, max(cost, 0) / (float(instance.demands.sum()) or 1))


def shown_factor(instance: Instance, factor: float) -> float:
    """A ratio of two costs, as the ratio of their `shown_cost`s."""
    return float(factor ** (1 / instance.power))


def cost_text(instance: Instance, cost: float, digits: int = 5, unit: str | None = None) -> str:
    """`shown_cost` as text. Pass the instance's `unit`, escaped, where the text is markup."""
    unit = instance.length_unit if unit is None else unit
    return length(shown_cost(instance, cost), "" if instance.power == 1 else unit, digits)


def part_text(instance: Instance, part: float, whole: float, digits: int = 3) -> str:
    """An amount that is added to others. Equivalent trips do not add, so shares stand in."""
    if instance.power == 1 or not whole:
        return figure(part, digits)
    return f"{figure(100 * part / whole, min(digits, 4))}%"


def cost_name(instance: Instance) -> str:
    return "cost" if instance.power == 1 else "equivalent trip"

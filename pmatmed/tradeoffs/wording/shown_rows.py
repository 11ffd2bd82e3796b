"""The rows of a sweep as they are shown: under a power, each cost as its equivalent trip."""

from collections.abc import Iterable, Mapping
from typing import Any

from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import shown_cost, shown_factor

_COSTS = ("lp", "cost", "rounded_cost", "improved_cost", "exact_cost")
_FACTORS = ("cost_factor", "cost_guarantee")
_SAVINGS = {"lp_saving": "lp", "improved_saving": "improved_cost"}


def shown_rows(instance: Instance, rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    return [{key: _shown(instance, row, key) for key in row} for row in rows]


def _shown(instance: Instance, row: Mapping[str, Any], key: str) -> Any:
    if (value := row[key]) is None or instance.power == 1:
        return value
    if key in _SAVINGS:
        after = row[_SAVINGS[key]]
        return shown_cost(instance, after + value) - shown_cost(instance, after)
    if key in _FACTORS:
        return shown_factor(instance, value)
    return shown_cost(instance, value) if key in _COSTS else value

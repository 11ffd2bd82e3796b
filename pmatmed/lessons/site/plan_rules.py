"""What the browser needs to judge a plan that the reader opens by clicking.

web/own-plan.js works from these numbers alone. It knows no lesson, metric or kind of matroid.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import comb
from typing import TypedDict

import numpy as np

from pmatmed.errors import InputError
from pmatmed.explain.scene.matroid import quotas
from pmatmed.explain.steps.markup import verbatim
from pmatmed.lessons.file_format import Comparison
from pmatmed.lessons.values.registry import NAMES, OF_OWN_PLAN, value_lookup
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Limit, Minimum
from pmatmed.model.tolerances import LENGTH
from pmatmed.model.wording import quota_use, shortfall
from pmatmed.rounding.record import Run

_MOST_PAIRS = 50_000
_MOST_SETS = 20_000

Test = tuple[str | float | None, str, str | float | None]
"""A comparison. A side is a value of the reader's plan by name, a number, or None if unknown."""


class Tally(TypedDict):
    """A set of facilities, and what to say when 0, 1, 2 and so on of them are open."""

    members: Sequence[int]
    least: int
    capacity: int
    words: list[str]


class PlanRules(TypedDict):
    distances: list[list[float | None]]
    """From each client to each facility, or None for no route."""
    tolerance: float
    power: float
    cheapest: float | None
    limits: list[Tally]
    """A plan is allowed if it keeps all of these."""
    bars: list[Tally]
    """One for each of the scene's quotas."""


def plan_rules(run: Run) -> PlanRules:
    """Raises `InputError`, with the reason, if the instance is too large to judge in a browser."""
    instance = run.instance
    clients, sites = len(instance.clients), len(instance.facilities)
    if clients * sites > _MOST_PAIRS:
        raise InputError(f"it has over {_MOST_PAIRS:,} pairs of a client and a facility")
    table = instance.space.block(np.arange(clients), np.arange(sites))
    return {
        "distances": np.where(np.isinf(table), np.array(None), table).tolist(),
        "tolerance": LENGTH,
        "power": instance.power,
        "cheapest": value_lookup(run)("cheapest_cost"),
        "limits": [*map(_limit, _all_limits(instance)), *map(_minimum, instance.oracle.minimums)],
        "bars": [*_bars(instance)],
    }


def _limit(limit: Limit) -> Tally:
    members, capacity, name = limit
    uses = (quota_use(count, capacity) for count in range(len(members) + 1))
    words = [verbatim(f"{name or 'limit'}: {use}") for use in uses]
    return {"members": members, "least": 0, "capacity": capacity, "words": words}


def _minimum(minimum: Minimum) -> Tally:
    members, least, name = minimum
    words = [verbatim(f"{name}: {shortfall(count, least)}") for count in range(least)]
    return {"members": members, "least": least, "capacity": len(members), "words": words}


def _bars(instance: Instance) -> Iterator[Tally]:
    alone = np.eye(len(instance.facilities))
    # Opening each facility alone shows which bars count it.
    for place, bar in enumerate(quotas(instance, [*alone])):
        members = np.flatnonzero(bar["used"]).tolist()
        filling = [alone[0] * 0, *np.cumsum(alone[members], axis=0)]
        words = quotas(instance, filling)[place]["words"]
        yield {"members": members, "least": 0, "capacity": bar["capacity"], "words": words}


def _all_limits(instance: Instance) -> Iterable[Limit]:
    """Limits that tell every independent set from every dependent one.

    A dependent set holds one of at most rank + 1 facilities, and breaks any limit that this does.
    """
    oracle, sites = instance.oracle, len(instance.facilities)
    if isinstance(oracle, LaminarOracle):
        return oracle.limits
    sizes = range(1, oracle.full_rank + 2)
    if sum(comb(sites, size) for size in sizes) > _MOST_SETS:
        raise InputError(f"its matroid is not quotas, and has over {_MOST_SETS:,} sets to try")
    found: list[Limit] = []
    for chosen in (chosen for size in sizes for chosen in combinations(range(sites), size)):
        opening = np.isin(np.arange(sites), chosen).astype(float)
        if not (oracle.is_independent(chosen) or any(each.broken_by(opening) for each in found)):
            found += oracle.violated(opening)
    return found


def deferred_tests(tests: Iterable[Comparison], run: Run) -> list[Test]:
    """The tests that depend on the reader's plan, with the run's own values filled in."""
    measure = value_lookup(run)

    def side(name: str) -> str | float | None:
        if name in OF_OWN_PLAN:
            return name
        value = measure(name) if name in NAMES else float(name)
        return None if value is None else min(value, np.finfo(float).max)

    return [
        (side(left), relation, side(right))
        for left, relation, right in tests
        if OF_OWN_PLAN & {left, right}
    ]

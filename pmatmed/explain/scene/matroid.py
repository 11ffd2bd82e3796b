"""The matroid in the picture: each limit's use at each step, and the slots or the graph."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from pmatmed.explain.scene.marks import MOST_CIRCLES, Marks, thinned
from pmatmed.explain.scene.palette import group_colours
from pmatmed.model.arrays import Floats
from pmatmed.model.capacities import Capacity, capacities
from pmatmed.model.groups import GROUPED_TYPES, read_groups
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.transversal import TransversalOracle
from pmatmed.model.wording import amount, quota_use
from pmatmed.player.contract import Quota, Shape

_MOST_QUOTAS = 80


def quotas(instance: Instance, openings: Sequence[Floats]) -> list[Quota]:
    """Each named limit, with how much of it each of `openings` uses.

    While halves are rounded one pair at a time, a step shows new wholes beside old halves, which
    may exceed a limit.
    """
    colours, table = group_colours(instance), np.array(openings).reshape(len(openings), -1)
    rows: list[Quota] = []
    minimums = {group: least for _, least, group in instance.oracle.minimums}
    rank = instance.oracle.full_rank if minimums else 0
    editable = instance.matroid["type"] in GROUPED_TYPES
    for (kind, name, size, members), depth in islice(_as_a_tree(instance), _MOST_QUOTAS):
        drawn = np.round(table[:, [*members]].sum(axis=1), 6).tolist()
        words = {value: quota_use(value, size) for value in set(drawn)}
        if least := minimums.get(name, 0) if kind == "group" else 0:
            # A capacity that cannot bind would squeeze the bar, and say nothing.
            binds = size < min(len(members), rank) or size == least
            words = {v: f"{words[v] if binds else amount(v)}, at least {least:,}" for v in words}
        rows.append(
            {
                "name": name,
                "kind": ("total" if kind == "total" else "group") if editable else None,
                "colour": colours.get(name) if kind == "group" else None,
                "capacity": size,
                "depth": depth,
                "used": drawn,
                "words": [words[value] for value in drawn],
            }
        )
        if least:
            rows[-1]["minimum"] = {"least": least, "span": min(size, len(members), rank)}
    return rows


def _as_a_tree(instance: Instance) -> Iterator[tuple[Capacity, int]]:
    """The limits in depth-first order, each with its depth. The total, if any, is the root."""
    limits = capacities(instance)
    inside, held = read_groups(instance).inside, defaultdict(list)
    for limit in limits:
        if limit.kind == "group":
            held[inside.get(limit.name)].append(limit)
    total = next((limit for limit in limits if limit.kind == "total"), None)
    if not (total or held):
        everything = tuple(range(len(instance.facilities)))
        total = Capacity("total", TOTAL, instance.oracle.full_rank, everything)
    if total:
        yield total, 0
    waiting = [(limit, int(bool(total))) for limit in reversed(held[None])]
    while waiting:
        limit, depth = waiting.pop()
        yield limit, depth
        waiting += [(inner, depth + 1) for inner in reversed(held[limit.name])]


def draw_constraint(marks: Marks, instance: Instance, opened: Sequence[int], final: int) -> None:
    """From step `final` on, the slots or edges that the `opened` facilities use stand out."""
    if instance.matroid["type"] == "graphic" and instance.facilities:
        _graph(marks, instance, opened, final)
    if isinstance(instance.oracle, TransversalOracle):
        taken = dict(zip(instance.oracle.matching(opened), opened, strict=True))
        _slots(marks, instance, taken, final)


def _slots(marks: Marks, instance: Instance, taken: dict[int, int], final: int) -> None:
    position = {facility.id: index for index, facility in enumerate(instance.facilities)}
    places = marks.placement.facilities
    for slot, (name, members) in enumerate([*instance.matroid["slots"].items()][:MOST_CIRCLES]):
        if not members:
            continue
        suited = places[[position[member] for member in members]]
        spot = suited.mean(axis=0)
        if len(members) < 3:
            spot[1] += 0.08 * np.ptp(places)
        drawn = suited[thinned(np.arange(len(suited)))]
        lines = marks.shapes("line", drawn, np.tile(spot, (len(drawn), 1)))
        marks.add("constraint", lines, bright=range(final))
        marks.add("constraint", [*marks.shapes("node", spot), marks.label(spot, name, "value")])
        if slot in taken:
            matched = marks.shapes("line", spot, places[taken[slot]])
            marks.add("constraint", matched, final, weight=2)


def _graph(marks: Marks, instance: Instance, opened: Sequence[int], final: int) -> None:
    """Nodes are placed so that each facility is near the middle of its edge."""
    places, edges = marks.placement.facilities, [*instance.matroid["edges"].values()]
    names = dict.fromkeys(end for edge in edges for end in edge)
    number = {name: k for k, name in enumerate(names)}
    if len(number) > 10 * MOST_CIRCLES:
        return
    ends = np.array([[number[end] for end in edge] for edge in edges])
    halves = np.zeros((len(edges), len(number)))
    np.add.at(halves, (np.arange(len(edges))[:, None], ends), 0.5)
    near = (halves / halves.sum(axis=0)).T @ places
    pull = 0.02 * np.eye(len(number))
    nodes = np.linalg.solve(halves.T @ halves + pull, halves.T @ places + pull @ near)

    def wires(chosen: Any) -> list[Shape]:
        tails, heads = (marks.shapes("line", places[chosen], nodes[end]) for end in ends[chosen].T)
        return tails + heads

    marks.add("constraint", wires(thinned(np.arange(len(edges)), 1000)), bright=range(final))
    marks.add("constraint", wires([*opened]), final, weight=2)
    labels = marks.values(nodes, names) if len(names) <= MOST_CIRCLES else []
    marks.add("constraint", marks.shapes("node", nodes) + labels)

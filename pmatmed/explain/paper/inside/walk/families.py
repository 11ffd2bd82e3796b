"""Lays out a region's two laminar families: a row for each facility, and a box for each set."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from pmatmed.explain.paper import SCRIPT
from pmatmed.explain.paper.inside.polytopes import RULES, Region, SetKind
from pmatmed.explain.paper.inside.walk.descent import MOST_PARTLY_OPEN, Walk
from pmatmed.explain.paper.inside.walk.wording import SET_NAMES, families_note, families_text
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.scene.group_letters import group_label
from pmatmed.explain.scene.palette import COLOURS, group_colours
from pmatmed.explain.steps.markup import named
from pmatmed.model.matroids.laminar import LaminarOracle
from pmatmed.model.matroids.oracle import Limit
from pmatmed.player.inside import Box, Families, Owner

ROWS_IN_SIGHT = 8
"""Whole facilities take no part in a walk, so they get a row only while there is room."""
_STYLES: dict[SetKind, Literal["solid", "dashed", "dotted"]] = {
    "guarded": "dashed",
    "unit": "dotted",
    "core": "solid",
    "pair": "solid",
}


def families(writer: PaperStepWriter, region: Region, walk: Walk) -> Families:
    start = region.start
    partly, whole = np.flatnonzero(start % 1), np.flatnonzero(start == 1)
    shown = np.zeros(len(start), dtype=bool)
    shown[partly[:MOST_PARTLY_OPEN]] = True
    shown[whole[: max(0, ROWS_IN_SIGHT - len(partly))]] = True

    # An inner set's facilities come first, so that each set's rows are together.
    rows: dict[int, None] = {}
    held = [(s, s.members[shown[s.members]].tolist()) for s in region.sets]
    for _, members in sorted(held, key=lambda h: (writer.centres[h[0].position], len(h[1]))):
        rows |= dict.fromkeys(members)
    rows |= dict.fromkeys(np.flatnonzero(shown).tolist())
    row_of = {facility: row for row, facility in enumerate(rows)}

    owners: dict[int, Owner] = {}
    depths: dict[int, int] = {}
    sets: list[Box] = []
    for of_centre, members in held:
        if not members:
            continue
        position, kind = of_centre.position, of_centre.kind
        first, count = min(map(row_of.__getitem__, members)), len(members)
        if position not in owners:
            owners[position] = {"name": writer.centre(position), "first": first, "count": count}
        depths[position] = depths.get(position, -1) + 1
        sets.append(
            {
                "name": SET_NAMES[kind][0],
                "symbol": SET_NAMES[kind][1],
                "relation": RULES[kind][0],
                "bound": of_centre.bound,
                "first": first,
                "count": count,
                "depth": depths[position],
                "unseen": float(start[of_centre.members[~shown[of_centre.members]]].sum()),
                "colour": COLOURS[SCRIPT["layers"][kind]["colour"]],
                "style": _STYLES[kind],
            }
        )
    ports, limits = _limits(writer, region, walk.limits, row_of)
    closed, full, others = (int((~shown[among]).sum()) for among in (start == 0, whole, partly))
    trimmed = int(np.count_nonzero(writer.run.lp.y[start == 0])) if region.name == "Q" else 0
    any_kept = bool(writer.instance.kept.any())
    return {
        "facilities": [*rows],
        "start": start[[*rows]].tolist(),
        "owners": [*owners.values()],
        "sets": sets,
        "ports": ports,
        "limits": limits,
        "text": families_text(region, isinstance(region.oracle, LaminarOracle)),
        "note": families_note(closed - trimmed, trimmed, full, others, any_kept),
    }


def _limits(
    writer: PaperStepWriter, region: Region, limits: Sequence[Limit], row_of: dict[int, int]
) -> tuple[list[int], list[Box]]:
    """The rows in their order on the matroid's side, and a box for each limit that has a row."""
    colours, shown = group_colours(writer.instance), [*row_of]
    touching = [
        (limit, rows)
        for limit in sorted(limits, key=lambda limit: (-len(limit.members), -limit.capacity))
        if (rows := sorted(row_of[i] for i in row_of.keys() & set(limit.members)))
    ]
    # Sorting rows by the mean rows of their limits, outermost first, keeps wire crossings few.
    keys: dict[int, list[tuple[float, int]]] = {}
    depths = []
    for place, (_, rows) in enumerate(touching):
        depths.append(len(keys.get(rows[0], ())))
        for row in rows:
            keys.setdefault(row, []).append((float(np.mean(rows)), place))
    ports = sorted(keys, key=lambda row: [*keys[row], (row, -1)])
    boxes: list[Box] = []
    for (limit, rows), depth in zip(touching, depths, strict=True):
        colour = colours.get(limit.name)
        seen = region.start[[shown[row] for row in rows]].sum()
        boxes.append(
            {
                "name": named(group_label(limit.name)) if limit.name else "these",
                "symbol": "",
                "relation": "≤",
                "bound": limit.capacity,
                "first": min(map(ports.index, rows)),
                "count": len(rows),
                "depth": depth,
                "unseen": round(float(region.start[[*limit.members]].sum() - seen), 9),
                "colour": (colour, colour) if colour else COLOURS["grey"],
                "style": "solid",
            }
        )
    return ports, boxes

"""Sentences about the two families, each push of a walk, and the corners."""

from collections.abc import Sequence

import numpy as np

from pmatmed.explain.paper.inside.polytopes import Region, SetKind
from pmatmed.explain.paper.inside.walk import descent
from pmatmed.explain.paper.inside.walk.descent import MOST_OPEN_WITHOUT_QUOTAS, MOST_PARTLY_OPEN
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.markup import named
from pmatmed.explain.steps.step import verb
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.oracle import Limit
from pmatmed.model.tolerances import PROOF
from pmatmed.model.wording import counted, figure, listed

SET_NAMES: dict[SetKind, tuple[str, str]] = {
    "guarded": ("guarded", "G"),
    "unit": ("unit ball", "B"),
    "core": ("core", "F′"),
    "pair": ("pair", "S"),
}
COSTS = {"Q": "T", "R": "H"}
ELSEWHERE = "To see a walk, choose the sample “From thirds to halves”."
_STARTS = {"Q": "The LP, trimmed (y′)", "R": "The halves, trimmed (ŷ′)"}
_CHEAPEST = {"Q": "ŷ", "R": "ỹ"}


def families_text(region: Region, listed_limits: bool) -> str:
    opening = {
        "Q": "Each facility is open as far as its own centre uses it in the LP.",
        "R": "Each facility is open as in the halves, but a leader's pair holds exactly 1.",
    }[region.name]
    chosen = " This matroid has many limits; the tight ones can always be taken nested, as here."
    return (
        f"{opening} On either side, any two sets are **nested or apart**: they never cross. "
        "A set that holds just what its bound says is **tight**, and is drawn filled."
        + ("" if listed_limits else chosen)
    )


def families_note(closed: int, trimmed: int, whole: int, others: int, any_kept: bool) -> str:
    left_out = [
        f"{counted(count, 'facility')} {words}"
        for count, words in (
            (closed, verb(closed, "that is closed", "that are closed")),
            (trimmed, "open in the LP but unused by a centre in its own G"),
            (whole, verb(whole, "that is fully open", "that are fully open")),
            (others, "for lack of room"),
        )
        if count
    ]
    notes = [
        f"Not drawn: {listed(left_out)}." if left_out else "",
        "Loads count them all." if whole or others else "",
        "Each limit is the room that the kept sites leave." if any_kept else "",
    ]
    return " ".join(filter(None, notes))


def push_text(writer: PaperStepWriter, region: Region, push: descent.Push) -> str:
    rising = [i for i in push.facilities if push.direction[i] > 0]
    falling = [i for i in push.facilities if push.direction[i] < 0]
    if len(push.facilities) == 1:
        return (
            f"{writer.facility(push.facilities[0])} is partly open, and in no tight set. It is a "
            "**path** all by itself: it can open or close a little, and nothing else need move."
        )
    shape = "a **path** through tight sets, with room at both ends"
    shape = shape if None in push.sides else "a **cycle** through tight sets"
    return (
        f"{writer.facilities(push.facilities)} lie on {shape}. Open {writer.facilities(rising)} "
        f"further, and close {writer.facilities(falling)} by as much: each tight set gains what it "
        f"loses. {'' if push.slope else f'Here {COSTS[region.name]} is level, so either way does.'}"
    ).strip()


def end_label(writer: PaperStepWriter, end: descent.End) -> str:
    return _newly_tight(writer, end)[0]


def downhill_text(writer: PaperStepWriter, region: Region, push: descent.Push) -> str:
    fallen, cost = -push.slope * push.downhill.distance, COSTS[region.name]
    change = f"has fallen by {figure(fallen)}" if fallen else "has not changed"
    return (
        f"**Something new is tight:** {listed(_newly_tight(writer, push.downhill)[:3])}. All that "
        f"was tight still is, and {cost} {change}."
    )


def uphill_text(writer: PaperStepWriter, push: descent.Push) -> str:
    return (
        f"This way it stops when {end_label(writer, push.uphill)}. So the point that we started "
        "from lies **between two allowed points**, and is no corner."
    )


def limit_name(writer: PaperStepWriter, limit: Limit) -> str:
    if limit.name:
        return "the total" if limit.name == TOTAL else named(limit.name)
    members = [i for i in limit.members if writer.run.lp.y[i] or writer.run.half.y[i]]
    return f"the limit on {writer.facilities(members)}"


def _newly_tight(writer: PaperStepWriter, end: descent.End) -> list[str]:
    return [
        *(
            f"the core of {writer.centre(s.position)} is down to ½"
            if s.kind == "core"
            else f"the G of {writer.centre(s.position)} is full"
            for s in end.sets
        ),
        *(f"{limit_name(writer, limit)} is full" for limit in end.limits),
        *(f"{writer.facility(i)} is closed" for i in end.closed),
        *(f"{writer.facility(i)} is fully open" for i in end.opened),
    ]


def corner_text(region: Region, walk: descent.Walk) -> str:
    if walk.obstacle:
        return f"**No walk is drawn here.** {_obstacle(region, walk)}"
    unit = "a multiple of ½" if region.grain < 1 else "a whole number"
    values = "halves and wholes" if region.grain < 1 else "wholes"
    found = "**A corner:** no cycle or path is left."
    if not walk.pushes:
        found = "**Here the start is a corner already,** with no cycle or path to push along."
    return (
        f"{found} Every corner has only {values}: a tight set holds {unit}, so any other fraction "
        "in it has a partner there. From partner to partner runs a cycle or a path, and we could "
        "push again."
    )


def _obstacle(region: Region, walk: descent.Walk) -> str:
    partly = np.count_nonzero(region.start % 1)
    return {
        "size": f"{partly:,} facilities are partly open; we draw {MOST_PARTLY_OPEN} at most.",
        "matroid": "This matroid's tight limits have to be searched for, which we do for "
        f"{MOST_OPEN_WITHOUT_QUOTAS} open facilities at most. There are "
        f"{np.count_nonzero(region.start):,}.",
        "no route": f"At the start a centre is sent where it has no route, so {COSTS[region.name]} "
        "is infinite, and no way is downhill.",
        "precision": "The LP's fractions lie too close together to tell which sets are tight.",
    }[walk.obstacle or "precision"]


def point_names(region: Region) -> Sequence[str]:
    return _STARTS[region.name], "The walk's corner", f"Cheapest corner ({_CHEAPEST[region.name]})"


def corners_text(region: Region, walk: descent.Walk) -> str:
    cost = COSTS[region.name]
    solved = f"The algorithm does not walk: it solves an LP for the corner with the least {cost}."
    if walk.obstacle:
        return solved
    if np.array_equal(walk.end, region.cheapest):
        found = "the walk ends at that very corner" if walk.pushes else "that is the start itself"
        return f"{solved} Here {found}."
    saved = region.value(walk.end) - region.cheapest_value
    if saved <= PROOF * region.cheapest_value:
        return f"{solved} Here the walk ends at another corner, with the same {cost}."
    return (
        f"{solved} Here that is {figure(saved)} below the walk's corner, since a walk never "
        "loosens a tight set or opens a closed facility. The proof needs only a corner that is no "
        "dearer than the start."
    )

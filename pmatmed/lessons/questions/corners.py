"""A lesson's questions about the corners of Q and R."""

import numpy as np

from pmatmed.explain.paper.inside.polytopes import half_region
from pmatmed.explain.paper.inside.walk.descent import walk_to_corner
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.questions import MOST_OPTIONS, Option, Question, mixed
from pmatmed.explain.steps.signs import on_client, on_site, trip
from pmatmed.explain.steps.step import Step
from pmatmed.model.tolerances import within
from pmatmed.model.wording import amount
from pmatmed.rounding.paper.integral import pair
from pmatmed.rounding.paper.record import PaperRun

_NUDGE = 0.1
_MOVES = {f"Close by {_NUDGE}": -_NUDGE, "Stay as it is": 0, f"Open by {_NUDGE}": _NUDGE}


def _keep_tight(run: PaperRun, _: Step) -> Question | None:
    """Ask about three facilities on the first push: two share a quota, and two share a ball B."""
    writer, region = PaperStepWriter(run), half_region(run)
    push = next(iter(walk_to_corner(region).pushes), None)
    if not push or len(push.facilities) < 3:
        return None
    if min(push.uphill.distance, push.downhill.distance) < _NUDGE:
        return None
    first, middle, last = push.facilities[:3][:: 1 if push.sides[0] == "matroid" else -1]
    start = push.start
    holders = [
        s for s in region.sets if s.kind == "unit" and {middle, last} <= {*s.members.tolist()}
    ]
    if not holders:
        return None
    centre, options = writer.centres[holders[0].position], []
    for label, move in _MOVES.items():
        # The right answer shows the whole push, so that no other tight set is left broken.
        moved = [*push.facilities] if move > 0 else [first, middle, last]
        opening = start.copy()
        opening[moved] += np.resize([_NUDGE, -_NUDGE], len(moved))
        opening[last] = start[last] + move
        held = amount(opening[holders[0].members].sum())
        verdict = f"holds {held}" if move > 0 else f"holds {held}, not 1"
        signs = [on_client(centre, f"B {verdict}")]
        signs += [on_site(i, f"{amount(start[i])} → {amount(opening[i])}") for i in moved]
        feedback = (
            f"The full quota makes {writer.facility(middle)} close by {_NUDGE}. With this answer "
            f"the B of {writer.client(centre)} {verdict}."
        )
        options.append(Option(label, move > 0, feedback, None, signs, opening))
    return Question(
        f"{writer.facilities([first, middle])} are in a full quota. "
        f"{writer.facilities([middle, last])} are in the B of {writer.client(centre)}, which must "
        f"hold exactly 1. Open {writer.facility(first)} by {_NUDGE} more. What must "
        f"{writer.facility(last)} do?",
        None,
        options,
        [
            *(on_site(i, amount(start[i])) for i in (first, middle, last)),
            trip(centre, middle),
            trip(centre, last),
            on_client(centre, "its B", run.balls[holders[0].position].unit_radius),
        ],
        start,
    )


def _where_it_stops(run: PaperRun, _: Step) -> Question | None:
    """Ask how far a facility that is alone in its core can close. The core stops it at ½."""
    writer = PaperStepWriter(run)
    for push in walk_to_corner(half_region(run)).pushes:
        cores = [s for s in push.downhill.sets if s.kind == "core" and len(s.members) == 1]
        if len(push.facilities) == 1 and cores:
            break
    else:
        return None
    site, centre, options = push.facilities[0], writer.centres[cores[0].position], []
    name, now = writer.facility(site), push.start[site]
    radius = run.filtering.cover_radius[centre]
    rows = (
        (
            0.0,
            "less than ½",
            f"Then the core of {writer.client(centre)} would be empty, and it must keep ½.",
        ),
        (0.5, "tight at ½", f"There the core of {writer.client(centre)} is down to its bound."),
        (
            now,
            "room to spare",
            f"Nothing holds it there: the core of {writer.client(centre)} needs only ½.",
        ),
    )
    for value, words, feedback in rows:
        opening = push.start.copy()
        opening[site] = value
        signs = [
            on_site(site, f"core holds {amount(value)}: {words}"),
            on_client(centre, "", radius),
        ]
        label = "It cannot move" if value == now else f"Down to {amount(value)}"
        options.append(Option(label, value == 0.5, feedback, None, signs, opening))
    prompt = f"{name} is {amount(now)} open, in no tight set. Closing it lowers T. How far down?"
    return Question(prompt, None, options, [on_site(site, amount(now))], push.start)


def _distant_follower(run: PaperRun, _: Step) -> Question | None:
    """Ask which centre shares only its borrowed half with the leader of the most followers."""
    writer, half, leader_of = PaperStepWriter(run), run.half, run.integral.leader_of
    if len(leader_of) > MOST_OPTIONS:
        return None
    leader, options = int(np.bincount(leader_of).argmax()), []
    theirs = pair(half, leader).tolist()
    for position in np.setdiff1d(np.arange(len(leader_of)), [leader]).tolist():
        centre, own = int(writer.centres[position]), pair(half, position).tolist()
        name, shared = writer.client(centre), [i for i in own if i in theirs]
        right = leader_of[position] == leader and own[0] not in theirs
        words, reason = "shares nothing", "It shares nothing, so it does not follow."
        if right:
            words, reason = "meets by its borrowed half", "Only its borrowed half is shared."
        elif shared and leader_of[position] != leader:
            words, reason = "has a leader already", "It has an earlier leader."
        elif shared:
            words, reason = "its own is in the pair", "It follows, but its own facility is shared."
        signs = [on_client(centre, words), *(trip(centre, i) for i in own)]
        feedback = f"{name} relies on {writer.facilities(own)}. {reason}"
        options.append(Option(name, bool(right), feedback, centre, signs))
    leaders, estimate = run.integral.leaders.tolist(), run.integral.half_distance
    earlier = writer.centres[leaders[: leaders.index(leader)]]
    tied = writer.centres[(leader_of == leader) & within(estimate, estimate[leader])]
    tied = tied[tied != writer.centres[leader]]
    after = f"After {writer.clients(earlier)}, " if earlier.size else ""
    tie = f"; it ties with {writer.clients(tied)}, but is listed first" if tied.size else ""
    prompt = (
        f"{after}{writer.centre(leader)} leads, with {writer.facilities(theirs)}{tie}. "
        "Click a centre that follows it, though its own primary is neither of those."
    )
    return mixed(
        Question(prompt, "clients", options, [on_client(writer.centres[leader], "leader")])
    )


QUESTIONS = {
    "keep-tight": _keep_tight,
    "where-it-stops": _where_it_stops,
    "distant-follower": _distant_follower,
}

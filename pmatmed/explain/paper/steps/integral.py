"""The steps that round the half-integral solution to an integral one."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.step import Step, batches, verb
from pmatmed.model.wording import counted
from pmatmed.rounding.paper.integral import overlap_case, pair

_OVERLAPS = {
    "mutual": "the two borrow from each other (overlap case i)",
    "borrows": "it borrows from the leader (overlap case ii)",
    "lends": "the leader borrows from it (overlap case ii)",
    "shared": "both borrow the same facility (overlap case iii)",
}


def integral_steps(writer: PaperStepWriter) -> Iterator[Step]:
    half, integral = writer.run.half, writer.run.integral
    overlap = len(integral.leaders) < len(writer.centres)
    yield writer.step(
        "integral-pairs",
        "Each centre has a pair of facilities",
        "A centre's pair (S) is its primary and its secondary, or just one facility if that is "
        "fully open. Its half-integral distance (Ĉ) is the average of the two trips.",
        "Some pairs overlap, so one facility cannot simply be opened for each."
        if overlap
        else "Here no two pairs overlap.",
        check=writer.check("prepaid"),
        clients=writer.centres,
        facilities=np.flatnonzero(half.y),
    )
    for leaders in batches(integral.leaders):
        led = np.flatnonzero(np.isin(integral.leader_of, leaders))
        title = f"{len(leaders)} more centres become leaders"
        followers = counted(len(led) - len(leaders), "follower")
        text = f"They are {writer.clients(writer.centres[leaders])}, with {followers}."
        if len(leaders) == 1:
            title = f"{writer.centre(leaders[0])} becomes a leader"
            text = _lead(writer, leaders[0], led.tolist())
        yield writer.step(
            "integral-pick",
            title,
            text,
            check=writer.check("leader-order", writer.centres[np.setdiff1d(led, leaders)])
            or writer.check("leader-term", writer.centres[led]),
            centres=leaders,
            clients=writer.centres[led],
            facilities=np.concatenate([pair(half, leader) for leader in leaders]),
        )
    yield from _openings(writer)


def _lead(writer: PaperStepWriter, leader: int, led: list[int]) -> str:
    half = writer.run.half
    followers = [
        f"{writer.centre(other)} follows it, since their pairs meet: "
        f"{_OVERLAPS[overlap_case(half, leader, other)]}."
        for other in led
        if other != leader
    ]
    own = pair(half, leader)
    promise = f"{writer.facility(own[0])}, which it uses alone, will open."
    if len(own) == 2:
        fate = "be chosen for it" if writer.instance.kept[own].any() else "open"
        promise = f"Exactly one of its pair, {writer.facilities(own)}, will {fate}."
    elif followers:
        promise = f"Its one facility, {writer.facility(own[0])}, will open."
    opening = (
        f"Of the centres left, {writer.centre(leader)} has the smallest half-integral distance, "
        f"Ĉ = {writer.length(writer.run.integral.half_distance[leader])}."
    )
    return " ".join([opening, promise, *followers[:3]])


def _openings(writer: PaperStepWriter) -> Iterator[Step]:
    half, integral, kept = writer.run.half, writer.run.integral, writer.instance.kept
    leader_with = {int(i): int(leader) for leader in integral.leaders for i in pair(half, leader)}
    chosen = integral.served_by[integral.leaders]
    opening = half.y
    for facilities in batches([*chosen, *np.setdiff1d(np.flatnonzero(integral.y), chosen)]):
        leaders = [leader_with[facility] for facility in facilities if facility in leader_with]
        decided = [*facilities, *(int(i) for leader in leaders for i in pair(half, leader))]
        opening = opening.copy()
        opening[decided] = integral.y[decided]
        served = writer.centres[np.isin(integral.served_by, facilities)]
        title = f"{len(facilities)} more facilities open"
        text = f"They are {writer.facilities(facilities)}."
        if len(facilities) == 1:
            happens = "is chosen" if kept[facilities[0]] else "opens"
            title = f"{writer.facility(facilities[0])} {happens}"
            closed = [i for i in decided if i != facilities[0]]
            text = _why_open(writer, facilities[0], closed, leaders)
        if served.size:
            noun = verb(len(served), "centre", "centres")
            text += f" The {noun} {writer.clients(served)} will go there."
        about = np.flatnonzero(np.isin(writer.run.filtering.centre_of, served))
        yield writer.step(
            "integral-open",
            title,
            text,
            opening=opening,
            check=writer.check("centre-served", about) or writer.check("whole-min"),
            centres=leaders,
            clients=served,
            facilities=decided,
        )
    dropped = np.flatnonzero((opening != integral.y) & ~kept)
    joined = np.flatnonzero(kept & (integral.y == 0))
    sites, stay = ("site", "stays") if len(joined) == 1 else ("sites", "stay")
    unused = (
        f"No centre was sent to the kept {sites} {writer.facilities(joined)}, which {stay} open "
        "all the same."
    )
    yield writer.step(
        "integral-done",
        "Every centre has an open facility",
        "A centre goes to its primary facility if that opened, and otherwise to the one that "
        "opened in its leader's pair.",
        f"The halves left over close: {writer.facilities(dropped)}." if dropped.size else "",
        unused if joined.size else "",
        opening=integral.y,
        check=writer.check("whole-covers"),
        clients=writer.centres,
        facilities=writer.run.rounded.open,
    )


def _why_open(writer: PaperStepWriter, facility: int, closed: list[int], leaders: list[int]) -> str:
    name = writer.facility(facility)
    third = "A third LP, whose corners (R) are whole, minimises a last proxy cost (H)."
    if not leaders:
        return f"{third} {name} is in no leader's pair, but opening it lowers H."
    centre = writer.centre(leaders[0])
    if closed:
        kept, other = writer.instance.kept, writer.facility(closed[0])
        taken = f"takes the kept site {name}" if kept[facility] else f"opens {name}"
        left = f"passes over {other}, which is kept open anyway"
        left = left if kept[closed[0]] else f"closes {other}"
        return f"{third} From the pair of {centre} it {taken}, and {left}."
    return f"Each leader's pair opens one facility, and {centre} has only {name}."

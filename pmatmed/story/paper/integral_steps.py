"""The steps of stage 3."""

from collections.abc import Iterator

import numpy as np

from pmatmed.model.wording import counted
from pmatmed.rounding.paper.integral import overlap_case, pair
from pmatmed.story.paper.teller import PaperTeller
from pmatmed.story.step import Step, batches, verb

_OVERLAPS = {
    "mutual": "the two borrow from each other (overlap case i)",
    "borrows": "it borrows from the leader (overlap case ii)",
    "lends": "the leader borrows from it (overlap case ii)",
    "shared": "both borrow the same facility (overlap case iii)",
}


def integral_steps(tell: PaperTeller) -> Iterator[Step]:
    half, integral = tell.run.half, tell.run.integral
    overlap = len(integral.leaders) < len(tell.centres)
    yield tell.step(
        "integral-pairs",
        "Each centre has a pair of facilities",
        "A centre's pair (S) is its primary and its secondary, or just one facility if that is "
        "fully open. Its half-integral distance (Ĉ) is the average of the two trips.",
        "Some pairs overlap, so one facility cannot simply be opened for each."
        if overlap
        else "Here no two pairs overlap.",
        check=tell.check("prepaid"),
        clients=tell.centres,
        facilities=np.flatnonzero(half.y),
    )
    for leaders in batches(integral.leaders):
        led = np.flatnonzero(np.isin(integral.leader_of, leaders))
        title = f"{len(leaders)} more centres become leaders"
        followers = counted(len(led) - len(leaders), "follower")
        text = f"They are {tell.clients(tell.centres[leaders])}, with {followers}."
        if len(leaders) == 1:
            title, text = (
                f"{tell.centre(leaders[0])} becomes a leader",
                _lead(tell, leaders[0], led.tolist()),
            )
        yield tell.step(
            "integral-pick",
            title,
            text,
            check=tell.check("leader-order", tell.centres[np.setdiff1d(led, leaders)])
            or tell.check("leader-term", tell.centres[led]),
            centres=leaders,
            clients=tell.centres[led],
            facilities=np.concatenate([pair(half, leader) for leader in leaders]),
        )
    yield from _openings(tell)


def _lead(tell: PaperTeller, leader: int, led: list[int]) -> str:
    half = tell.run.half
    followers = [
        f"{tell.centre(other)} follows it, since their pairs meet: "
        f"{_OVERLAPS[overlap_case(half, leader, other)]}."
        for other in led
        if other != leader
    ]
    own = pair(half, leader)
    promise = f"{tell.facility(own[0])}, which it uses alone, will open."
    if len(own) == 2:
        fate = "be chosen for it" if tell.instance.kept[own].any() else "open"
        promise = f"Exactly one of its pair, {tell.facilities(own)}, will {fate}."
    elif followers:
        promise = f"Its one facility, {tell.facility(own[0])}, will open."
    opening = (
        f"Of the centres left, {tell.centre(leader)} has the smallest half-integral distance, "
        f"Ĉ = {tell.length(tell.run.integral.half_distance[leader])}."
    )
    return " ".join([opening, promise, *followers[:3]])


def _openings(tell: PaperTeller) -> Iterator[Step]:
    half, integral, kept = tell.run.half, tell.run.integral, tell.instance.kept
    leader_with = {int(i): int(leader) for leader in integral.leaders for i in pair(half, leader)}
    chosen = integral.served_by[integral.leaders]
    opening = half.y
    for facilities in batches([*chosen, *np.setdiff1d(np.flatnonzero(integral.y), chosen)]):
        leaders = [leader_with[facility] for facility in facilities if facility in leader_with]
        decided = [*facilities, *(int(i) for leader in leaders for i in pair(half, leader))]
        opening = opening.copy()
        opening[decided] = integral.y[decided]
        served = tell.centres[np.isin(integral.served_by, facilities)]
        title = f"{len(facilities)} more facilities open"
        text = f"They are {tell.facilities(facilities)}."
        if len(facilities) == 1:
            title = (
                f"{tell.facility(facilities[0])} {'is chosen' if kept[facilities[0]] else 'opens'}"
            )
            text = _why_open(
                tell, facilities[0], [i for i in decided if i != facilities[0]], leaders
            )
        about = np.flatnonzero(np.isin(tell.run.filtering.centre_of, served))
        yield tell.step(
            "integral-open",
            title,
            text,
            f"The {verb(len(served), 'centre', 'centres')} {tell.clients(served)} will go there."
            * bool(len(served)),
            opening=opening,
            check=tell.check("centre-served", about) or tell.check("whole-min"),
            centres=leaders,
            clients=served,
            facilities=decided,
        )
    dropped = np.flatnonzero((opening != integral.y) & ~kept)
    joined = np.flatnonzero(kept & (integral.y == 0))
    yield tell.step(
        "integral-done",
        "Every centre has an open facility",
        "A centre goes to its primary facility if that opened, and otherwise to the one that "
        "opened in its leader's pair.",
        f"The halves left over close: {tell.facilities(dropped)}." * bool(dropped.size),
        f"No centre was sent to the kept {verb(len(joined), 'site', 'sites')} "
        f"{tell.facilities(joined)}, which {verb(len(joined), 'stays', 'stay')} open all the same."
        * bool(joined.size),
        opening=integral.y,
        check=tell.check("whole-covers"),
        clients=tell.centres,
        facilities=tell.run.rounded.open,
    )


def _why_open(tell: PaperTeller, facility: int, closed: list[int], leaders: list[int]) -> str:
    name = tell.facility(facility)
    third = "A third LP, whose corners (R) are whole, minimises a last proxy cost (H)."
    if not leaders:
        return f"{third} {name} is in no leader's pair, but opening it lowers H."
    if closed:
        kept, other = tell.instance.kept, tell.facility(closed[0])
        taken = f"takes the kept site {name}" if kept[facility] else f"opens {name}"
        left = f"passes over {other}, which is kept open anyway"
        left = left if kept[closed[0]] else f"closes {other}"
        return f"{third} From the pair of {tell.centre(leaders[0])} it {taken}, and {left}."
    return f"Each leader's pair opens one facility, and {tell.centre(leaders[0])} has only {name}."

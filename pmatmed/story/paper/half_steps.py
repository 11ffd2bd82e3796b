"""The steps of the half-integral solution."""

from collections.abc import Iterator

import numpy as np

from pmatmed.model.wording import counted
from pmatmed.story.paper.teller import PaperTeller
from pmatmed.story.step import Step, Surprise, batches, verb


def half_steps(tell: PaperTeller) -> Iterator[Step]:
    half, any_kept = tell.run.half, bool(tell.instance.kept.any())
    halves, wholes = np.flatnonzero(half.y == 0.5), np.flatnonzero(half.y == 1)
    found = [
        f"{words} {tell.facilities(facilities)}"
        for words, facilities in (("all of", wholes), ("half of", halves))
        if facilities.size
    ]
    yield tell.step(
        "half-vertex",
        "A second LP leaves only halves and wholes",
        "Keep at least ½ in each core, at most 1 in each G, and exactly 1 in each self-sufficient "
        "centre's B. With the matroid's limits, every corner of that region (Q) is half-integral.",
        f"The corner of least proxy cost (T) {'takes' if any_kept else 'opens'} "
        f"{', and '.join(found)}.",
        "Kept sites are already paid for and counted, so here they are free to use." * any_kept,
        opening=half.y,
        surprises=[*_needless_change(tell)],
        check=tell.check("proxy-min"),
        clients=tell.centres,
        facilities=np.flatnonzero(half.y),
    )
    borrows = half.lender != np.arange(len(tell.centres))
    for facilities in batches(np.union1d(halves, half.secondary[borrows]).tolist()):
        users = np.flatnonzero(
            np.isin(half.primary, facilities) | np.isin(half.secondary, facilities)
        )
        borrowers = users[borrows[users] & np.isin(half.secondary[users], facilities)]
        title = f"{len(facilities)} more facilities are half open or lent"
        text = (
            f"They are {tell.facilities(facilities)}, with {counted(len(borrowers), 'borrower')}."
        )
        if len(facilities) == 1:
            title, text = _facility(tell, facilities[0], users.tolist(), borrowers.tolist())
        check = tell.check("lender", tell.centres[borrowers]) or tell.check(
            "secondary-ball", tell.centres[users]
        )
        yield tell.step(
            "half-facility",
            title,
            text,
            check=check,
            centres=users,
            clients=tell.centres[[*users, *half.lender[users]]],
            facilities=[*facilities, *half.primary[users], *half.secondary[users]],
        )
    split = int((half.primary != half.secondary).sum())
    how = "Here every centre has a whole facility to itself, so there is nothing left to round."
    if split:
        how = (
            f"Here {counted(split, 'centre')} {verb(split, 'uses', 'use')} two halves, and "
            f"{int(borrows.sum())} of those {verb(int(borrows.sum()), 'borrows', 'borrow')} one."
        )
    yield tell.step(
        "half-done",
        "Every centre has one whole or two halves",
        "A centre's nearest open facility is its primary (i₁). If that is only half open, a "
        "secondary (i₂) gives the other half.",
        how,
        check=tell.check("proxy-covers"),
        clients=tell.centres,
        facilities=np.flatnonzero(half.y),
    )


def _needless_change(tell: PaperTeller) -> Iterator[Surprise]:
    y = tell.run.lp.y
    moved = np.flatnonzero(np.maximum(tell.run.half.y, tell.instance.kept) != y)
    if moved.size and not (y % 1).any():
        yield Surprise(
            "The LP was already whole. Why change it?",
            "The rounding never checks for that. This step sees only the centres, and for them "
            f"alone it does no harm to change {tell.facilities(moved)}. Other clients may lose.",
        )


def _facility(
    tell: PaperTeller, facility: int, users: list[int], borrowers: list[int]
) -> tuple[str, str]:
    half, name = tell.run.half, tell.facility(facility)
    owner = next(user for user in users if user not in borrowers)
    primary = half.primary[owner] == facility
    distance = tell.length(tell.distance(tell.centres[owner], facility))
    role = "primary facility (i₁)" if primary else "secondary facility (i₂)"
    sentences = [f"{name} is the {role} of {tell.centre(owner)}, at distance {distance}."]
    if half.y[facility] < 1:
        other = tell.facility(half.secondary[owner] if primary else half.primary[owner])
        source = (
            "its own G"
            if half.lender[owner] == owner
            else f"its nearest centre, {tell.centre(half.lender[owner])}"
        )
        sentences.append(
            f"The other half that {tell.centre(owner)} needs is {other}, from {source}."
        )
    if borrowers:
        count = len(borrowers)
        sentences.append(
            f"{tell.clients(tell.centres[borrowers])} {verb(count, 'has', 'have')} only half a "
            f"facility, and {verb(count, 'borrows', 'borrow')} this one, because "
            f"{tell.centre(owner)} is the nearest other centre (σ)."
        )
    else:
        sentences.append(f"No one borrows {name}.")
    state = "is half open" if half.y[facility] < 1 else "is open, and lends a half"
    if half.y[facility] < 1 and tell.instance.kept[facility]:
        state = "is kept, and counts as a half"
        sentences.append("It is drawn full because it stays open, but the proof counts on half.")
    return f"{name} {state}", " ".join(sentences)

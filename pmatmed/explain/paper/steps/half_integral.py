"""The steps of the half-integral solution."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.step import Step, Surprise, batches, verb
from pmatmed.model.wording import counted


def half_steps(writer: PaperStepWriter) -> Iterator[Step]:
    half, any_kept = writer.run.half, bool(writer.instance.kept.any())
    halves, wholes = np.flatnonzero(half.y == 0.5), np.flatnonzero(half.y == 1)
    found = writer.lists(("all of", wholes), ("half of", halves))
    kept = "Kept sites are already paid for and counted, so here they are free to use."
    yield writer.step(
        "half-vertex",
        "A second LP leaves only halves and wholes",
        "Keep at least ½ in each core, at most 1 in each G, and exactly 1 in each self-sufficient "
        "centre's B. With the matroid's limits, every corner of that region (Q) is half-integral.",
        f"The corner of least proxy cost (T) {'takes' if any_kept else 'opens'} {found}.",
        kept if any_kept else "",
        opening=half.y,
        surprises=[*_needless_change(writer)],
        check=writer.check("proxy-min"),
        clients=writer.centres,
        facilities=np.flatnonzero(half.y),
    )
    borrows = half.lender != np.arange(len(writer.centres))
    for facilities in batches(np.union1d(halves, half.secondary[borrows]).tolist()):
        users = np.flatnonzero(
            np.isin(half.primary, facilities) | np.isin(half.secondary, facilities)
        )
        borrowers = users[borrows[users] & np.isin(half.secondary[users], facilities)]
        title = f"{len(facilities)} more facilities are half open or lent"
        names = writer.facilities(facilities)
        text = f"They are {names}, with {counted(len(borrowers), 'borrower')}."
        if len(facilities) == 1:
            title, text = _facility(writer, facilities[0], users.tolist(), borrowers.tolist())
        check = writer.check("lender", writer.centres[borrowers])
        yield writer.step(
            "half-facility",
            title,
            text,
            check=check or writer.check("secondary-ball", writer.centres[users]),
            centres=users,
            clients=writer.centres[[*users, *half.lender[users]]],
            facilities=[*facilities, *half.primary[users], *half.secondary[users]],
        )
    split = int((half.primary != half.secondary).sum())
    how = "Here every centre has a whole facility to itself, so there is nothing left to round."
    if split:
        how = (
            f"Here {counted(split, 'centre')} {verb(split, 'uses', 'use')} two halves, and "
            f"{int(borrows.sum())} of those {verb(int(borrows.sum()), 'borrows', 'borrow')} one."
        )
    yield writer.step(
        "half-done",
        "Every centre has one whole or two halves",
        "A centre's nearest open facility is its primary (i₁). If that is only half open, a "
        "secondary (i₂) gives the other half.",
        how,
        check=writer.check("proxy-covers"),
        clients=writer.centres,
        facilities=np.flatnonzero(half.y),
    )


def _needless_change(writer: PaperStepWriter) -> Iterator[Surprise]:
    y = writer.run.lp.y
    moved = np.flatnonzero(np.maximum(writer.run.half.y, writer.instance.kept) != y)
    if moved.size and not (y % 1).any():
        yield Surprise(
            "The LP was already whole. Why change it?",
            "The rounding never checks for that. This step sees only the centres, and for them "
            f"alone it does no harm to change {writer.facilities(moved)}. Other clients may lose.",
        )


def _facility(
    writer: PaperStepWriter, facility: int, users: list[int], borrowers: list[int]
) -> tuple[str, str]:
    half, name = writer.run.half, writer.facility(facility)
    owner = next(user for user in users if user not in borrowers)
    primary = half.primary[owner] == facility
    distance = writer.length(writer.distance(writer.centres[owner], facility))
    role = "primary facility (i₁)" if primary else "secondary facility (i₂)"
    sentences = [f"{name} is the {role} of {writer.centre(owner)}, at distance {distance}."]
    if half.y[facility] < 1:
        other = writer.facility(half.secondary[owner] if primary else half.primary[owner])
        lender, centre = half.lender[owner], writer.centre(owner)
        source = "its own G" if lender == owner else f"its nearest centre, {writer.centre(lender)}"
        sentences.append(f"The other half that {centre} needs is {other}, from {source}.")
    if borrowers:
        count = len(borrowers)
        sentences.append(
            f"{writer.clients(writer.centres[borrowers])} {verb(count, 'has', 'have')} only half a "
            f"facility, and {verb(count, 'borrows', 'borrow')} this one, because "
            f"{writer.centre(owner)} is the nearest other centre (σ)."
        )
    else:
        sentences.append(f"No one borrows {name}.")
    state = "is half open" if half.y[facility] < 1 else "is open, and lends a half"
    if half.y[facility] < 1 and writer.instance.kept[facility]:
        state = "is kept, and counts as a half"
        sentences.append("It is drawn full because it stays open, but the proof counts on half.")
    return f"{name} {state}", " ".join(sentences)

"""The table of what T or H charges each facility."""

import numpy as np

from pmatmed.explain.paper.inside.charges import terms as words
from pmatmed.explain.paper.inside.polytopes import Region
from pmatmed.explain.paper.inside.walk.wording import SET_NAMES
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.model.arrays import Indices
from pmatmed.player.inside import Charge, Charges

_MOST_ROWS = 120


def charges(writer: PaperStepWriter, region: Region) -> Charges:
    groups = _groups(writer, region)
    count = sum(len(members) for _, members in groups)
    if count > _MOST_ROWS:
        groups = _shortened(groups, region)
    facilities = [i for _, members in groups for i in members.tolist()]
    of_region = words.half_terms if region.name == "Q" else words.whole_terms
    terms = dict(zip(facilities, of_region(writer, facilities), strict=True))
    totals = {facility: words.total(own) for facility, own in terms.items()}
    largest = max((abs(total) for total in totals.values() if np.isfinite(total)), default=0) or 1
    columns = [c for c in range(3) if any(own[c] for own in terms.values())]

    inner: dict[int, list[str]] = {}
    for of_centre in (s for s in region.sets if s.kind in ("core", "unit")):
        for facility in terms.keys() & of_centre.members.tolist():
            inner.setdefault(facility, []).append(SET_NAMES[of_centre.kind][1])

    def charge(facility: int) -> Charge:
        return {
            "facility": facility,
            "sets": ", ".join(inner.get(facility, ())),
            "terms": [
                [(entry.working, words.signed(entry.amount)) for entry in terms[facility][column]]
                for column in columns
            ],
            "total": words.signed(totals[facility]),
            "share": round(float(np.clip(totals[facility] / largest, -1, 1)), 3),
            "opening": float(region.cheapest[facility]),
        }

    shortened = (
        f"Of the {count:,} facilities that may open, {len(facilities)} are listed: those that "
        "do, and their cheapest rivals. "
    )
    demand = (
        "Only the centres' trips count here, each with the demand of its whole cluster. Figures "
        "are rounded."
    )
    detours = (
        " A follower whose own facility is outside the pair goes by way of its lender. If its own "
        "opens too, that detour is saved."
    )
    followers = region.name == "R" and 2 in columns
    return {
        "columns": [words.COLUMNS[region.name][column] for column in columns],
        "groups": [
            {"name": n, "charges": [*map(charge, members.tolist())]} for n, members in groups
        ],
        "text": words.TEXTS[region.name],
        "outcome": words.outcome(writer, region),
        "note": shortened * (count > len(facilities)) + demand + detours * followers,
    }


def _groups(writer: PaperStepWriter, region: Region) -> list[tuple[str, Indices]]:
    """The facilities that may open: by centre, with those that are split first, then any others."""
    outermost = [s for s in region.sets if s.kind in ("guarded", "pair")]
    outermost.sort(
        key=lambda s: (not (region.start[s.members] % 1).any(), writer.centres[s.position])
    )
    groups = [(writer.centre(s.position), s.members) for s in outermost]
    spare = np.setdiff1d(np.flatnonzero(region.start), np.concatenate([m for _, m in groups]))
    return groups + [("In no pair", spare)] * bool(spare.size)


def _shortened(groups: list[tuple[str, Indices]], region: Region) -> list[tuple[str, Indices]]:
    each = max(3, _MOST_ROWS // len(groups))
    return [
        (name, members[np.lexsort((region.cost[members], -region.cheapest[members]))[:each]])
        for name, members in groups[: _MOST_ROWS // each]
    ]

"""The table of what T or H charges each facility."""

import numpy as np

from pmatmed.explain.paper.inside.charges import terms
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
    terms_of = terms.half_terms if region.name == "Q" else terms.whole_terms
    rows = dict(zip(facilities, terms_of(writer, facilities), strict=True))
    totals = {facility: terms.total(row) for facility, row in rows.items()}
    largest = max((abs(total) for total in totals.values() if np.isfinite(total)), default=0) or 1
    columns = [c for c in range(3) if any(row[c] for row in rows.values())]

    inner: dict[int, list[str]] = {}
    for of_centre in (s for s in region.sets if s.kind in ("core", "unit")):
        for facility in rows.keys() & of_centre.members.tolist():
            inner.setdefault(facility, []).append(SET_NAMES[of_centre.kind][1])

    def charge(facility: int) -> Charge:
        return {
            "facility": facility,
            "sets": ", ".join(inner.get(facility, ())),
            "terms": [
                [(entry.working, terms.signed(entry.amount)) for entry in rows[facility][column]]
                for column in columns
            ],
            "total": terms.signed(totals[facility]),
            "share": round(float(np.clip(totals[facility] / largest, -1, 1)), 3),
            "opening": float(region.cheapest[facility]),
        }

    note = (
        "Only the centres' trips count here, each with the demand of its whole cluster. Figures "
        "are rounded."
    )
    if count > len(facilities):
        note = (
            f"Of the {count:,} facilities that may open, {len(facilities)} are listed: those that "
            f"do, and their cheapest rivals. {note}"
        )
    if region.name == "R" and 2 in columns:
        note += (
            " A follower whose own facility is outside the pair goes by way of its lender. If its "
            "own opens too, that detour is saved."
        )
    return {
        "columns": [terms.COLUMNS[region.name][column] for column in columns],
        "groups": [
            {"name": n, "charges": [*map(charge, members.tolist())]} for n, members in groups
        ],
        "text": terms.TEXTS[region.name],
        "outcome": terms.outcome(writer, region),
        "note": note,
    }


def _groups(writer: PaperStepWriter, region: Region) -> list[tuple[str, Indices]]:
    """The facilities that may open, grouped by centre. Groups with a fractional one come first."""
    outermost = [s for s in region.sets if s.kind in ("guarded", "pair")]
    outermost.sort(
        key=lambda s: (not (region.start[s.members] % 1).any(), writer.centres[s.position])
    )
    groups = [(writer.centre(s.position), s.members) for s in outermost]
    spare = np.setdiff1d(np.flatnonzero(region.start), np.concatenate([m for _, m in groups]))
    return [*groups, ("In no pair", spare)] if spare.size else groups


def _shortened(groups: list[tuple[str, Indices]], region: Region) -> list[tuple[str, Indices]]:
    """Cut the groups to `_MOST_ROWS` in all, keeping the open facilities, then the cheapest."""
    each = max(3, _MOST_ROWS // len(groups))
    return [
        (name, members[np.lexsort((region.cost[members], -region.cheapest[members]))[:each]])
        for name, members in groups[: _MOST_ROWS // each]
    ]

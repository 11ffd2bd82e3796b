"""A lesson's questions about the links of the radius bound."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.questions import Option, Question
from pmatmed.explain.steps.signs import Sign, hop, on_client, trip
from pmatmed.explain.steps.step import Step
from pmatmed.rounding.paper.proof.radius import radius_bounds
from pmatmed.rounding.paper.record import PaperRun


class _Subject(NamedTuple):
    """The client that a question is about, and the proof's bounds as multiples of its radius."""

    writer: PaperStepWriter
    client: int
    centre: int
    position: int
    factor: dict[str, int]


def _subject(run: PaperRun) -> _Subject | None:
    """Of the clients whose centre borrows, the one with the longest route for its radius."""
    filtering, radii = run.filtering, run.instance.radii
    own = filtering.cluster_of
    fits = (run.half.lender[own] != own) & (filtering.hop > 0) & (radii > 0) & np.isfinite(radii)
    # The other variants bound ρ differently.
    if run.variant.name not in ("radius", "cost") or not run.guarantee or not fits.any():
        return None
    onward = run.instance.space.pairs(filtering.centres, run.integral.served_by)
    clients = np.flatnonzero(fits)
    client = int(clients[((filtering.hop + onward[own])[clients] / radii[clients]).argmax()])
    factor = {key: int(bound.factor) for key, bound in radius_bounds(run.variant).items()}
    return _Subject(
        PaperStepWriter(run), client, int(filtering.centre_of[client]), int(own[client]), factor
    )


def _radii(factor: int) -> str:
    return "r" if factor == 1 else f"{factor}r"


def _options(
    centre: int, right: int, working: str, faults: Mapping[int, str], signs: Sequence[Sign]
) -> list[Option]:
    """Offer the `right` multiple of r and the wrong ones, each of which `faults` explains."""
    total = f"{working} = {_radii(right)}"
    options = []
    for factor in sorted({right, *faults}):
        feedback = f"{faults.get(factor, '')} The allowances add up: {total}.".strip()
        verdict = on_client(centre, total if factor == right else f"{total}, not {_radii(factor)}")
        options.append(Option(_radii(factor), factor == right, feedback, signs=[*signs, verdict]))
    return options


def _unit_bound(run: PaperRun, _: Step) -> Question | None:
    if not (found := _subject(run)):
        return None
    writer, client, centre, _position, factor = found
    first, radius = _radii(factor["hop"]), run.instance.radii[client]
    farthest = run.lp.x.facility[run.lp.x.of(client)][-1]
    given = [hop(centre, client, f"≤ {first}"), on_client(client, "a whole unit within r", radius)]
    faults = {
        1: "That is how far the client looks, not its centre.",
        factor["hop"]: "That only gets the centre as far as the client.",
        2 * factor["hop"]: "That is more than it needs: the second step is only r.",
    }
    return Question(
        f"{writer.client(client)} finds a whole unit of the LP within r. How far, at most, must "
        f"its centre {writer.client(centre)} look to find one?",
        None,
        _options(
            centre, factor["rho"], f"{first} + r", faults, [given[0], trip(client, farthest, "≤ r")]
        ),
        given,
    )


def _lender_bound(run: PaperRun, _: Step) -> Question | None:
    if not (found := _subject(run)):
        return None
    writer, _client, centre, position, _factor = found
    foreign = run.balls[position].foreign
    owner = next((sets.centre for sets in run.balls if foreign in sets.cell), None)
    if foreign is None or owner is None:
        return None
    name, other, site = writer.client(centre), writer.client(owner), writer.facility(foreign)
    reason = (
        f"{site} is no farther from {other} than from {name}, or it would be in the other cell."
    )
    rows = (
        ("γ", f"That only gets as far as {site}. "),
        ("2γ", ""),
        ("3γ", "That is more than it needs. "),
    )
    sides = [trip(centre, foreign, "γ"), trip(owner, foreign, "≤ γ")]
    return Question(
        f"{site} is γ from {name}, but lies in the cell of {other}. How far apart are {name} and "
        f"{other}, at most?",
        None,
        [
            Option(
                label,
                not fault,
                f"{fault}{reason} So they are within γ + γ.",
                signs=[*sides, hop(centre, owner, f"≤ 2γ, not {label}" if fault else "≤ 2γ")],
            )
            for label, fault in rows
        ],
        [sides[0], trip(owner, foreign), hop(centre, owner, "?")],
    )


def _borrowing_bound(run: PaperRun, _: Step) -> Question | None:
    if not (found := _subject(run)):
        return None
    writer, _client, centre, position, factor = found
    lender, site = writer.centres[run.half.lender[position]], run.half.secondary[position]
    rho = factor["rho"]
    faults = {
        rho: "That bounds γ, the way to the nearest foreign facility, which may be closed.",
        4 * rho: "That is more than it needs: the lender's facility is within γ of the lender.",
        2 * rho: "That only gets it as far as the lender.",
    }
    signs = [
        hop(centre, lender, f"2γ ≤ {_radii(2 * rho)}"),
        trip(lender, site, f"γ ≤ {_radii(rho)}"),
    ]
    return Question(
        f"{writer.client(centre)} borrows {writer.facility(site)} from {writer.client(lender)}. "
        "How far is that, at most?",
        None,
        _options(centre, factor["secondary"], f"{_radii(2 * rho)} + {_radii(rho)}", faults, signs),
        [hop(centre, lender, "≤ 2γ"), trip(lender, site, "≤ γ")],
    )


def _following_bound(run: PaperRun, _: Step) -> Question | None:
    if not (found := _subject(run)):
        return None
    writer, _client, centre, position, factor = found
    leader, half = int(run.integral.leader_of[position]), run.half
    shared, opened = half.secondary[position], run.integral.served_by[position]
    if leader == position or shared != half.secondary[leader] or opened != half.primary[leader]:
        return None
    if shared == opened:  # The leader has one whole facility, so there is no pair to cross.
        return None
    near, far, closed = factor["primary"], factor["secondary"], writer.facility(shared)
    both = f"{_radii(near)} + {_radii(far)}"
    faults = {
        near + far: f"That is the leader's pair alone. First it must get to {closed}.",
        3 * far: "That takes both trips for long ones. One of the two is short.",
        2 * far: "That leaves out the shorter of the two trips.",
    }
    legs = [trip(centre, shared, f"≤ {_radii(far)}"), trip(writer.centres[leader], opened)]
    return Question(
        f"{writer.client(centre)} goes to {closed}, finds it closed, and crosses "
        f"the pair of {writer.centre(leader)} to {writer.facility(opened)}. How far, at most, in "
        "all?",
        None,
        _options(
            centre,
            factor["centre-served"],
            f"{_radii(far)} + {both}",
            faults,
            [*legs, trip(writer.centres[leader], shared, f"both trips ≤ {both}")],
        ),
        [*legs, trip(writer.centres[leader], shared, "the leader's two trips")],
    )


QUESTIONS = {
    "unit-bound": _unit_bound,
    "lender-bound": _lender_bound,
    "borrowing-bound": _borrowing_bound,
    "following-bound": _following_bound,
}

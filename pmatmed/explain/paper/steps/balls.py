"""The steps that build each centre's F, F', G and B."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.steps.step import Step, batches
from pmatmed.model.arrays import Indices
from pmatmed.model.wording import amount, counted
from pmatmed.rounding.paper.balls import Balls

# For each set: the kind of step, the field of `Balls`, the check, and the words for many at once.
_SETS = (
    ("balls-cell", "cell", "disjoint", "cells (F)", "Each facility belongs to its nearest centre."),
    ("balls-core", "core", "core-half", "cores (F′)", "A core is the part of a cell within λ."),
    ("balls-guarded", "guarded", "gamma", "guarded sets (G)", "G is the part of a cell within γ."),
    ("balls-unit", "unit_ball", "rho", "unit balls (B)", "B reaches out to one whole facility."),
)


def ball_steps(writer: PaperStepWriter) -> Iterator[Step]:
    balls, filtering = writer.run.balls, writer.run.filtering
    for positions in batches(range(len(balls)), groups=1):
        chosen, centres = [balls[position] for position in positions], writer.centres[positions]
        single = len(chosen) == 1
        one_ball = single and filtering.large[centres[0]]  # its F′, G and B are one set
        for kind, name, key, plural, rule in _SETS[-1:] if one_ball else _SETS:
            members = np.concatenate([getattr(sets, name) for sets in chosen])
            title = f"The other {len(chosen)} centres' {plural}"
            text = f"{rule} Together these hold {counted(len(members), 'facility')}."
            if single:
                title, text = (_large if one_ball else _DESCRIBE[name])(writer, chosen[0])
            elif name == "unit_ball":
                sufficient = sum(sets.self_sufficient for sets in chosen)
                text += (
                    f" Of these centres {sufficient} are self-sufficient (C_s), and "
                    f"{len(chosen) - sufficient} may borrow (C_b)."
                )
            about = centres
            if name == "unit_ball":
                about = np.concatenate([filtering.clusters[position] for position in positions])
            yield writer.step(
                kind,
                title,
                text,
                check=writer.check(key, about),
                centres=positions,
                clients=centres,
                facilities=members,
            )


def _holds(writer: PaperStepWriter, facilities: Indices) -> str:
    if not facilities.size:
        return "It holds no facility."
    total = amount(writer.run.lp.y[facilities].sum())
    return f"It holds {writer.facilities(facilities)}, where the LP opens {total} in all."


def _cell(writer: PaperStepWriter, sets: Balls) -> tuple[str, str]:
    name = writer.client(sets.centre)
    rivals = "tiny centre" if writer.run.variant.name == "tight" else "centre"
    return (
        f"The cell of {name} (F)",
        f"The facilities nearer to {name} than to any other {rivals} form its cell: "
        f"{writer.facilities(sets.cell)}. Cells share no facility, so each centre can be given "
        "limits of its own.",
    )


def _core(writer: PaperStepWriter, sets: Balls) -> tuple[str, str]:
    name, cover = writer.client(sets.centre), writer.run.filtering.cover_radius[sets.centre]
    radius = f"its cover radius, λ = {writer.length(cover)}"
    if sets.reach < cover:
        radius = f"its reach, {writer.length(sets.reach)}"
    return (
        f"The core of {name} (F′)",
        f"The core is the part of the cell within {radius}. {_holds(writer, sets.core)} "
        f"The rounding will keep at least half a facility open here, close to {name}.",
    )


def _guarded(writer: PaperStepWriter, sets: Balls) -> tuple[str, str]:
    name = writer.client(sets.centre)
    reason = f"No facility lies outside the cell of {name}"
    if len(sets.cell) < len(writer.instance.facilities):
        reason = f"{name} has no route to any facility outside its cell"
    reason += ", so γ is infinite and G is the whole cell."
    if sets.foreign is not None:
        reason = (
            f"The nearest facility outside the cell is {writer.facility(sets.foreign)}, at "
            f"γ = {writer.length(sets.foreign_distance)}. G is the part of the cell within that "
            f"distance: what {name} prefers to anything foreign."
        )
    if sets.reach < sets.foreign_distance:
        reason += f" This variant cuts it to {writer.length(sets.reach)}."
    return f"The guarded set of {name} (G)", f"{reason} {_holds(writer, sets.guarded)}"


def _unit_ball(writer: PaperStepWriter, sets: Balls) -> tuple[str, str]:
    name = writer.client(sets.centre)
    reach = writer.length(sets.unit_radius)
    gathers = f"{name} must look as far as ρ = {reach} to gather a whole facility"
    if sets.self_sufficient:
        return (
            f"{name} is self-sufficient (C_s)",
            f"{gathers}, and finds all of it inside its own G. So the rounding must keep exactly "
            f"one facility's worth in this unit ball (B): {writer.facilities(sets.unit_ball)}.",
        )
    return (
        f"{name} may borrow (C_b)",
        f"{gathers}, and its own G holds only {amount(writer.run.lp.y[sets.guarded].sum())}. It "
        "already leans on a neighbour, so it keeps only half a facility, and may borrow "
        "the other half.",
    )


def _large(writer: PaperStepWriter, sets: Balls) -> tuple[str, str]:
    name = writer.client(sets.centre)
    return (
        f"{name} is large, and self-sufficient (C_s)",
        f"A large centre has one set for F′, G and B: the ball of radius ρ = "
        f"{writer.length(sets.unit_radius)} in which it gathers a whole facility. "
        f"{_holds(writer, sets.unit_ball)} No other centre's G reaches it.",
    )


_DESCRIBE = {"cell": _cell, "core": _core, "guarded": _guarded, "unit_ball": _unit_ball}

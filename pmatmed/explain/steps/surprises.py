"""What a first look takes for a mistake in the rounded solution, with the reason for each."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.steps.step import StepWriter, Surprise, verb
from pmatmed.model.tolerances import within
from pmatmed.model.wording import counted, figure

_NOISE = 1e-6


def surprises(writer: StepWriter, attended: str) -> Iterator[Surprise]:
    """`attended` names the few clients whom this rounding promises a facility."""
    found = (_spoilt(writer, attended), _cheaper(writer), _sparing(writer, attended))
    return filter(None, found)


def _cheaper(writer: StepWriter) -> Surprise | None:
    run = writer.run
    late = int((run.rounded.beyond & ~run.rounded.stranded).sum())
    if not late or run.cost_factor(run.rounded) >= 1 - _NOISE:
        return None
    return Surprise(
        "How can it cost less than the LP?",
        "The LP value is a floor only for plans that keep every radius. This one stretches "
        f"{counted(late, 'radius', 'radii')}, which the LP may not do.",
    )


def _sparing(writer: StepWriter, attended: str) -> Surprise | None:
    rounded, oracle = writer.run.rounded, writer.instance.oracle
    late = np.flatnonzero(rounded.beyond & ~rounded.stranded)
    if not late.size or len(rounded.open) >= (rank := oracle.full_rank):
        return None
    worst = late[rounded.dilation[late].argmax()]
    spare = np.flatnonzero(oracle.exchanges(rounded.open.tolist())[0])
    distances = writer.instance.space.block(np.array([worst]), spare)[0]
    remedy = (
        f"No facility that the limits still allow is within the radius of {writer.client(worst)}."
    )
    if within(distances, writer.instance.radii[worst]).any():
        nearest = writer.facility(spare[distances.argmin()])
        remedy = (
            f"The site {nearest} could still open for the client {writer.client(worst)}, but no "
            "step looks for that."
        )
    return Surprise(
        f"Why open only {len(rounded.open):,} of {rank:,}, with "
        f"{verb(len(late), 'a client', 'clients')} too far away?",
        f"The limit is a ceiling, not a target. The rounding provides for its {attended}, and "
        f"owes a client only a multiple of its radius. {remedy}",
    )


def _spoilt(writer: StepWriter, attended: str) -> Surprise | None:
    run, rounded = writer.run, writer.run.rounded
    dearer = run.cost_factor(rounded) > 1 + _NOISE
    if (run.lp.y % 1).any() or not (dearer or rounded.beyond.any()):
        return None
    closed = np.setdiff1d(np.flatnonzero(run.lp.y), rounded.open)
    harm = "costs more" if dearer else "breaks a radius"
    return Surprise(
        "The LP was already whole. Why is this worse?",
        f"The LP's solution was a real plan, at {figure(run.lp.value, 5)}, but the rounding never "
        f"checks for that. It starts afresh from its {attended} alone, "
        + f"closes {writer.facilities(closed)}, " * bool(closed.size)
        + f"and so {harm}. It is built to bound the worst case.",
    )

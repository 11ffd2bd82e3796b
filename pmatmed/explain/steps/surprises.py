"""Features of a rounded solution that look like mistakes, each with its explanation."""

from collections.abc import Iterator

import numpy as np

from pmatmed.explain.steps.step import StepWriter, Surprise, verb
from pmatmed.model.tolerances import within
from pmatmed.model.wording import counted

_NOISE = 1e-6


def surprises(writer: StepWriter, centres: str) -> Iterator[Surprise]:
    """`centres` is the rounding's word for them, such as "anchors"."""
    found = (
        _worse_than_integral_lp(writer, centres),
        _cheaper_than_lp(writer),
        _unused_capacity(writer, centres),
    )
    return filter(None, found)


def _cheaper_than_lp(writer: StepWriter) -> Surprise | None:
    run = writer.run
    beyond = int((run.rounded.beyond & ~run.rounded.stranded).sum())
    if not beyond or run.cost_factor(run.rounded) >= 1 - _NOISE:
        return None
    return Surprise(
        "How can it cost less than the LP?",
        "The LP value is a floor only for plans that keep every radius. This one stretches "
        f"{counted(beyond, 'radius', 'radii')}, which the LP may not do.",
    )


def _unused_capacity(writer: StepWriter, centres: str) -> Surprise | None:
    rounded, oracle = writer.run.rounded, writer.instance.oracle
    beyond = np.flatnonzero(rounded.beyond & ~rounded.stranded)
    if not beyond.size or len(rounded.open) >= (rank := oracle.full_rank):
        return None
    worst = beyond[rounded.dilation[beyond].argmax()]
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
        f"{verb(len(beyond), 'a client', 'clients')} too far away?",
        f"The limit is a ceiling, not a target. The rounding provides for its {centres}, and "
        f"owes a client only a multiple of its radius. {remedy}",
    )


def _worse_than_integral_lp(writer: StepWriter, centres: str) -> Surprise | None:
    run, rounded = writer.run, writer.run.rounded
    dearer = run.cost_factor(rounded) > 1 + _NOISE
    if (run.lp.y % 1).any() or not (dearer or rounded.beyond.any()):
        return None
    closed = np.setdiff1d(np.flatnonzero(run.lp.y), rounded.open)
    harm = "costs more" if dearer else "breaks a radius"
    closes = f"closes {writer.facilities(closed)}, " if closed.size else ""
    return Surprise(
        "The LP was already whole. Why is this worse?",
        f"The LP's solution was a real plan, at {writer.cost(run.lp.value)}, but the rounding "
        f"never checks for that. It starts afresh from its {centres} alone, {closes}and so {harm}. "
        "It is built to bound the worst case.",
    )

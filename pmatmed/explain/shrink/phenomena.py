"""Counts the branches that a run of the shrinking circles took, for lessons and the challenge."""

from pmatmed.rounding.shrink.anchors import NONE
from pmatmed.rounding.shrink.record import ShrinkRun

PHENOMENA = {"later_rounds": "More than one round", "displacements": "An anchor that is displaced"}


def count_phenomena(run: ShrinkRun) -> dict[str, int]:
    return {
        "later_rounds": max(0, len(run.rounds) - 2),
        "displacements": sum(tenure.successor != NONE for tenure in run.tenures),
    }

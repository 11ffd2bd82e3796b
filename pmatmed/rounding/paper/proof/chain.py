"""The whole proof for one run, in the order of the stages."""

from pmatmed.rounding.check import Check
from pmatmed.rounding.paper.proof.cost import cost_checks
from pmatmed.rounding.paper.proof.radius import radius_checks
from pmatmed.rounding.paper.proof.structure import structure_checks
from pmatmed.rounding.paper.record import PaperRun

_STAGES = ("lp", "filter", "balls", "half", "integral", "result")


def check_proof(run: PaperRun) -> tuple[Check, ...]:
    """Evaluate every step. Where the distances are not a metric, some may rightly fail."""
    checks = [*structure_checks(run), *cost_checks(run), *radius_checks(run)]
    return tuple(sorted(checks, key=lambda check: _STAGES.index(check.claim.stage)))

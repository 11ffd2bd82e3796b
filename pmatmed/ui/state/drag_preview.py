"""The instance in the middle of a drag. It is solved and shown, but never stored."""

from contextlib import suppress
from dataclasses import dataclass

from pmatmed.errors import PmatmedError
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.state.outcomes import Outcome, solve_for_screen

_SECONDS = 1
"""The time limit is short, because the edit made at the release waits for this solve."""


@dataclass
class DragPreview:
    instance: Instance
    outcome: Outcome | None = None
    """None until the instance is solved, or if solving took too long."""
    depth: int = -1

    def solve(self, variant: Variant, depth: int, projection: Projection) -> None:
        """Solve up to the first outcome. Remedies and the exact solution wait for the release."""
        self.depth = depth
        progress = Progress(_SECONDS)
        with suppress(PmatmedError):
            first = next(solve_for_screen(self.instance, variant, depth, projection, progress))
            self.outcome = first.completed("Let go to see what would help.")


class DiscardWrites(dict[str, str]):
    """Replaces `Session.stored` during a preview, so that no page records it as a best score."""

    def __setitem__(self, key: str, value: str) -> None:
        pass

"""A position that a drag is passing through. It is solved and shown, and nothing keeps it."""

from dataclasses import dataclass

from pmatmed.errors import PmatmedError
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.state.outcomes import Outcome, solve_for_screen

_SECONDS = 1
"""The release waits behind this solve."""


@dataclass
class DragPreview:
    instance: Instance
    outcome: Outcome | None = None
    """None until it is solved, and if that took too long."""
    depth: int = -1

    def solve(self, variant: Variant, depth: int, projection: Projection) -> None:
        """Only to the first picture: remedies and the exact solution wait for the release."""
        self.depth = depth
        try:
            first = next(
                solve_for_screen(
                    self.instance, variant, depth, projection, Progress(_SECONDS), None
                )
            )
        except PmatmedError:
            return
        if first.promise:
            step = first.scene["steps"][0].copy()
            step["text"] = step["text"].replace(first.promise, "Let go to see what would help.")
            first = Outcome(first.scene | {"steps": [step]})
        self.outcome = first


class Unrecorded(dict[str, str]):
    """Stands in for `Session.stored`, so that no page takes a passing position for a result."""

    def __setitem__(self, key: str, value: str) -> None:
        pass

"""What a benchmark's file says. Every node is a client and a site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pmatmed.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Problem:
    description: str
    """For the account: what the file is, and how its distances are found."""
    ids: Sequence[str]
    distances: Callable[[], Floats]
    """Makes the table of all pairs."""
    k: int | None = None
    places: Floats | None = None
    """Where to draw the nodes, east first."""
    degrees: bool = False
    unit: str = ""
    notes: Sequence[str] = ()

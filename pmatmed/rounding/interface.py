"""The interface of a rounding. Each rounding/NAME/algorithm.py exports one as `ROUNDING`."""

from collections.abc import Callable
from typing import NamedTuple

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.rounding.record import Run
from pmatmed.rounding.relaxation import Relaxation
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import Engine
from pmatmed.solver.progress import Progress


class Rounding(NamedTuple):
    round: Callable[[Instance, Variant, Relaxation, Engine, Progress], Run]
    obstacle: Callable[[Variant, Instance, Floats | None], str | None] = lambda *_: None
    """Why a variant does not apply to an instance, or None. It is asked before the LP is solved,
    and again after, with each client's LP distance."""

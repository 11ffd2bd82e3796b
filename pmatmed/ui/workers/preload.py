"""Importing this module loads what jobs need, so that no visitor waits for it."""

import gc
from importlib import import_module

from pmatmed.formats.samples import load_sample
from pmatmed.geo.projection import Projection
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.state.outcomes import solve_for_screen

_MODULES = (
    "pmatmed.solver.reference",
    "pmatmed.ui.state.previews",
    "pmatmed.ui.workers.tasks",
    "pmatmed.ui.importer.reading",
    "pmatmed.rounding.paper.algorithm",
    "pmatmed.rounding.shrink.algorithm",
    "pmatmed.lessons.scene",
    "pyproj",
)
for name in _MODULES:
    import_module(name)
# Forked workers then share these objects' memory, since the collector never writes to them.
gc.freeze()


def warm_up() -> None:
    """Solve once, since libraries load much on first use. Never fork after this."""
    instance = load_sample("own-pair")
    next(solve_for_screen(instance, Variant(), 0, Projection.of(instance), Progress()))

"""Importing this module loads what jobs need, so that no visitor waits for it."""

import gc
from importlib import import_module

_MODULES = (
    "pmatmed.solver.reference",
    "pmatmed.ui.state.outcomes",
    "pmatmed.ui.state.previews",
    "pmatmed.ui.workers.tasks",
    "pmatmed.ui.editors.upload_reading",
    "pmatmed.rounding.paper.algorithm",
    "pmatmed.rounding.shrink.algorithm",
    "pmatmed.lessons.scene",
    "pyproj",
)
for name in _MODULES:
    import_module(name)
# Forked workers then share these objects' memory, since the collector never writes to them.
gc.freeze()

"""The check that the kept sites, which are open in every solution, fit within the matroid."""

from collections.abc import Sequence

import numpy as np

from pmatmed.errors import InputError
from pmatmed.model.fields import shown
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.oracle import Oracle
from pmatmed.model.points import Facility
from pmatmed.model.wording import counted, listed


def check_kept(facilities: Sequence[Facility], oracle: Oracle, kind: str) -> None:
    """Refuse kept sites that a matroid of this `kind` does not allow together."""
    kept = [index for index, facility in enumerate(facilities) if facility.keep]
    if not kept or oracle.is_independent(kept):
        return
    y = np.zeros(len(facilities))
    y[kept] = 1
    broken = min(oracle.violated(y), key=lambda limit: len(limit.members), default=None)
    sites = [i for i in broken.members if y[i]] if broken else kept
    most = oracle.rank(sites) if broken is None or not broken.name else broken.capacity
    if broken and broken.name:
        where = "in all" if broken.name == TOTAL else f"in {shown(broken.name)}"
        rule, cure = f"at most {most:,} may be open {where}", "raise that limit"
    elif kind == "transversal":
        rule, cure = f"each needs its own slot, and only {most:,} can have one", "add a slot"
    elif kind == "graphic":
        rule, cure = "their edges form a cycle", "change the edges"
    else:
        rule, cure = f"the matroid allows only {most:,} of them together", "change the matroid"
    names = listed((shown(facilities[i].id) for i in sites), most=8)
    raise InputError(
        f"{counted(len(sites), 'kept site')} ({names}) cannot stay open: {rule}. "
        f"Keep fewer, or {cure}."
    )

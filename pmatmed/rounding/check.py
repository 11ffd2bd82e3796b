"""One inequality of the proof, with both sides as numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmatmed.model.arrays import Floats, FrozenArrays, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import PROOF


class Claim(NamedTuple):
    """What an inequality says, apart from any numbers."""

    key: str
    stage: str
    """The stage of the walkthrough at which it is shown."""
    source: str
    words: str
    formula: str
    strict: bool = False
    guard: bool = False
    """Whether the algorithm raises an error if this fails. Such a claim holds in every finished
    run, so it is shown at its step but not counted among the checks."""
    costs: bool = False
    """Whether both sides are costs, which under a power are shown as equivalent trips."""


@dataclass(frozen=True, eq=False)
class Check(FrozenArrays):
    """`lefts[t] ≤ rights[t]` for each t. `lhs` and `rhs` are the tightest of those pairs."""

    claim: Claim
    lefts: Floats
    rights: Floats
    clients: Indices | None
    """The client that each pair is about, if the claim is made for each client or centre."""
    tightest: int
    holds: bool

    @property
    def name(self) -> str:
        return f"{self.claim.source}: {self.claim.words}"

    @property
    def lhs(self) -> float:
        return float(self.lefts[self.tightest])

    @property
    def rhs(self) -> float:
        return float(self.rights[self.tightest])

    @property
    def client(self) -> int | None:
        return None if self.clients is None else int(self.clients[self.tightest])

    def among(self, clients: ArrayLike) -> "Check | None":
        """This check for some of its clients alone, or None if it is about none of them."""
        if self.clients is None:
            return self
        wanted = np.ravel(clients)
        kept = self.clients == wanted[0] if len(wanted) == 1 else np.isin(self.clients, wanted)
        narrowed = compare(self.claim, self.lefts[kept], self.rights[kept], self.clients[kept])
        return next(narrowed, None)

    def summary(self, instance: Instance) -> dict[str, Any]:
        return {
            "name": self.name,
            "formula": self.claim.formula,
            "lhs": self.lhs if np.isfinite(self.lhs) else None,
            "rhs": self.rhs,
            "holds": self.holds,
            "client": None if self.client is None else instance.clients[self.client].id,
        }


def compare(
    claim: Claim, left: ArrayLike, right: ArrayLike, clients: Indices | None = None
) -> Iterator[Check]:
    """Yield the check of `left ≤ right`, or nothing if no case has a finite right side."""
    lefts, rights = np.atleast_1d(left, right)
    if lefts.shape != rights.shape:
        lefts, rights = np.broadcast_arrays(lefts, rights)
    bounded = rights != np.inf
    lefts, rights = lefts[bounded].astype(float), rights[bounded].astype(float)
    if not lefts.size:
        return
    passes = lefts < rights if claim.strict else lefts <= rights + PROOF * np.abs(rights)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        used = np.where(passes, np.where(rights > 0, lefts / rights, 0), np.inf)
    about = None if clients is None else clients[bounded]
    yield Check(claim, lefts, rights, about, int(used.argmax()), bool(passes.all()))


def count(
    key: str, stage: str, source: str, words: str, faults: ArrayLike, *, guard: bool = False
) -> Iterator[Check]:
    """Yield the check of a claim about sets, stated as: the number of exceptions is 0."""
    claim = Claim(key, stage, source, words, "exceptions ≤ 0", guard=guard)
    return compare(claim, np.sum(faults), 0)

"""A step of the explanation, and the helpers that every stage uses to write its steps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pmatmed.explain.steps.markup import named, verbatim
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.shown_costs import cost_text
from pmatmed.model.wording import length, listed
from pmatmed.rounding.check import Check
from pmatmed.rounding.record import Run

_MOST_SINGLE_STEPS = 12


class Surprise(NamedTuple):
    question: str
    answer: str


@dataclass(frozen=True, eq=False)
class Step:
    kind: str
    """A key of steps.toml, which gives the stage, the line of pseudocode and the overlays."""
    title: str
    text: str
    opening: Floats | None = None
    """How far each facility is open from this step on, if the step changes that."""
    check: Check | None = None
    """The inequality that the step relies on."""
    centres: Sequence[int] = ()
    """What the step decides about, as positions among the algorithm's centres or anchors."""
    clients: Sequence[int] | None = None
    """The clients that are bright; None is all of them."""
    facilities: Sequence[int] | None = None
    surprises: Sequence[Surprise] = ()
    folds: Sequence[tuple[str, str]] = ()
    """Details that are folded away, each under its heading."""


class StepWriter:
    """Formats a run's names and lengths for sentences, finds its checks, and builds steps."""

    def __init__(self, run: Run) -> None:
        self.run, self.instance = run, run.instance
        unit = run.instance.length_unit
        self.unit = unit if unit.isalpha() or not unit else verbatim(unit)
        self._checks = {check.claim.key: check for check in run.proof}

    def client(self, client: int) -> str:
        return named(self.instance.clients[client].id)

    def facility(self, facility: int) -> str:
        return named(self.instance.facilities[facility].id)

    def clients(self, clients: Iterable[int]) -> str:
        return listed(map(self.client, clients))

    def facilities(self, facilities: Iterable[int]) -> str:
        return listed(map(self.facility, facilities))

    def lists(self, *parts: tuple[str, Indices]) -> str:
        """Facilities after their words, as in "opens A, and closes B". Empty parts are skipped."""
        return ", and ".join(f"{words} {self.facilities(own)}" for words, own in parts if own.size)

    def length(self, value: float, digits: int = 3) -> str:
        return length(value, self.unit, digits)

    def cost(self, value: float, digits: int = 5) -> str:
        return cost_text(self.instance, value, digits, self.unit)

    def distance(self, client: int, facility: int) -> float:
        return float(self.instance.space.pairs(np.array([client]), np.array([facility]))[0])

    def check(self, key: str, clients: Sequence[int] | Indices | None = None) -> Check | None:
        """The check with this key, perhaps narrowed to some clients."""
        check = self._checks.get(key)
        return check if check is None or clients is None else check.among(clients)

    def step(self, kind: str, title: str, *sentences: str, **fields: Any) -> Step:
        """Empty `sentences` are skipped. `fields` are those of `Step`; indices may be arrays."""
        for key in ("centres", "clients", "facilities"):
            if fields.get(key) is not None:
                fields[key] = [*dict.fromkeys(map(int, fields[key]))]
        return Step(kind, title, " ".join(filter(None, sentences)), **fields)


def batches(items: Iterable[int], groups: int = 4) -> list[list[int]]:
    """Split items into steps: one each or, if they are many, three singly and then `groups`."""
    listing = [*map(int, items)]
    if len(listing) <= _MOST_SINGLE_STEPS:
        return [[item] for item in listing]
    rest = np.array_split(listing[3:], groups)
    return [[item] for item in listing[:3]] + [part.tolist() for part in rest]


def verb(count: int, singular: str, plural: str) -> str:
    return singular if count == 1 else plural

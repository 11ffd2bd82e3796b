"""Questions that ask the reader to predict the next step. All tied answers count as correct."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pmatmed.explain.steps.step import StepWriter
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import within
from pmatmed.model.wording import amount, figure

MOST_OPTIONS = 200
MOST_SIGNS = 8

Place = tuple[Literal["clients", "facilities"], int]


class Sign(NamedTuple):
    """Something pointed out on the picture: a point, a line from it, or a ball around it."""

    at: Place
    text: str = ""
    """A few words, with no markup."""
    to: Place | None = None
    radius: float | None = None


@dataclass(frozen=True, eq=False)
class Option:
    label: str
    correct: bool
    feedback: str
    point: int | None = None
    """The client or facility to click for this answer."""
    signs: Sequence[Sign] = ()
    """Why it is right or wrong."""
    opening: Floats | None = None
    """What this answer would open, if that is what shows why."""


@dataclass(frozen=True, eq=False)
class Question:
    prompt: str
    about: Literal["clients", "facilities"] | None
    """The kind of point that the options are, if they are points."""
    options: Sequence[Option]
    signs: Sequence[Sign] = ()
    """What the picture shows while the question is open."""
    opening: Floats | None = None
    """The opening that it is about, if that is not the step's."""


def on_client(client: int, text: str = "", radius: float | None = None) -> Sign:
    return Sign(("clients", int(client)), text, radius=radius)


def on_site(facility: int, text: str = "") -> Sign:
    return Sign(("facilities", int(facility)), text)


def trip(client: int, facility: int, text: str = "") -> Sign:
    return Sign(("clients", int(client)), text, ("facilities", int(facility)))


def hop(client: int, other: int, text: str = "") -> Sign:
    return Sign(("clients", int(client)), text, ("clients", int(other)))


def amounts(opening: Floats, facilities: Iterable[int]) -> list[Sign]:
    """Signs that say how far each of `facilities` is open, up to `MOST_SIGNS` of them."""
    return [on_site(i, amount(opening[i])) for i in facilities if opening[i]][:MOST_SIGNS]


def broken_limit(instance: Instance, opening: Floats) -> tuple[str, tuple[int, ...]] | None:
    """The first limit that `opening` breaks: its load in plain words, and its members."""
    for limit in instance.oracle.violated(opening):
        load = figure(float(opening[[*limit.members]].sum()))
        return f"{limit.name or 'limit'}: {load} of {limit.capacity}", limit.members
    return None


def if_askable(asked: Question | None) -> Question | None:
    """The question, unless it has only one option or too many to show."""
    return asked if asked and 1 < len(asked.options) <= MOST_OPTIONS else None


def mixed(asked: Question) -> Question | None:
    """The question if it has both a right and a wrong answer, and otherwise None."""
    return asked if len({option.correct for option in asked.options}) == 2 else None


def least(
    writer: StepWriter, prompt: str, symbol: str, clients: Indices, values: Floats, picked: int
) -> Question:
    """Ask which of `clients` has the least of `values`. The run took the client `picked`."""
    least, winner = values[clients == picked][0], writer.client(picked)
    options = []
    for client, value in zip(clients[: MOST_OPTIONS + 1].tolist(), values, strict=False):
        name, tied = writer.client(client), bool(within(value, least))
        feedback = f"{name} has {symbol} = {writer.length(value, 4)}"
        words = f"{symbol} = {figure(value, 4)}"
        if client == picked:
            feedback += ", the smallest left."
        elif tied:
            feedback += f", tied with {winner}, which comes first in the input."
        else:
            feedback += f", but {winner} has only {writer.length(least, 4)}."
        options.append(Option(name, tied, feedback, client, [on_client(client, words)]))
    return Question(prompt, "clients", options)

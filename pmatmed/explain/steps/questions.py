"""Questions that ask the reader to predict the next step. All tied answers count as correct."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pmatmed.explain.steps.signs import Sign, on_client
from pmatmed.explain.steps.step import StepWriter
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import within
from pmatmed.model.wording import figure, quota_use, shortfall

MOST_OPTIONS = 200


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
    cells: Sequence[int] = ()
    """Clients whose Voronoi cells are drawn, where those are not the run's own."""


def broken_limit(instance: Instance, opening: Floats) -> tuple[str, tuple[int, ...]] | None:
    """The first limit or minimum that `opening` breaks: its use in words, and its members."""
    for limit in instance.oracle.violated(opening):
        use = quota_use(round(float(opening[[*limit.members]].sum()), 6), limit.capacity)
        return f"{limit.name or 'limit'}: {use}", limit.members
    for members, least, group in instance.oracle.missed(opening):
        opened = round(float(opening[[*members]].sum()), 6)
        return f"{group}: {shortfall(opened, least)}", members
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

"""Predict, then reveal: a question to ask before a step. Tied answers all count."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.tolerances import within
from pmatmed.story.step import Teller

MOST_OPTIONS = 200


@dataclass(frozen=True)
class Option:
    label: str
    correct: bool
    feedback: str
    point: int | None = None
    """The client or facility to click for this answer."""


@dataclass(frozen=True)
class Question:
    prompt: str
    about: Literal["clients", "facilities"] | None
    """The kind of point that the options are, if they are points."""
    options: Sequence[Option]


def least(
    tell: Teller, prompt: str, symbol: str, clients: Indices, values: Floats, picked: int
) -> Question:
    """Which of `clients` has the least of `values`, given that the run took `picked`."""
    least, winner = values[clients == picked][0], tell.client(picked)
    options = []
    for client, value in zip(clients[: MOST_OPTIONS + 1].tolist(), values, strict=False):
        tied = bool(within(value, least))
        feedback = f"{tell.client(client)} has {symbol} = {tell.length(value, 4)}"
        if client == picked:
            feedback += ", the smallest left."
        elif tied:
            feedback += f", tied with {winner}, which comes first in the input."
        else:
            feedback += f", but {winner} has only {tell.length(least, 4)}."
        options.append(Option(tell.client(client), tied, feedback, client))
    return Question(prompt, "clients", options)

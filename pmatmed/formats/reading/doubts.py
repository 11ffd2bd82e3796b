"""What only the user can settle: as a flag to paste into a shell, and as the app's question."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from pmatmed.errors import InputError

MORE_OPTIONS = "under More options"
"""Where the app has the controls that stand for the command's flags."""

_MOST_ANSWERS = 6
_FIELD_WORDS = {"lon": "longitude", "lat": "latitude", "id": "name", "cost": "opening cost"}


class Answer(NamedTuple):
    label: str
    options: Mapping[str, Any]
    """The fields of `Options` that it sets. A mapping is merged with the one that is there."""
    quoted: bool = False
    """Whether the label is the user's own text."""


class Doubt(NamedTuple):
    question: str
    answers: Sequence[Answer]
    assumed: int | None = None
    """The answer that the reading went on with, if it could go on."""


class Unsettled(InputError):
    """A refusal that an answer to `doubt` would lift."""

    def __init__(self, message: str, doubt: Doubt | None = None) -> None:
        super().__init__(message)
        self.doubt = doubt


def flag(name: str, value: str) -> str:
    """An option with its value, quoted so that it can be pasted into a shell."""
    glue = "=" if value.startswith("-") and not value[1:].isdigit() else " "
    return f"--{name}{glue}{shlex.quote(value)}"


def column_flag(field: str, title: str) -> str:
    return flag("column", f"{field}={title}")


def field_in_words(field: str) -> str:
    return _FIELD_WORDS.get(field, field)


def which_column(
    key: str, titles: Iterable[str], assumed: str | None = None, none: str = ""
) -> Doubt:
    """`key` is FIELD or ROLE.FIELD. `none` labels the answer that uses no column, which is ""."""
    offered = [*dict.fromkeys(titles)][:_MOST_ANSWERS]
    answers = [Answer(title, {"columns": {key: title}}, quoted=True) for title in offered]
    if none:
        answers.append(Answer(none, {"columns": {key: ""}}))
    choices = [*offered, ""]
    question = f"Which column is the {field_in_words(key.rpartition('.')[2])}?"
    return Doubt(question, answers, choices.index(assumed) if assumed in choices else None)


def one_of(question: str, option: str, values: Mapping[str, Any], assumed: int | None) -> Doubt:
    """A question whose answers, the keys of `values`, each set the same option."""
    return Doubt(question, [Answer(label, {option: v}) for label, v in values.items()], assumed)


def which_rows(first: str, transposed: bool) -> Doubt:
    """`first` is what the distance table has: "rows" or "origins"."""
    roles = {"Clients": "clients", "Sites": "facilities"}
    return one_of(f"What are the {first} of the distances?", "rows", roles, int(transposed))


def is_it_a_network(assumed: int | None) -> Doubt:
    ways = {"Whole trips": False, "Links of a network": True}
    return one_of("What are these distances?", "network", ways, assumed)

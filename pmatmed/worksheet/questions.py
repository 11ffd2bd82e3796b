"""A worksheet's questions and their tables of answers, as plain data that a key can store."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

CellKind = Literal["number", "client", "facility", "class", "set"]
"""What goes in a cell: a number, one name, a centre's class, or a set of facilities."""


class Row(NamedTuple):
    id: str
    """Names the row in a file of answers, so it may never change."""
    label: str
    """HTML."""
    kind: CellKind
    cells: Sequence[str]
    """The right answers, as the key prints them."""


class AnswerTable(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Row]


class Answer(NamedTuple):
    tables: Sequence[AnswerTable]
    working: Sequence[str]
    """Lines of HTML."""


class Question(NamedTuple):
    title: str
    stage: str
    """The stage of the app that shows its answer."""
    lesson: str
    """The built-in lesson that teaches it."""


QUESTIONS = (
    Question("What the LP gives each client", "lp", "3-fractions"),
    Question("Filter", "filter", "4-filter"),
    Question("Each centre's sets", "balls", "5-balls"),
    Question("Round to halves", "half", "6-halves"),
    Question("Round to wholes", "integral", "7-wholes"),
    Question("The result", "result", "8-factors"),
)


class Exercise(NamedTuple):
    """All that is needed to mark one student's sheet."""

    student: str
    code: str
    """A short hash of the instance, by which a sheet and its key are matched."""
    clients: Sequence[str]
    facilities: Sequence[str]
    answers: Sequence[Answer]

    def names_for(self, kind: CellKind) -> Sequence[str]:
        """The names that a cell of this kind chooses from."""
        return {"client": self.clients, "class": ("s", "b")}.get(kind, self.facilities)

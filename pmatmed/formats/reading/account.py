"""The account of a reading: a log of how the tables were understood, shown to the user."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from pmatmed.errors import worded
from pmatmed.formats.reading.doubts import Doubt
from pmatmed.model.fields import shown
from pmatmed.model.wording import counted, listed

_MOST_LISTED = 12


class Severity(IntEnum):
    READ = 0
    """How something was understood."""
    NOTE = 1
    """What was passed over or filled in."""
    WARNING = 2
    """A guess that could well be wrong, with the option that corrects it."""


class AccountEntry(NamedTuple):
    severity: Severity
    source: str
    text: str

    def __str__(self) -> str:
        source, text = f"{self.source}: " if self.source else "", worded(self.text, for_app=False)
        return f"{'Warning: ' if self.severity == Severity.WARNING else ''}{source}{text}"

    def in_app(self, names: Mapping[str, str]) -> str:
        """A sentence that names no flag, or "" if the entry is only about one.

        `names` has what to call each file; one that is called "" is not named.
        """
        text, source = worded(self.text, for_app=True), names.get(self.source, self.source)
        if text and source:
            return f"{source}: {text}"
        return text[:1].upper() + text[1:] if self.source else text


@dataclass
class Account:
    _entries: dict[AccountEntry, Doubt | None] = field(default_factory=dict)

    def read(self, source: str, text: str) -> None:
        self._entries[AccountEntry(Severity.READ, source, text)] = None

    def note(self, source: str, *texts: str) -> None:
        self._entries |= {AccountEntry(Severity.NOTE, source, text): None for text in texts}

    def warn(self, source: str, text: str, doubt: Doubt | None = None) -> None:
        """The app asks the `doubt`, if there is one, beside the warning."""
        self._entries[AccountEntry(Severity.WARNING, source, text)] = doubt

    def doubt_of(self, entry: AccountEntry) -> Doubt | None:
        return self._entries[entry]

    def __iter__(self) -> Iterator[AccountEntry]:
        """Warnings come last, where they are seen."""
        return iter(sorted(self._entries, key=lambda entry: entry.severity))


def named(noun: str, names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """Name one or more things: "the column 'a'", or "2 columns ('a' and 'b')"."""
    every = [*names]
    if len(every) == 1:
        return f"the {noun} {shown(every[0])}"
    return f"{counted(len(every), noun)} ({listed(map(shown, every), most)})"


def named_rows(numbers: Iterable[int]) -> str:
    """Describe ascending row numbers: 'row 4', or '5 rows (4 to 7 and 9)'."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    count = sum(last - first + 1 for first, last in runs)
    spans = (f"{first} to {last}" if last > first else str(first) for first, last in runs)
    return f"row {runs[0][0]}" if count == 1 else f"{count:,} rows ({listed(spans, _MOST_LISTED)})"

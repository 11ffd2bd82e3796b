"""Reads a class roster: a text file with one student's name on each line."""

import re
import unicodedata
from collections.abc import Callable

from pmatmed.formats.files import File, find_encoding
from pmatmed.model.fields import shown
from pmatmed.model.wording import counted

MOST_STUDENTS = 1000
LONGEST_TEXT = 80
"""The most characters in a name or a title. More would leave no room for the exercise."""


def read_roster(file: File, notify: Callable[[str], None]) -> list[str]:
    """Read the names, and report to `notify` what was read or guessed.

    Spaces and accents are normalised, because a name is the seed of its exercise.
    """
    if file.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise file.error("not a text file. Save the names as text, one on each line.")
    encoding, guessed = find_encoding(file)
    if guessed:
        notify(f"{file.name} is not UTF-8, and was read as {encoding}. --encoding says otherwise.")
    line_of: dict[str, int] = {}
    for number, line in enumerate(file.data.decode(encoding).splitlines(), 1):
        name = unicodedata.normalize("NFC", " ".join(line.split()))
        if quoted := re.fullmatch(r'"((?:[^"]|"")*)"', name):  # CSV quotes a name with a comma
            name = quoted[1].replace('""', '"').strip()
        if len(name) > LONGEST_TEXT:
            raise file.error(f"line {number}: over {LONGEST_TEXT} characters. Is it one name?")
        if name and line_of.setdefault(name, number) != number:
            raise file.error(
                f"lines {line_of[name]} and {number} are both {shown(name)}, who would get the "
                "same sheet. Tell them apart, as by a student number."
            )
    if not 1 <= len(names := [*line_of]) <= MOST_STUDENTS:
        raise file.error(f"{counted(len(names), 'name')}; expected 1 to {MOST_STUDENTS:,}.")
    notify(f"{file.name}: {counted(len(names), 'name')}, the first {shown(names[0])}.")
    return names

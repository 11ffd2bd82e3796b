"""Which lessons an exported course has: built-in ones by name or number, and lesson files."""

import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pmatmed.errors import InputError
from pmatmed.formats.files import open_file
from pmatmed.lessons.course import built_in_lessons, built_in_name
from pmatmed.lessons.file_format import Lesson, read_lesson
from pmatmed.model.fields import shown

_MOST_LESSONS = 100


class Chosen(NamedTuple):
    name: str
    """Names it in links, in stored progress, and as a file."""
    lesson: Lesson
    path: str = ""
    """The lecturer's file, if the lesson is not built in."""


def choose_lessons(wanted: Sequence[str]) -> list[Chosen]:
    """Each of `wanted` is a lesson, or several with commas between. None means the whole course."""
    items = [
        item.strip()
        for entry in wanted
        for item in ([entry] if os.path.isfile(entry) else entry.split(","))
        if item.strip()
    ]
    if len(items) > _MOST_LESSONS:
        raise InputError(f"--lessons: there are {len(items):,}; the limit is {_MOST_LESSONS}.")
    chosen: dict[str, Chosen] = {}
    for item in items if wanted else built_in_lessons():
        one = _find(item)
        if chosen.setdefault(one.name, one) is not one:
            raise InputError(f"--lessons: {shown(item)} repeats an earlier lesson.")
    if not chosen:
        raise InputError("--lessons names no lesson.")
    return [*chosen.values()]


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:6]


def _find(item: str) -> Chosen:
    if name := built_in_name(item):
        return Chosen(name, built_in_lessons()[name])
    if not os.path.exists(item):
        raise InputError(
            f"--lessons: {shown(item)} is not a file, nor one of {', '.join(built_in_lessons())}."
        )
    lesson = read_lesson(open_file(item))
    stem = "-".join(re.findall("[a-z0-9]+", Path(item).stem.lower()))[:40] or "lesson"
    # One browser may hold the progress of two lecturers' files of one name.
    return Chosen(f"{stem}-{short_hash(Path(item).stem + lesson.title)}", lesson, item)

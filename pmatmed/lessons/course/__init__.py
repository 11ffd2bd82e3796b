"""The built-in course: the lesson files in this folder, in the order of their numbers."""

from functools import cache
from pathlib import Path

from pmatmed.formats.files import open_file
from pmatmed.lessons.file_format import Lesson, read_lesson


@cache
def built_in_lessons() -> dict[str, Lesson]:
    files = Path(__file__).parent.glob("*.toml")
    paths = sorted(files, key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem: read_lesson(open_file(path)) for path in paths}


def built_in_name(wanted: str) -> str | None:
    """The name of the lesson that `wanted` gives by name or by number, if there is one."""
    names = (name for name in built_in_lessons() if wanted in (name, name.partition("-")[0]))
    return next(names, None)


TASKS_IN_0_1 = {
    "6-halves": ["3 question", "5 question", "6 goal", "10 goal"],
    "8-factors": ["1 question", "2 question", "3 question", "4 question", "7 goal"],
}
"""The lessons that have gained tasks, with those of pmatmed 0.1. Who did these then is finished."""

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

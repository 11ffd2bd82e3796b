"""The command `pmatmed worksheet`."""

import argparse
import os
import re
import unicodedata
from pathlib import Path

from pmatmed.cli.output import print_notice, write
from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.formats.files import File, find_encoding, open_file
from pmatmed.model.fields import shown
from pmatmed.model.wording import counted
from pmatmed.worksheet.exercises import exercise_for

_USUAL_STUDENTS, _MOST_STUDENTS = 10, 1000
_LONGEST_TEXT = 80
"""Characters of a name or a title, which must leave room on the page for the exercise."""


def add_options(parser: argparse.ArgumentParser) -> None:
    who = parser.add_mutually_exclusive_group().add_argument
    who("--students", type=int, metavar="N", help=f"how many numbered sheets ({_USUAL_STUDENTS})")
    who("--names", metavar="FILE", help="a text file with one student's name on each line")
    add = parser.add_argument
    add("--seed", type=int, default=1, help="another seed gives other exercises (%(default)s)")
    add("--title", default="Rounding an LP by hand", help="(%(default)s)")
    add("-o", "--output", default="worksheet.html", help="the students' sheets (%(default)s)")
    add("--key", metavar="FILE", help="the answer key (the output's name with -key)")
    add(
        "--app",
        default="http://127.0.0.1:8501",
        metavar="URL",
        help="where the key's links lead (%(default)s)",
    )
    add("--encoding", help="for names that are not UTF-8, such as cp1250")


def write_worksheets(options: argparse.Namespace) -> None:
    from pmatmed.worksheet.pages import is_key, key_html, sheets_html

    students = _students(options)
    if len(options.title) > _LONGEST_TEXT:
        raise InputError(f"--title has over {_LONGEST_TEXT} characters, too many for the page.")
    if not re.fullmatch(r"https?://[^\s/?#][^\s?#]*", options.app):
        raise InputError(
            f"--app {shown(options.app)}: expected an address such as https://example.org/pmatmed."
        )
    output, key = _paths(options)
    # The user did not choose this name, so nothing but an earlier key may be lost under it.
    if not options.key and os.path.exists(key) and not is_key(open_file(key).data):
        raise InputError(f"{key} exists, and is not an answer key. Name another file with --key.")

    if len(students) > 3 * _USUAL_STUDENTS:
        print_notice(f"Making {len(students):,} exercises, a few each second.")
    exercises = {
        student: exercise_for(options.seed, student, None if options.names else number)
        for number, student in enumerate(students)
    }
    pages = (
        (key, key_html(exercises, options.title, options.seed, options.app), "the answer key"),
        (
            output,
            sheets_html(exercises, options.title, unnamed=not options.names),
            f"{counted(len(students), 'exercise')} of two pages, from seed {options.seed}",
        ),
    )
    for path, page, what in pages:
        verb = "Replaced" if os.path.exists(path) else "Wrote"
        write(path, page.encode(errors="replace"))
        print(printable(f"{verb} {path}: {what}"))


def _paths(options: argparse.Namespace) -> tuple[str, str]:
    """The sheets' and the key's. They are checked first, or one might be written alone."""
    stem, suffix = os.path.splitext(options.output)
    paths = {"--output": options.output, "--key": options.key or f"{stem}-key{suffix}"}
    taken = {os.path.realpath(options.names): "--names"} if options.names else {}
    for flag, path in paths.items():
        if (other := taken.setdefault(os.path.realpath(path), flag)) != flag:
            raise InputError(f"{other} and {flag} are the same file, {path}.")
        if Path(path).is_dir() or not Path(path).parent.is_dir():
            why = "it is a folder" if Path(path).is_dir() else "there is no such folder"
            raise InputError(f"{path}: cannot be written: {why}.")
        if Path(path).suffix.lower() == ".pdf":
            raise InputError(f"{path}: the file is HTML. Name it .html, and print it to PDF.")
    return paths["--output"], paths["--key"]


def _students(options: argparse.Namespace) -> list[str]:
    if options.names:
        return _read_names(open_file(options.names, options.encoding))
    count = _USUAL_STUDENTS if options.students is None else options.students
    if not 1 <= count <= _MOST_STUDENTS:
        raise InputError(f"--students {count}: expected 1 to {_MOST_STUDENTS:,}.")
    return [f"Sheet {number}" for number in range(1, count + 1)]


def _read_names(file: File) -> list[str]:
    """A name seeds its exercise, so spacing and the way of storing accents must not count."""
    if file.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise file.error("not a text file. Save the names as text, one on each line.")
    encoding, guessed = find_encoding(file)
    if guessed:
        print_notice(
            f"{file.name} is not UTF-8, and was read as {encoding}. --encoding says otherwise."
        )
    line_of: dict[str, int] = {}
    for number, line in enumerate(file.data.decode(encoding).splitlines(), 1):
        name = unicodedata.normalize("NFC", " ".join(line.split()))
        if quoted := re.fullmatch(r'"((?:[^"]|"")*)"', name):  # as a spreadsheet saves a comma
            name = quoted[1].replace('""', '"').strip()
        if len(name) > _LONGEST_TEXT:
            raise file.error(f"line {number}: over {_LONGEST_TEXT} characters. Is it one name?")
        if name and line_of.setdefault(name, number) != number:
            raise file.error(
                f"lines {line_of[name]} and {number} are both {shown(name)}, who would get the "
                "same sheet. Tell them apart, as by a student number."
            )
    if not 1 <= len(names := [*line_of]) <= _MOST_STUDENTS:
        raise file.error(f"{counted(len(names), 'name')}; expected 1 to {_MOST_STUDENTS:,}.")
    print_notice(f"{file.name}: {counted(len(names), 'name')}, the first {shown(names[0])}.")
    return names

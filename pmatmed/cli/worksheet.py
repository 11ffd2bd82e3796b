"""The command `pmatmed worksheet`."""

import argparse
import os
import re
from pathlib import Path

from pmatmed.cli.output import print_notice, write
from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.formats.files import open_file
from pmatmed.model.fields import shown
from pmatmed.model.wording import counted
from pmatmed.worksheet.exercises import exercise_for
from pmatmed.worksheet.roster import LONGEST_TEXT, MOST_STUDENTS, read_roster

HELP = "write an exercise for each student, and a key"
_USUAL_STUDENTS = 10
_LOCAL_APP = "http://127.0.0.1:8501"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    who = parser.add_mutually_exclusive_group().add_argument
    who("--students", type=int, metavar="N", help=f"how many numbered sheets ({_USUAL_STUDENTS})")
    who("--names", metavar="FILE", help="a text file with one student's name on each line")
    add = parser.add_argument
    add("--seed", type=int, default=1, help="another seed gives other exercises (%(default)s)")
    add("--title", default="Rounding an LP by hand", help="(%(default)s)")
    add("-o", "--output", default="worksheet.html", help="the students' sheets (%(default)s)")
    add("--key", metavar="FILE", help="the answer key (the output's name with -key)")
    add("--app", default=_LOCAL_APP, metavar="URL", help="where the key's links lead (%(default)s)")
    add("--encoding", help="for names that are not UTF-8, such as cp1250")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.worksheet.pages import is_key, key_html, sheets_html

    students = _students(options)
    if len(options.title) > LONGEST_TEXT:
        raise InputError(f"--title has over {LONGEST_TEXT} characters, too many for the page.")
    if not re.fullmatch(r"https?://[^\s/?#][^\s?#]*", options.app):
        raise InputError(
            f"--app {shown(options.app)}: expected an address such as https://example.org/pmatmed."
        )
    output, key = _paths(options)
    # The user did not choose the key's default name, so only an earlier key may be overwritten.
    if not options.key and os.path.exists(key) and not is_key(open_file(key).data):
        raise InputError(f"{key} exists, and is not an answer key. Name another file with --key.")

    if len(students) > 3 * _USUAL_STUDENTS:
        print_notice(f"Making {len(students):,} exercises, a few each second.")
    exercises = {
        student: exercise_for(options.seed, student, None if options.names else number)
        for number, student in enumerate(students)
    }
    key_page = key_html(exercises, options.title, options.seed, options.app)
    sheets = sheets_html(exercises, options.title, unnamed=not options.names)
    contents = f"{counted(len(students), 'exercise')} of two pages, from seed {options.seed}"
    for path, page, what in ((key, key_page, "the answer key"), (output, sheets, contents)):
        verb = "Replaced" if os.path.exists(path) else "Wrote"
        write(path, page.encode(errors="replace"))
        print(printable(f"{verb} {path}: {what}"))


def _paths(options: argparse.Namespace) -> tuple[str, str]:
    """Return the paths of the sheets and the key. Both are checked before either is written."""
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
        return read_roster(open_file(options.names, options.encoding), print_notice)
    count = _USUAL_STUDENTS if options.students is None else options.students
    if not 1 <= count <= MOST_STUDENTS:
        raise InputError(f"--students {count}: expected 1 to {MOST_STUDENTS:,}.")
    return [f"Sheet {number}" for number in range(1, count + 1)]

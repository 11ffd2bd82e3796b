"""The command `pmatmed worksheet`."""

import argparse
import os
from pathlib import Path

from pmatmed.cli.options import app_address
from pmatmed.cli.output import check_file, check_pages, has_mark, print_notice, write, write_pages
from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.formats.files import open_file
from pmatmed.model.wording import counted
from pmatmed.worksheet.exercises import exercise_for
from pmatmed.worksheet.roster import LONGEST_TEXT, MOST_STUDENTS, read_roster

HELP = "write an exercise for each student, and a key"
_USUAL_STUDENTS = 10
_USUAL_OUTPUT = "worksheet.html"
_LOCAL_APP = "http://127.0.0.1:8501"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    who = parser.add_mutually_exclusive_group().add_argument
    who("--students", type=int, metavar="N", help=f"how many numbered sheets ({_USUAL_STUDENTS})")
    who("--names", metavar="FILE", help="a text file with one student's name on each line")
    add = parser.add_argument
    add("--seed", type=int, default=1, help="another seed gives other exercises (%(default)s)")
    add("--title", default="Rounding an LP by hand", help="(%(default)s)")
    add(
        "-o", "--output", help=f"all the sheets, to print ({_USUAL_OUTPUT}, unless --each is given)"
    )
    add("--each", metavar="FOLDER", help="a file for each student, to fill in on screen")
    add("--key", metavar="FILE", help="the answer key (the output's name with -key)")
    add("--app", default=_LOCAL_APP, metavar="URL", help="where the key's links lead (%(default)s)")
    add("--encoding", help="for names that are not UTF-8, such as cp1250")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.worksheet.documents import file_stems, mark_of
    from pmatmed.worksheet.key import key_html
    from pmatmed.worksheet.sheets import form_html, sheets_html

    students, title, unnamed = _students(options), options.title, not options.names
    if len(title) > LONGEST_TEXT:
        raise InputError(f"--title has over {LONGEST_TEXT} characters, too many for the page.")
    title, app = title.encode(errors="replace").decode(), app_address(options.app)
    output, key = _paths(options)
    # The user did not choose the key's default name, so only an earlier key may be overwritten.
    if not options.key and os.path.exists(key) and not has_mark(key, mark_of("key")):
        raise InputError(f"{key} exists, and is not an answer key. Name another file with --key.")
    stems = file_stems(students)
    if options.each:
        check_pages(Path(options.each), stems.values(), mark_of("form"))

    if len(students) > 3 * _USUAL_STUDENTS:
        print_notice(f"Making {len(students):,} exercises, a few each second.")
    runs = {
        student: exercise_for(options.seed, student, number if unnamed else None)
        for number, student in enumerate(students)
    }
    exercises = counted(len(students), "exercise")
    _write_page(key, key_html(runs, title, options.seed, app), "the answer key")
    if output:
        what = f"{exercises} of four pages, from seed {options.seed}"
        _write_page(output, sheets_html(runs, title, unnamed=unnamed), what)
    if options.each:
        forms = {
            stem: form_html(student, runs[student], title, stem, unnamed=unnamed)
            for student, stem in stems.items()
        }
        write_pages(Path(options.each), forms, mark_of("form"))
        print(
            printable(f"Wrote {options.each}: {exercises}, a file each, from seed {options.seed}")
        )


def _write_page(path: str, page: str, what: str) -> None:
    verb = "Replaced" if os.path.exists(path) else "Wrote"
    write(path, page.encode(errors="replace"))
    print(printable(f"{verb} {path}: {what}"))


def _paths(options: argparse.Namespace) -> tuple[str | None, str]:
    """Return the paths of the sheets to print, if wanted, and of the key. Both are checked."""
    stem, suffix = os.path.splitext(output := options.output or _USUAL_OUTPUT)
    paths = {"--output": output} if options.output or not options.each else {}
    paths["--key"] = key = options.key or f"{stem}-key{suffix}"
    taken = {os.path.realpath(options.names): "--names"} if options.names else {}
    for flag, path in paths.items():
        if (other := taken.setdefault(os.path.realpath(path), flag)) != flag:
            raise InputError(f"{other} and {flag} are the same file, {path}.")
        check_file(path)
        if Path(path).suffix.lower() == ".pdf":
            raise InputError(f"{path}: the file is HTML. Name it .html, and print it to PDF.")
    if options.each and Path(os.path.realpath(key)).is_relative_to(os.path.realpath(options.each)):
        raise InputError(
            f"The key, {key}, would be in the folder that the students get. Name another place "
            "for it with --key, or another folder."
        )
    return paths.get("--output"), key


def _students(options: argparse.Namespace) -> list[str]:
    if options.names:
        return read_roster(open_file(options.names, options.encoding), print_notice)
    count = _USUAL_STUDENTS if options.students is None else options.students
    if not 1 <= count <= MOST_STUDENTS:
        raise InputError(f"--students {count}: expected 1 to {MOST_STUDENTS:,}.")
    return [f"Sheet {number}" for number in range(1, count + 1)]

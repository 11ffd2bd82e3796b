"""The command `pmatmed mark`."""

import argparse
import os
from pathlib import Path

from pmatmed.cli.output import check_file, check_pages, print_notice, write, write_pages
from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.formats.files import open_file
from pmatmed.formats.spreadsheets import csv_bytes
from pmatmed.model.wording import counted

HELP = "mark the answers that students saved from their worksheets"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("answers", nargs="+", metavar="ANSWERS", help="files of answers, folders or zips of them")
    add("--key", default="worksheet-key.html", help="the sheets' answer key (%(default)s)")
    add("-o", "--output", default="marks.csv", help="the marks (%(default)s)")
    add("--feedback", metavar="FOLDER", help="a page a student (the output's name with -feedback)")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.lessons.course import built_in_lessons
    from pmatmed.worksheet.documents import file_stems, mark_of
    from pmatmed.worksheet.marking.feedback import class_summary, feedback_html
    from pmatmed.worksheet.marking.key_data import read_key
    from pmatmed.worksheet.marking.marks import csv_rows, mark_class
    from pmatmed.worksheet.marking.submissions import find_submissions

    key = read_key(open_file(options.key))
    folder = Path(options.feedback or f"{os.path.splitext(options.output)[0]}-feedback")
    stems = file_stems(exercise.student for exercise in key.exercises)
    _check_paths(options)
    check_pages(folder, stems.values(), mark_of("feedback"))

    own_files = [options.key, options.output, *(folder / f"{stem}.html" for stem in stems.values())]
    submissions = find_submissions(options.answers, print_notice, own_files)
    results = mark_class(key, submissions, print_notice)
    titles = {name: lesson.title for name, lesson in built_in_lessons().items()}
    write(options.output, csv_bytes(csv_rows(key, results)))
    pages = {stems[r.exercise.student]: feedback_html(key, r, titles) for r in results}
    write_pages(folder, pages, mark_of("feedback"))
    wrote = f"Wrote {options.output}, and {counted(len(pages), 'page')} of feedback in {folder}"
    for line in [*class_summary(key, results, titles), wrote]:
        print(printable(line))


def _check_paths(options: argparse.Namespace) -> None:
    for path in options.answers:
        if not os.path.exists(path):
            raise InputError(f"{path}: there is no such file or folder.")
    check_file(options.output)
    if Path(options.output).suffix.lower() in (".html", ".json", ".zip", ".xlsx", ".xls", ".ods"):
        raise InputError(f"{options.output}: the marks are CSV. Name the file .csv.")
    if os.path.realpath(options.output) == os.path.realpath(options.key):
        raise InputError(f"--output and --key are the same file, {options.output}.")

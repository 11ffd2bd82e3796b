"""The command `pmatmed course`."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from pmatmed.cli.options import app_address
from pmatmed.cli.output import check_file, check_folder, has_mark, print_notice, write, write_all
from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.model.wording import counted

HELP = "write the course as a static site, or as a SCORM package"
_LONGEST_TITLE = 200  # as SCORM 1.2 allows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", default="course", help="a folder, or FILE.zip for SCORM (%(default)s)")
    add(
        "--lessons",
        nargs="+",
        action="extend",
        default=[],
        metavar="LESSON",
        help="in order: numbers or names of built-in lessons, and your own files (all built-in)",
    )
    add("--title", default="Priority Matroid Median, step by step", help="(%(default)s)")
    add("--app", metavar="URL", help="the address of a running app, to link to")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.lessons.site.build import GENERATOR, build_site
    from pmatmed.lessons.site.scorm import scorm_package
    from pmatmed.lessons.site.selection import choose_lessons

    if not options.title.strip() or len(options.title) > _LONGEST_TITLE:
        raise InputError(f"--title: expected 1 to {_LONGEST_TITLE} characters.")
    title = options.title.encode(errors="replace").decode()
    app = "" if options.app is None else app_address(options.app)
    output = Path(options.output)
    if is_package := output.suffix.lower() == ".zip":
        check_file(output)
    elif output.suffix.lower() in (".html", ".htm") and not output.is_dir():
        raise InputError(f"{output}: a course is several files. Name a folder, or a .zip file.")
    else:
        check_folder(output)
    files, contents = build_site(choose_lessons(options.lessons), title, app, print_notice)
    if is_package:
        write(output, package := scorm_package(files, contents))
        size, use = len(package), "Add it to your course site as a SCORM 1.2 package."
    else:
        _write_folder(output, files, has_mark(output / "index.html", f'content="{GENERATOR}"'))
        size, use = sum(map(len, files.values())), f"Open {output / 'index.html'}."
    held = [counted(len(contents[key]), key[:-1]) for key in ("lessons", "walkthroughs")]
    print(printable(f"Wrote {output}: {' and '.join(held)}, {size / 1e6:.1f} MB. {use}"))


def _write_folder(folder: Path, files: Mapping[str, bytes], is_course: bool) -> None:
    """Replace an earlier course, with the lessons that are no longer in it, but no other file."""
    from pmatmed.lessons.site.build import DATA_CALL

    if not is_course and (taken := [name for name in files if (folder / name).exists()]):
        raise InputError(
            f"{folder / taken[0]} exists, and is not of a course. Name another folder."
        )
    write_all(folder, files)
    for path in [*folder.glob("lessons/*.js"), *folder.glob("walkthroughs/*.js")]:
        if path.relative_to(folder).as_posix() not in files and has_mark(path, DATA_CALL):
            path.unlink()

"""Finds and reads the files of answers that students hand in: loose, in folders, or in zips."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from pmatmed.errors import InputError
from pmatmed.formats.files import File, looks_like_json, open_file, read_json
from pmatmed.formats.grids.archives import open_archive, report_damage
from pmatmed.model import fields
from pmatmed.worksheet.documents import mark_of
from pmatmed.worksheet.marking.values import Entry

FORMAT, VERSION = "pmatmed-answers", 1

_MOST_BYTES = 100_000
_MOST_INNER_ZIP_BYTES = 20_000_000
_DEEPEST = 3
"""How many zips may lie inside each other. A student may zip a file that the site zips again."""
_SYSTEM_FILES = (".ds_store", "thumbs.db", "desktop.ini")


class Submission(NamedTuple):
    source: str
    student: str
    code: str
    answers: Mapping[str, Mapping[str, Entry]]
    """By row, then by column. Empty cells are left out."""
    name: str
    """What the student typed on a numbered sheet."""
    reason: str


def heading(student: str, code: str) -> dict[str, object]:
    """The fields of a file of answers that the student does not write."""
    return {"format": FORMAT, "version": VERSION, "student": student, "exercise": code}


def find_submissions(
    paths: Iterable[str], report: Callable[[str], None], skipped: Iterable[str | Path] = ()
) -> Iterator[Submission]:
    """Read every file of answers under `paths`. Each other file is passed to `report`.

    `skipped` are the command's own files, which may lie among the students'.
    """
    seen = {*map(os.path.realpath, skipped)}
    for path in (file for given in paths for file in _files_under(given, report)):
        if os.path.realpath(path) in seen or _is_system_file(path):
            continue
        seen.add(os.path.realpath(path))
        try:
            if not os.path.isfile(path):
                raise InputError(f"{path}: not a file that can be read.")
            if not path.lower().endswith(".zip"):
                _check_size(path, os.path.getsize(path), _MOST_BYTES)
            yield from _read(File(path, open_file(path).data), report, 1)
        except InputError as error:
            report(str(error))


def _files_under(path: str, report: Callable[[str], None]) -> list[str]:
    if not os.path.isdir(path):
        return [path]

    def unreadable(error: OSError) -> None:
        report(f"{error.filename}: cannot be read: {error.strerror}.")

    found = os.walk(path, onerror=unreadable)
    return sorted(os.path.join(folder, name) for folder, _, names in found for name in names)


def _is_system_file(path: str) -> bool:
    """Whether an operating system put it there, so that no one handed it in."""
    name = Path(path).name.lower()
    return name in _SYSTEM_FILES or name.startswith("._")


def _check_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(f"{name}: not a file of answers: it is over {most // 1000:,} kB.")


def _read(file: File, report: Callable[[str], None], depth: int) -> Iterator[Submission]:
    if not file.name.lower().endswith(".zip"):
        yield _submission(file)
        return
    if depth > _DEEPEST:
        raise file.error(f"zips are nested more than {_DEEPEST} deep.")
    archive = open_archive(file, "a zip archive")
    for entry in archive.infolist():
        if entry.is_dir() or _is_system_file(entry.filename):
            continue
        name = f"{file.name}/{entry.filename}"
        try:
            is_zip = name.lower().endswith(".zip")
            _check_size(name, entry.file_size, _MOST_INNER_ZIP_BYTES if is_zip else _MOST_BYTES)
            with report_damage(File(name, b""), "readable"):
                inner = File(name, archive.read(entry))
            yield from _read(inner, report, depth + 1)
        except InputError as error:
            report(str(error))


def _submission(file: File) -> Submission:
    if mark_of("form").encode() in file.data[:1000]:
        raise file.error("this is the sheet itself, not the file from Save my answers.")
    if not looks_like_json(file):
        raise file.error("not a file of answers.")
    document = read_json(file)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise file.error("not a file of answers.")

    def text(key: str, default: str | None = None) -> str:
        return fields.text(document.get(key, default), key)

    try:
        if fields.whole(document.get("version"), "version") > VERSION:
            fields.fail("version", "this is from a newer pmatmed. Upgrade to mark it.")
        answers = {
            row: {
                column: _entry(entry, row) for column, entry in fields.mapping(cells, row).items()
            }
            for row, cells in fields.mapping(document.get("answers"), "answers").items()
        }
        own_words = text("name", "").strip(), text("reason", "").strip()
        return Submission(file.name, text("student"), text("exercise"), answers, *own_words)
    except InputError as error:
        raise file.error(f"damaged: {error}") from None


def _entry(value: object, place: str) -> Entry:
    if isinstance(value, list):
        return [fields.text(name, place) for name in value]
    return str(value) if type(value) in (int, float) else fields.text(value, place)

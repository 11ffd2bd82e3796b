"""Writes a command's output files, and its notices on standard error."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from pmatmed.errors import InputError
from pmatmed.export.summary import printable
from pmatmed.model.wording import listed


def write(path: str | Path, data: bytes) -> None:
    with _writing(path):
        Path(path).write_bytes(data)


def write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files by their paths in `folder`, making any folders that they need."""
    for name, data in files.items():
        with _writing(folder / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write(folder / name, data)


@contextmanager
def _writing(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def check_file(path: str | Path) -> None:
    """Refuse a file that cannot be written, before the work of making it."""
    if os.path.isdir(path) or not os.path.isdir(Path(path).parent):
        why = "it is a folder" if os.path.isdir(path) else "there is no such folder"
        raise InputError(f"{path}: cannot be written: {why}.")


def check_folder(path: Path) -> None:
    if os.path.exists(path) and not os.path.isdir(path):
        raise InputError(f"{path}: cannot be written: it is a file, and a folder is needed.")


def check_pages(folder: Path, stems: Iterable[str], mark: str) -> None:
    """Refuse to write a page for each of `stems` if one would replace a file without `mark`."""
    check_folder(folder)
    for path in (folder / f"{stem}.html" for stem in stems):
        if os.path.exists(path) and not has_mark(path, mark):
            raise InputError(f"{path} exists, and is another kind of file. Name another folder.")


def write_pages(folder: Path, pages: Mapping[str, str], mark: str) -> None:
    """Write HTML pages by their stems, and point out any with `mark` that an earlier run left."""
    files = {f"{stem}.html": page.encode(errors="replace") for stem, page in pages.items()}
    write_all(folder, files)
    others = (path for path in sorted(folder.glob("*.html")) if path.name not in files)
    if left := [path.name for path in others if has_mark(path, mark)]:
        print_notice(
            f"{folder} also holds files of an earlier run, left as they are: {listed(left)}."
        )


def has_mark(path: str | Path, mark: str) -> bool:
    """Whether a file has `mark` near its start, as the files that we may replace do."""
    try:
        with open(path, "rb") as stream:
            return mark.encode() in stream.read(500)
    except OSError:
        return False


def print_notice(message: str) -> None:
    print(f"pmatmed: {printable(message)}", file=sys.stderr)

"""Writes a command's output files, and its notices on standard error."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from pmatmed.errors import InputError
from pmatmed.export.summary import printable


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


def has_mark(path: str | Path, mark: str) -> bool:
    """Whether a file has `mark` near its start, as the files that we may replace do."""
    try:
        with open(path, "rb") as stream:
            return mark.encode() in stream.read(500)
    except OSError:
        return False


def print_notice(message: str) -> None:
    print(f"pmatmed: {printable(message)}", file=sys.stderr)

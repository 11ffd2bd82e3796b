"""Writes a command's output files, and its notices on standard error."""

import sys
from pathlib import Path

from pmatmed.errors import InputError
from pmatmed.export.summary import printable


def write(path: str, data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def print_notice(message: str) -> None:
    print(f"pmatmed: {printable(message)}", file=sys.stderr)

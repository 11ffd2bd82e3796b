"""Rows of an XLSX workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from pmatmed.errors import InputError
from pmatmed.formats.files import File
from pmatmed.formats.numbers import Typed
from pmatmed.model.limits import MAX_UNPACKED_BYTES

_MOST_ROWS = 1_048_576
_LARGEST_HELD_PART = 50_000_000
"""Worksheets are streamed, but every other part of a workbook is held in memory."""
_HIGHEST_RATIO = 200


def is_workbook(file: File) -> bool:
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise file.error("this is an old or password-protected workbook. Save it as XLSX or CSV.")
    return file.data.startswith(b"PK\x03\x04")


def worksheet_names(file: File) -> list[str]:
    with _opened(file) as book:
        return [sheet.title.strip().lower() for sheet in book.worksheets]


def worksheet_rows(file: File, wanted: str) -> Iterator[tuple[int, list[str]]]:
    """The worksheet named `wanted`, or else the first visible one that holds a table."""
    with _opened(file) as book:

        def fitness(sheet: Any) -> tuple[bool, int]:
            top = [cells for _, cells in islice(_rows(file, sheet), 40) if cells]
            shape = min(2, len(top)) * min(2, max(map(len, top), default=0))
            return sheet.title.strip().lower() == wanted, shape * (sheet.sheet_state == "visible")

        yield from _rows(file, max(book.worksheets, key=fitness))


def _rows(file: File, sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _MOST_ROWS:
            raise file.error(f"a worksheet has over {_MOST_ROWS:,} rows.")
        texts = [*map(_text, cells)]
        while texts and not texts[-1]:
            texts.pop()
        yield number, texts


@contextmanager
def _opened(file: File) -> Iterator[Any]:
    import openpyxl

    try:
        _check_sizes(file)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
        yield book
    except InputError:
        raise
    except Exception as error:  # openpyxl meets a damaged file with errors of every kind
        raise file.error("this is not an XLSX workbook, or it is damaged.") from error


def _check_sizes(file: File) -> None:
    """zipfile never unpacks more than a part declares, so the declared sizes can be trusted."""
    parts = zipfile.ZipFile(io.BytesIO(file.data)).infolist()
    total = sum(part.file_size for part in parts)
    held = [
        p.file_size
        for p in parts
        if p.filename.endswith(".xml") and "worksheets/" not in p.filename
    ]
    swollen = total > max(_LARGEST_HELD_PART, _HIGHEST_RATIO * len(file.data))
    if total > MAX_UNPACKED_BYTES or sum(held) > _LARGEST_HELD_PART or swollen:
        raise file.error(
            f"the workbook unpacks to {total / 1e6:,.0f} MB, which is past the limits "
            f"({MAX_UNPACKED_BYTES // 10**6:,} MB, {_HIGHEST_RATIO} times its size, or "
            f"{_LARGEST_HELD_PART // 10**6} MB outside its worksheets). Save it as CSV."
        )


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if float(value).is_integer() and abs(value) < 1e15:
        padded = re.fullmatch("0+", cell.number_format or "")
        return Typed(f"{int(value):0{len(padded[0]) if padded else 1}}")
    return Typed(repr(value))

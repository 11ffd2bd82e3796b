"""Opens files, detects their text encoding, and parses JSON within the size limits."""

import codecs
import json
import os
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from pmatmed.errors import InputError
from pmatmed.formats.code_pages import guess_code_page
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_FILE_BYTES, MAX_NESTING, MAX_POINTS, MAX_TABLE_PAIRS

SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
"""The closing quote is optional, or an unclosed string would be scanned again from each `\\"`."""
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    encoding: str | None = None
    """The encoding that the user gave. A byte order mark in the file overrides it."""
    companions: Mapping[str, bytes] = field(default_factory=dict)
    """The other parts of a Shapefile, by suffix."""

    def __post_init__(self) -> None:
        _check_bytes(self.name, len(self.data) + sum(map(len, self.companions.values())))

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.name}: {problem}")


def open_file(path: str | os.PathLike[str], encoding: str | None = None) -> File:
    try:
        _check_bytes(Path(path).name, Path(path).stat().st_size)
        with open(path, "rb") as stream:
            data = stream.read() if Path(path).is_file() else stream.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from None
    return File(Path(path).name, data, encoding, _companions(Path(path)))


def _companions(path: Path) -> dict[str, bytes]:
    suffixes = SHAPEFILE_PARTS if path.suffix.lower() == ".shp" else ()
    parts = (path.with_suffix(form) for suffix in suffixes for form in (suffix, suffix.upper()))
    return {part.suffix.lower(): open_file(part).data for part in parts if part.is_file()}


def _check_bytes(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: the file is over the limit of {MAX_FILE_BYTES / 1e9:g} GB.")


def find_encoding(file: File) -> tuple[str, bool]:
    """The file's encoding, and whether that is a guess."""
    data, head = file.data, file.data[:4096]
    encoding = next(
        (name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), file.encoding
    )
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    wide = encoding is not None and re.match(r"utf.?(16|32)", encoding, re.IGNORECASE)
    start = head.decode(encoding or "", "replace") if wide and _is_known(encoding) else None
    controls = len(_CONTROLS.findall(head.decode("latin-1") if start is None else start))
    if (encoding is None and 0 in head) or controls > max(2, len(head) // 50):
        raise file.error("not a text file, nor a format that pmatmed reads. Save it as CSV.")
    try:
        if encoding or not data.isascii():
            data.decode(encoding or "utf-8")
    except LookupError:
        raise file.error(f"there is no encoding called {shown(encoding)}.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise file.error(f"line {line}: the text is not valid {encoding}.") from None
        decoded = data[:200_000].decode(errors="replace")
        if len(re.findall("[^\0-\x7f\ufffd]", decoded)) > 2 * decoded.count("\ufffd"):
            raise file.error(f"line {line}: a damaged character in text that is UTF-8.") from None
        return guess_code_page(data[:200_000]), True
    return encoding or "utf-8", False


def _is_known(encoding: str | None) -> bool:
    try:
        return bool(codecs.lookup(encoding or ""))
    except LookupError:
        return False


def looks_like_json(file: File) -> bool:
    start = file.data[:200].translate(None, b"\x00\xef\xbb\xbf\xfe\xff \t\r\n")
    return start.startswith(b"{") or file.name.lower().endswith("json")


def read_json(file: File) -> Any:
    text = file.data.decode(find_encoding(file)[0], errors="replace")
    _check_json_size(file, text)

    def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            twice = next(key for key, after in pairwise(keys) if key == after)
            raise file.error(f"the field {shown(twice)} is given twice in one object.")
        return record

    try:
        return json.loads(text, object_pairs_hook=unique_keys)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise file.error(
            f"{place}: not valid JSON ({error.msg.removesuffix(' starting at')})."
        ) from None
    except InputError:
        raise
    except ValueError:
        digits = sys.get_int_max_str_digits()
        raise file.error(f"a number has too many digits; the limit is {digits:,}.") from None


def _check_json_size(file: File, text: str) -> None:
    """Refuse oversized JSON by counting brackets and commas, before parsing uses the memory."""
    if text.count("{") > 8 * MAX_POINTS + 100_000 or text.count("[") > 40 * MAX_POINTS:
        raise file.error(f"it holds too many records; the limit is {MAX_POINTS:,} points a kind.")
    if text.count(",") > 2 * MAX_TABLE_PAIRS + 40 * MAX_POINTS:
        raise file.error(f"it holds too many values; the limit is {MAX_TABLE_PAIRS:,} a table.")
    brackets = _JSON_STRING.sub("", text).encode().translate(None, _NOT_BRACKETS)
    opening = np.isin(np.frombuffer(brackets, np.uint8), [*b"[{"])
    if np.cumsum(2 * opening - 1).max(initial=0) > MAX_NESTING:
        raise file.error(f"brackets are nested more than {MAX_NESTING} deep.")

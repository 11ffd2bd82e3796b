"""Opens zip archives, including XLSX and ODS workbooks, within the limits on unpacked size."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from pmatmed.errors import InputError
from pmatmed.formats.files import File
from pmatmed.formats.grids.wkb import NestedTooDeep
from pmatmed.model.limits import MAX_UNPACKED_BYTES

ALWAYS_ALLOWED_BYTES = 50_000_000
"""The unpacked size that is allowed at any compression ratio."""
_HIGHEST_RATIO = 200
_MOST_ENTRIES = 10_000


@contextmanager
def report_damage(file: File, kind: str) -> Iterator[None]:
    """Turn any library error into a plain `InputError`. The original may quote the file's bytes."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except NestedTooDeep as error:
        raise file.error(str(error)) from None
    except BaseException as error:
        # A panic in a library that is written in Rust is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise file.error(f"this is not {kind}, or it is damaged.") from error


def open_archive(file: File, kind: str = "an XLSX workbook or a zip archive") -> zipfile.ZipFile:
    """Open a zip after checking its declared sizes, which zipfile never unpacks beyond."""
    if file.data.count(b"PK\x01\x02") > _MOST_ENTRIES:  # each entry of the directory starts so
        raise file.error(f"it holds over {_MOST_ENTRIES:,} files, the limit.")
    with report_damage(file, kind):
        archive = zipfile.ZipFile(io.BytesIO(file.data))
    check_unpacked(file, sum(part.file_size for part in archive.infolist()))
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise file.error("this archive has a password. Unpack it, and give what is inside.")
    return archive


def check_unpacked(file: File, size: int, ratio: int = _HIGHEST_RATIO) -> None:
    if size > min(MAX_UNPACKED_BYTES, max(ALWAYS_ALLOWED_BYTES, ratio * len(file.data))):
        raise file.error(
            f"it unpacks to {size / 1e6:,.0f} MB, which is past the limits "
            f"({MAX_UNPACKED_BYTES // 10**6:,} MB, and {ratio} times its size). Save it as CSV."
        )

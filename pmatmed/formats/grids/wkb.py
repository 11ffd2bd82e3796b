"""Parses well-known binary (WKB), after checking its nesting: GEOS recurses without a limit."""

import struct
from collections.abc import Iterable
from typing import Any

from pmatmed.model.limits import MAX_NESTING

_POINT, _LINE, _POLYGON, _COLLECTION = 1, 2, 3, 7
_HAS_Z, _HAS_M, _HAS_SRID = 0x80000000, 0x40000000, 0x20000000


class NestedTooDeep(ValueError):
    def __init__(self) -> None:
        super().__init__(f"a geometry is nested more than {MAX_NESTING} deep, the limit.")


def from_wkb(values: Iterable[bytes | str | None]) -> list[Any]:
    """Shapely geometries from WKB, which may be hexadecimal. Raises `ValueError` if one is bad."""
    import shapely

    binary = [bytes.fromhex(value) if isinstance(value, str) else value for value in values]
    try:
        for data in filter(None, binary):
            _skip_geometry(data, 0, 1)
        return [*shapely.from_wkb(binary, on_invalid="fix")]
    except (struct.error, LookupError, shapely.errors.ShapelyError):
        raise ValueError("a geometry is damaged.") from None


def _skip_geometry(data: bytes, at: int, depth: int) -> int:
    """Return the offset just after the geometry that starts at `at`."""
    if depth > MAX_NESTING:
        raise NestedTooDeep
    integer = struct.Struct((">I", "<I")[data[at]]).unpack_from
    (code,) = integer(data, at + 1)
    dimensions, kind = divmod(code & 0xFFFF, 1000)
    has_z = bool(code & _HAS_Z) or dimensions in (1, 3)
    has_m = bool(code & _HAS_M) or dimensions in (2, 3)
    point_bytes = 8 * (2 + has_z + has_m)
    at += 9 if code & _HAS_SRID else 5
    if not _POINT <= kind <= _COLLECTION:
        raise ValueError("a geometry is curved, or of an unknown type.")
    if kind == _POINT:
        return at + point_bytes
    (count,), at = integer(data, at), at + 4
    if kind == _LINE:
        return at + int(count) * point_bytes
    for _ in range(count):
        if kind == _POLYGON:
            at += 4 + integer(data, at)[0] * point_bytes
        else:
            at = _skip_geometry(data, at, depth + 1)
    return at

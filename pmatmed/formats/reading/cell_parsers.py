"""Parses yes-or-no cells, and positions that are written in one cell."""

import re
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from pmatmed.formats.grids.features import point_cells
from pmatmed.formats.grids.wkb import NestedTooDeep, from_wkb
from pmatmed.formats.headers import COORDINATES, fits
from pmatmed.formats.numbers import is_number
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_NESTING

_YES = "yes|y|true|t|1|1.0|x|✓|✔|ja|j|oui|si|sí|sim|wahr|vrai|existing|open|keep|required|current"
_NO = (
    "no|n|false|f|0|0.0|nein|nee|non|não|falsch|faux|candidate|new|proposed|potential|planned|"
    "closed|optional"
)
_ANSWERS = dict.fromkeys(_YES.split("|"), True) | dict.fromkeys(_NO.split("|"), False)

# A site that ArcGIS has "chosen" was a candidate in the run that chose it, and is one again.
_FACILITY_TYPES: dict[str, bool | Literal["competitor"]] = {
    **{"0": False, "1": True, "2": "competitor", "3": False},
    **{"candidate": False, "required": True, "competitor": "competitor", "chosen": False},
}

_WKT = re.compile(
    r"(?:SRID=(\d+);\s*)?((?:MULTI)?(?:POINT|POLYGON|LINESTRING)|GEOMETRYCOLLECTION)\s*+Z?M?\s*+\(",
    re.IGNORECASE,
)
_HEX_WKB = re.compile(r"010[1-7]0000[028A]0(?:[0-9A-F]{2}){16,}+", re.IGNORECASE)
_DECIMAL = r"([-+−]?\d+(?:\.\d+)?)\s*°?\s*([NSEW]?)"
_COMMA = r"([-+−]?\d+,\d+)\s*°?\s*([NSEW]?)"
_PAIRS = [
    re.compile(rf"(?:c?\(|\[)?\s*{number}\s*{between}\s*{number}\s*[)\]]?", re.ASCII)
    for number, between in ((_DECIMAL, r"[,;/\s]"), (_COMMA, r"(?:[;/\s]|,\s)"))
]
_EAST_FIRST = re.compile(r"(lon|lng).*lat|east.*north|x[\W_]*y|[经經経].*[纬緯]", re.IGNORECASE)
_HEADER_START = 200
"""Only this much of a header is searched, which bounds the patterns' backtracking."""


class Position(NamedTuple):
    x: str
    y: str
    """Both coordinates are still text, and x is the eastward one."""
    degrees: bool = False
    """Whether the cell or its header shows that they are longitude and latitude."""
    srid: str | None = None
    is_pair: bool = False


def yes_or_no(cell: str) -> bool | None:
    return _ANSWERS.get(cell.lower())


def site_status(cell: str, header: str) -> bool | Literal["competitor"] | None:
    """Whether the site is kept, from yes or no, or from a code of ArcGIS's FacilityType."""
    code = re.sub(r"\.0$|\s*\(\d\)$", "", cell.lower())
    if code in _FACILITY_TYPES and (is_facility_type(header) or code.isalpha()):
        return _FACILITY_TYPES[code]
    return yes_or_no(cell)


def is_facility_type(header: str) -> bool:
    """A Shapefile cuts the name to ten letters."""
    return re.sub(r"[\W_]", "", header.lower()) in ("facilitytype", "facilityty")


def is_geometry(cell: str, header: str, *, decimal_commas: bool = False) -> bool:
    """`decimal_commas` says that the file is likely to write 39.52 as 39,52."""
    if _WKT.match(cell) or _HEX_WKB.fullmatch(cell):
        return True
    if not (pair := _pair(cell)):
        return False
    if not pair[1].lstrip("+-−").isdigit() and not pair[3].lstrip("+-−").isdigit():
        return True
    # '1,200' and '10 20' are no positions, unless the header says so.
    if is_number(cell):
        return fits(header, "axes") and not decimal_commas
    return fits(header, "axes", "position") and not fits(header, *COORDINATES)


def is_east_first(header: str) -> bool:
    return bool(_EAST_FIRST.search(header[:_HEADER_START]))


def read_position(cell: str, header: str, *, east_first: bool) -> Position:
    """Parse WKT, hexadecimal WKB or a pair, or raise ValueError with a message for the user."""
    if pair := _pair(cell):
        first, second = (
            ("-" if pair[k + 1] in ("S", "W") else "") + pair[k].replace(",", ".") for k in (1, 3)
        )
        east_first = pair[2] in ("E", "W") if pair[2] else east_first
        degrees = bool(pair[2]) or bool(re.search("(?i)lat", header))
        x, y = (first, second) if east_first else (second, first)
        return Position(x, y, degrees, is_pair=True)
    import shapely

    text = _WKT.match(cell)
    try:
        if text:
            _check_nesting(cell)
            with np.errstate(all="ignore"):  # a number that is not finite is refused later
                geometry = shapely.from_wkt(cell[text.start(2) :], on_invalid="fix")
        else:
            geometry = from_wkb([cell])[0] if _HEX_WKB.fullmatch(cell) else None
    except (shapely.errors.ShapelyError, NotImplementedError):  # shapely has no curves
        geometry = None
    if geometry is None:
        problem = f"{shown(cell)} is not WKT, nor a pair such as '60.3, 10.9'."
        raise ValueError(problem if cell else "the cell is empty.")
    srid = text[1] if text else str(shapely.get_srid(geometry) or "")
    return Position(*point_cells(geometry), srid=srid or None)


def _check_nesting(wkt: str) -> None:
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", wkt))
    if max(depths) > MAX_NESTING:
        raise NestedTooDeep


def _pair(cell: str) -> re.Match[str] | None:
    found = (form.fullmatch(" ".join(cell.split())) for form in _PAIRS) if len(cell) < 80 else ()
    return next(filter(None, found), None)

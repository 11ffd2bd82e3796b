"""Reads TSPLIB's files, with its own rules for distances (Reinelt, TSPLIB 95)."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from pmatmed.formats.files import File, find_encoding
from pmatmed.formats.problems.problem import Problem
from pmatmed.model.arrays import Floats, blocks
from pmatmed.model.fields import shown
from pmatmed.model.limits import MAX_MAGNITUDE, check_size

_SECTION = re.compile(r"^[ \t]*([A-Z_]+_SECTION|EOF)\b[ \t]*:?", re.MULTILINE)
_ENTRY = re.compile(r"^[ \t]*([A-Z_]+)[ \t]*:[ \t]*(\S*)", re.MULTILINE)
_PI, _EARTH_KM = 3.141592, 6378.388
"""TSPLIB's own values, on which its distances depend."""


def _degrees(places: Floats) -> Floats:
    """GEO writes degrees and minutes as DDD.MM."""
    whole: Floats = np.trunc(places)
    return whole + 5 * (places - whole) / 3


def _geo(rows: Floats, columns: Floats) -> Floats:
    one, other = _PI * _degrees(rows)[:, None] / 180, _PI * _degrees(columns) / 180
    q1, q2 = np.cos(one[..., 1] - other[:, 1]), np.cos(one[..., 0] - other[:, 0])
    q3 = np.cos(one[..., 0] + other[:, 0])
    cosine = np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)
    table: Floats = np.floor(_EARTH_KM * np.arccos(cosine) + 1)
    return table


def _squares(rows: Floats, columns: Floats) -> Floats:
    table: Floats = (rows[:, :1] - columns[:, 0]) ** 2 + (rows[:, 1:] - columns[:, 1]) ** 2
    return table


_RULES: dict[str, tuple[str, Callable[[Floats, Floats], Floats]]] = {
    "EUC_2D": (
        "straight lines, rounded to the nearest whole number",
        lambda *p: np.floor(np.sqrt(_squares(*p)) + 0.5),
    ),
    "CEIL_2D": ("straight lines, rounded up", lambda *p: np.ceil(np.sqrt(_squares(*p)))),
    "ATT": (
        "straight lines divided by √10, rounded up",
        lambda *p: np.ceil(np.sqrt(_squares(*p) / 10)),
    ),
    "GEO": ("whole km on its globe", _geo),
}
# The cells that each format lists, row by row: whether those above the diagonal, and whether that.
# A triangle's columns are the rows of the other triangle.
_TRIANGLES = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (True, False)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (False, False)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (True, True)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (False, True)),
}


def read_tsplib(file: File) -> Problem | None:
    """None if the file is not TSPLIB's."""
    head = file.data[:20_000].replace(b"\0", b"").decode("latin-1").lstrip("\xef\xbb\xbf\xfe\xff")
    entries = dict(_ENTRY.findall(_SECTION.split(head.replace("\r", "\n"), 1)[0]))
    if "DIMENSION" not in entries or not entries.keys() & {"TYPE", "EDGE_WEIGHT_TYPE"}:
        return None
    kind, rule = entries.get("TYPE", "TSP"), entries.get("EDGE_WEIGHT_TYPE", "")
    if kind not in ("TSP", "ATSP"):
        raise file.error(
            f"this is a TSPLIB file of the type {shown(kind)}. Only TSP and ATSP are read."
        )
    if rule not in (*_RULES, "EXPLICIT"):
        raise file.error(
            f"TSPLIB's EDGE_WEIGHT_TYPE {shown(rule)} is not one of {', '.join(_RULES)} and "
            "EXPLICIT."
        )
    if not re.fullmatch("0*[1-9][0-9]{0,11}", entries["DIMENSION"]):
        raise file.error(f"its DIMENSION, {shown(entries['DIMENSION'])}, is not a number of nodes.")
    size = int(entries["DIMENSION"])
    check_size(size, size, table=True)
    parts = _SECTION.split(file.data.decode(find_encoding(file)[0], "replace").replace("\r", "\n"))
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    sections.pop("EOF", None)

    def numbers(section: str, count: int) -> Floats:
        return _numbers(file, section, sections.pop(section, ""), count)

    drawn = [name for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if name in sections]
    ids, places = [str(node + 1) for node in range(size)], None
    if drawn or rule != "EXPLICIT":
        rows = numbers(drawn[0] if rule == "EXPLICIT" else "NODE_COORD_SECTION", 3 * size).reshape(
            -1, 3
        )
        ids, places = [f"{node:.0f}" for node in rows[:, 0]], rows[:, 1:]
    if places is not None and rule != "EXPLICIT":
        how, distances = _RULES[rule][0], partial(_measured, places, _RULES[rule][1])
    else:
        table = _explicit(file, entries.get("EDGE_WEIGHT_FORMAT", ""), size, numbers)
        how, distances = "those of its table", partial(np.asarray, table)
    notes = [f"passed over its {section}." for section in sections]
    if rule == "EUC_2D":
        notes.append("published p-median optima on such points round down instead, so are lower.")
    on_globe = places is not None and rule == "GEO" and bool((abs(places) <= (89.6, 360)).all())
    return Problem(
        f"a TSPLIB file of {size:,} nodes, each a client and a site. By its rule {rule}, lengths "
        f"are {how}.",
        ids,
        distances,
        places=_degrees(places)[:, ::-1] if on_globe and places is not None else places,
        degrees=on_globe,
        unit="km" if rule == "GEO" else "",
        notes=notes,
    )


def _numbers(file: File, section: str, text: str, count: int) -> Floats:
    found, filled = np.empty(count), 0
    # In pieces, so that a section that is far too long is refused before it is all split.
    for piece in re.finditer(r"(?s).{1,1000000}\S*", text):
        words = piece[0].split()
        if filled + len(words) > count:
            raise file.error(f"its {section} has over the {count:,} numbers that DIMENSION needs.")
        try:
            found[filled : filled + len(words)] = [*map(float, words)]
        except ValueError as error:
            word = str(error).partition(": ")[2][:40]
            raise file.error(f"its {section} has {word}, which is not a number.") from None
        filled += len(words)
    if filled < count:
        raise file.error(f"its {section} has {filled:,} numbers, but DIMENSION needs {count:,}.")
    if not (abs(found) <= MAX_MAGNITUDE).all():
        raise file.error(
            f"its {section} has a number that is not finite, or is over {MAX_MAGNITUDE:g}."
        )
    return found


def _measured(places: Floats, rule: Callable[[Floats, Floats], Floats]) -> Floats:
    table = np.empty((len(places), len(places)))
    for rows in blocks(np.arange(len(places)), 8 * len(places)):
        table[rows] = rule(places[rows], places)
    np.fill_diagonal(table, 0)
    return table


def _explicit(file: File, layout: str, size: int, numbers: Callable[[str, int], Floats]) -> Floats:
    if layout == "FULL_MATRIX":
        table = numbers("EDGE_WEIGHT_SECTION", size * size).reshape(size, size)
    elif layout in _TRIANGLES:
        upper, diagonal = _TRIANGLES[layout]
        listed = np.tri(size, k=0 if diagonal else -1, dtype=bool)
        listed, table = listed.T if upper else listed, np.zeros((size, size))
        table[listed] = table.T[listed] = numbers("EDGE_WEIGHT_SECTION", int(listed.sum()))
    else:
        raise file.error(f"TSPLIB has no EDGE_WEIGHT_FORMAT {shown(layout)} for a table.")
    np.fill_diagonal(table, 0)  # An ATSP file has a huge number there.
    if table.min() < 0:
        raise file.error("its EDGE_WEIGHT_SECTION has a negative length.")
    return table

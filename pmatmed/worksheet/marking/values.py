"""Reads what is written in a cell, and compares it with the key's answer."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from pmatmed.worksheet.cells import NOTHING
from pmatmed.worksheet.questions import CellKind

Entry = str | Sequence[str]
"""What a student put in a cell: text, or the names in a set."""

NUMBER_PATTERN = (
    r"([+−–-]?)\s*(?:([0-9]*[.,]?[0-9]+)[.,]?|(?:([0-9]+)\s+)?([0-9]+)\s*[/⁄]\s*(0*[1-9][0-9]*)"
    r"|([0-9]*)\s*([¼-¾⅓-⅞]))"
)
"""A decimal, a fraction such as 7 2/3, or one such as 7⅔. The sheet's script uses it too."""

_LONGEST_NUMBER = 40


def read_number(text: str) -> Fraction | None:
    if len(text) > _LONGEST_NUMBER or not (found := re.fullmatch(NUMBER_PATTERN, text.strip())):
        return None
    sign, decimal, whole, over, under, before_symbol, symbol = found.groups()
    if decimal:
        size = Fraction(decimal.replace(",", "."))
    elif symbol:
        size = int(before_symbol or 0) + Fraction(unicodedata.numeric(symbol)).limit_denominator(8)
    else:
        size = int(whole or 0) + Fraction(int(over), int(under))
    return size if sign in ("", "+") else -size


def is_empty(entry: Entry) -> bool:
    return not entry or (isinstance(entry, str) and entry.strip() in ("", NOTHING, "-", "—"))


def is_right(entry: Entry, right: str, kind: CellKind, names: Sequence[str]) -> bool:
    """`right` is the key's cell, and `names` are those that the cell chooses from."""
    if is_empty(entry) or right == NOTHING:
        return is_empty(entry) and right == NOTHING
    if kind != "number":
        return _read_names(entry, names) == _read_names(right, names)
    given = read_number(entry) if isinstance(entry, str) else None
    exact = read_number(right.partition("≈")[0])
    if given is None or exact is None:
        return False
    # A value that two decimals cannot hold, such as ⅔, may be rounded either way.
    needs_more = (100 * exact).denominator > 1
    return given == exact or (needs_more and abs(given - exact) < Fraction(1, 100))


def _read_names(entry: Entry, names: Sequence[str]) -> set[str]:
    """The names in a cell, in any order, whether written in full or as initials."""
    known = {name[0].lower(): name for name in names} | {name.lower(): name for name in names}
    found: set[str] = set()
    for word in re.findall(r"\w+", as_text(entry).lower()):
        found |= {known[word]} if word in known else {known.get(letter, "?") for letter in word}
    return found


def as_text(entry: Entry) -> str:
    return entry if isinstance(entry, str) else ", ".join(entry)

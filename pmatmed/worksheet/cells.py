"""Numbers as a hand writes them, and the tables that hold them."""

from collections.abc import Iterable, Mapping, Sequence

from pmatmed.export.html_table import html_table
from pmatmed.model.wording import amount

NOTHING = "–"


def number(value: float) -> str:
    """7⅔: an exercise has only halves, thirds and quarters."""
    whole, part = divmod(round(12 * abs(value)), 12)
    digits = str(whole) * bool(whole or not part) + amount(part / 12) * bool(part)
    return f"−{digits}" if value < 0 and digits != "0" else digits


def added(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ −", "− ")


def table(columns: Sequence[str], rows: Mapping[str, Sequence[str]], css_class: str) -> str:
    """Build a table from `rows`, which maps each row's label (HTML) to its cells (text)."""
    return html_table(["", *columns], rows.values(), css_class, label_html=[*rows])

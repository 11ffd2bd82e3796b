"""Formats a worksheet's numbers, sums and tables."""

from collections.abc import Iterable, Mapping, Sequence

from pmatmed.export.html_table import html_table
from pmatmed.model.wording import amount

NOTHING = "–"


def number(value: float) -> str:
    """Write a mixed number, such as 7⅔. An exercise has only halves, thirds and quarters."""
    whole, part = divmod(round(12 * abs(value)), 12)
    digits = f"{whole or ''}{amount(part / 12)}" if part else str(whole)
    return f"−{digits}" if value < 0 and digits != "0" else digits


def sum_text(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ −", "− ")


def table(columns: Sequence[str], rows: Mapping[str, Sequence[str]], css_class: str) -> str:
    """Build a table from `rows`, which maps each row's label (HTML) to its cells (text)."""
    return html_table(["", *columns], rows.values(), css_class, label_html=[*rows])

"""Numbers as a hand writes them, and the tables that hold them."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from pmatmed.model.wording import amount

NOTHING = "–"


def number(value: float) -> str:
    """7⅔: an exercise has only halves, thirds and quarters."""
    whole, part = divmod(round(12 * abs(value)), 12)
    digits = str(whole) * bool(whole or not part) + amount(part / 12) * bool(part)
    return f"−{digits}" if value < 0 and digits != "0" else digits


def added(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ −", "− ")


def table(columns: Sequence[str], rows: Mapping[str, Sequence[str]], kind: str) -> str:
    """The rows' labels are HTML, and all else is text."""
    head = "".join(f"<th>{escape(name)}</th>" for name in columns)
    body = "".join(
        f"<tr><th>{label}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for label, cells in rows.items()
    )
    return f'<table class="{kind}"><thead><tr><th></th>{head}</tr></thead>{body}</table>'

"""Formats a worksheet's numbers, sums and tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from html import escape

from pmatmed.export.html_table import html_table
from pmatmed.model.wording import amount
from pmatmed.worksheet.questions import Answer, Row

NOTHING = "–"


def number(value: float) -> str:
    """Write a mixed number, such as 7⅔. An exercise has only halves, thirds and quarters."""
    whole, part = divmod(round(12 * abs(value)), 12)
    digits = f"{whole or ''}{amount(part / 12)}" if part else str(whole)
    return f"−{digits}" if value < 0 and digits != "0" else digits


def sum_text(terms: Iterable[str]) -> str:
    return " + ".join(terms).replace("+ −", "− ")


def with_drawn_accents(page: str) -> str:
    """Mark C̄, Ĉ, ŷ and ỹ for worksheet.css to draw, since a font's accents blur in print."""
    for symbol, classes in (("C̄", "c bar"), ("Ĉ", "c hat"), ("ŷ", "y hat"), ("ỹ", "y tilde")):
        page = page.replace(symbol, f'<span class="accent {classes}"><span>{symbol}</span></span>')
    return page


def answer_tables(answer: Answer, cell: Callable[[Row, str, str], str]) -> str:
    """A question's tables. `cell(row, column, right answer)` gives a whole <td> element."""
    tables = []
    for columns, rows in answer.tables:
        heads = "".join(f"<th>{escape(column)}</th>" for column in ["", *columns])
        lines = "".join(
            f"<tr><th>{with_drawn_accents(row.label)}</th>"
            f"{''.join(map(partial(cell, row), columns, row.cells))}</tr>"
            for row in rows
        )
        tables.append(f'<table class="answer"><thead><tr>{heads}</tr></thead>{lines}</table>')
    return "".join(tables)


def working_list(answer: Answer) -> str:
    return "".join(f"<li>{with_drawn_accents(line)}</li>" for line in answer.working)


def table(columns: Sequence[str], rows: Mapping[str, Sequence[str]], css_class: str) -> str:
    """Build a table from `rows`, which maps each row's label (HTML) to its cells (text)."""
    return html_table(["", *columns], rows.values(), css_class, label_html=[*rows])

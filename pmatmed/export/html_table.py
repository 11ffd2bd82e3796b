"""HTML tables, for the app's pages, the report and the worksheet."""

from collections.abc import Callable, Iterable, Sequence
from html import escape


def html_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    css_class: str = "",
    *,
    label_html: Sequence[str] = (),
    cell_html: Callable[[str], str] = escape,
) -> str:
    """Build a table of text. `label_html` gives each row a heading, which is not escaped."""

    def cells(row: Sequence[object], tag: str) -> str:
        return "".join(f"<{tag}>{cell_html(str(cell))}</{tag}>" for cell in row)

    lines = [cells(row, "td") for row in rows]
    if label_html:
        lines = [f"<th>{label}</th>{line}" for label, line in zip(label_html, lines, strict=True)]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    attribute = f' class="{css_class}"' if css_class else ""
    return f"<table{attribute}><thead><tr>{cells(header, 'th')}</tr></thead>{body}</table>"

"""Fills the templates, and names the files that are written for each student."""

import re
import unicodedata
from collections.abc import Iterable
from html import escape
from itertools import count
from pathlib import Path
from string import Template

from pmatmed.worksheet.cells import with_drawn_accents

_TEMPLATES = Path(__file__).parent / "templates"
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d|index", re.IGNORECASE)
"""Windows has no files of these names, and a web server would show the last to everyone."""


def mark_of(kind: str) -> str:
    """What a document of this kind has near its start: sheets, form, key or feedback."""
    return f'content="pmatmed worksheet {kind}"'


def document(title: str, kind: str, pages: Iterable[str]) -> str:
    """One HTML file that needs no network. Forms and feedback also fit a phone."""
    on_screen = kind in ("form", "feedback")
    styles = ["worksheet.css", *(["screen.css"] if on_screen else [])]
    return filled(
        "document.html",
        mark=mark_of(kind),
        kind=kind,
        viewport="width=device-width, initial-scale=1" if on_screen else "width=760",
        scripts="'unsafe-inline'" if kind == "form" else "'none'",
        title=escape(title),
        style="".join(map(_read, styles)),
        pages="".join(pages),
    )


def filled(template: str, **parts: str) -> str:
    return Template(with_drawn_accents(_read(template))).substitute(parts)


def _read(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


def file_stems(students: Iterable[str]) -> dict[str, str]:
    """A file name for each student, without a suffix, that is safe and unique on any system."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for student in students:
        kept = (c if c.isalnum() or unicodedata.category(c)[0] == "M" else " " for c in student)
        stem = base = "-".join("".join(kept).split())[:50] or "student"
        for number in count(2):
            if stem.casefold() not in taken and not _RESERVED.fullmatch(stem):
                break
            stem = f"{base}-{number}"
        taken.add(stem.casefold())
        stems[student] = stem
    return stems

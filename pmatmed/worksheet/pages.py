"""The students' sheets and the answer key, each one HTML file that needs no network."""

import base64
import hashlib
from collections.abc import Mapping
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urlencode

import numpy as np

from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.links import pack
from pmatmed.model.arrays import Floats
from pmatmed.model.edits import with_fields
from pmatmed.model.instance import Instance
from pmatmed.model.wording import listed
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.worksheet.answers import Answer, Answers
from pmatmed.worksheet.cells import number, table
from pmatmed.worksheet.exercises import special_cases
from pmatmed.worksheet.picture import map_svg

_GENERATOR = "pmatmed worksheet"
_STAGES = ("lp", "filter", "balls", "half", "integral", "result")
"""For each question, the stage of the app that shows its answer."""
_SPECIAL_CASES = {
    "borrows": "a follower borrows from its leader",
    "lends": "a leader borrows from its follower",
    "mutual": "two borrow from each other",
    "shared": "two borrow the same half",
    "own pair": "one has two halves of its own",
    "three borrowers": "three or more borrow",
}


def sheets_html(exercises: Mapping[str, PaperRun], title: str, *, unnamed: bool) -> str:
    """Two pages a student, with no trace of the answers or the seed."""
    pages = [
        _filled(
            "sheet.html",
            **_heading(title, student, run),
            name_line='<span class="name">Name</span>' if unnamed else "",
            map=map_svg(run),
            **_given(run),
            **{
                f"tables{n}": _tables(answer, blank=True)
                for n, answer in enumerate(Answers(run).in_order(), 1)
            },
        )
        for student, run in exercises.items()
    ]
    return _document(title, "sheets", pages)


def key_html(exercises: Mapping[str, PaperRun], title: str, seed: int, app: str) -> str:
    """A list of the results, then a page a student. The links lead to the app at `app`."""
    pages, rows = [], {}
    for place, (student, run) in enumerate(exercises.items()):
        code = _code(run.instance)
        instance = with_fields(run.instance, name=f"Exercise {code}")
        parts = _heading(title, student, run)
        for n, (answer, stage) in enumerate(zip(Answers(run).in_order(), _STAGES, strict=True), 1):
            query = urlencode({"i": pack(instance), "variant": "radius", "step": f"{stage}.0"})
            parts[f"link{n}"] = escape(f"{app.rstrip('/')}/?{query}")
            parts[f"tables{n}"] = _tables(answer, blank=False)
            parts[f"working{n}"] = "".join(f"<li>{line}</li>" for line in answer.working)
        file = base64.b64encode(instance_text(instance).encode()).decode()
        pages.append(_filled("answers.html", **parts, place=str(place), file=file))
        rows[f'<a href="#key-{place}"><bdi>{escape(student)}</bdi></a>'] = [
            code,
            ", ".join(instance.facilities[i].id for i in run.rounded.open),
            number(run.rounded.cost),
            "; ".join(
                words for case, words in _SPECIAL_CASES.items() if case in special_cases(run)
            ),
        ]
    results = table(["Exercise", "Opens", "Cost", "Among its centres"], rows, "results")
    cover = _filled(
        "cover.html", title=escape(title), seed=str(seed), app=escape(app), results=results
    )
    return _document(f"{title}: answer key", "key", [cover, *pages])


def is_key(page: bytes) -> bool:
    return f'content="{_GENERATOR} key"'.encode() in page[:500]


def _code(instance: Instance) -> str:
    """A short hash, printed on a sheet and on its key so that the two can be matched."""
    return hashlib.sha256(instance_text(instance).encode()).hexdigest()[:6].upper()


def _heading(title: str, student: str, run: PaperRun) -> dict[str, str]:
    return {"title": escape(title), "student": escape(student), "code": _code(run.instance)}


def _given(run: PaperRun) -> dict[str, str]:
    instance = run.instance
    clients, sites = [c.id for c in instance.clients], [f.id for f in instance.facilities]
    everyone = np.arange(len(clients))
    trips = instance.space.block(everyone, np.arange(len(sites)))
    apart = instance.space.between(everyone, everyone)

    def given(columns: list[str], rows: Mapping[str, Floats], kind: str) -> str:
        return table(columns, {k: [*map(number, row)] for k, row in rows.items()}, f"given {kind}")

    limits = [
        f"At most {capacity} "
        + (
            "facilities in all."
            if len(members) == len(sites)
            else f"of {listed((sites[i] for i in members), len(sites))}."
        )
        for members, capacity, _ in sorted(instance.oracle.limits, key=lambda s: -len(s.members))
    ]
    of_sites = {"Cost f": instance.costs, "LP opens y": run.lp.y}
    of_clients = {"Demand a": instance.demands, "Radius r": instance.radii}
    return {
        "facilities": given(sites, of_sites | dict(zip(clients, trips, strict=True)), "sites"),
        "clients": given(clients, of_clients | dict(zip(clients, apart, strict=True)), "clients"),
        "limits": "".join(f"<li>{escape(limit)}</li>" for limit in limits),
    }


def _tables(answer: Answer, *, blank: bool) -> str:
    return "".join(
        table(columns, {k: [""] * len(v) for k, v in rows.items()} if blank else rows, "answer")
        for columns, rows in answer.tables
    )


def _document(title: str, kind: str, pages: list[str]) -> str:
    return _filled(
        "document.html",
        generator=_GENERATOR,
        kind=kind,
        title=escape(title),
        style=_read("worksheet.css"),
        pages="".join(pages),
    )


def _filled(template: str, **parts: str) -> str:
    return Template(_read(template)).substitute(parts)


def _read(name: str) -> str:
    return (Path(__file__).parent / "templates" / name).read_text(encoding="utf-8")

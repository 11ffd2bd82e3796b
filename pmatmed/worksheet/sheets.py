"""The students' sheets, with no trace of the answers or the seed: for paper, or to fill in."""

import hashlib
import re
from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from pathlib import Path

import numpy as np

from pmatmed.export.offline import script_json
from pmatmed.formats.instance_json import instance_text
from pmatmed.model.arrays import Floats
from pmatmed.model.wording import listed
from pmatmed.player.bundle import classic_script
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.worksheet.answers import Answers
from pmatmed.worksheet.cells import answer_tables, number, table
from pmatmed.worksheet.documents import document, filled
from pmatmed.worksheet.marking import submissions
from pmatmed.worksheet.marking.values import NUMBER_PATTERN
from pmatmed.worksheet.picture import map_svg
from pmatmed.worksheet.questions import QUESTIONS, Exercise, Row

_FORM_SCRIPT = Path(__file__).parent / "web" / "form.js"


def exercise_of(student: str, run: PaperRun) -> Exercise:
    instance = run.instance
    code = hashlib.sha256(instance_text(instance).encode()).hexdigest()[:6].upper()
    clients, sites = [c.id for c in instance.clients], [f.id for f in instance.facilities]
    return Exercise(student, code, clients, sites, Answers(run).in_order())


def sheets_html(runs: Mapping[str, PaperRun], title: str, *, unnamed: bool) -> str:
    """All the sheets in one file, to print."""
    parts = {
        "name_line": '<span class="name">Name</span>' if unnamed else "",
        "how": "You may write a name as its initial.",
        "reason": "",
    }
    pages = (
        _sheet(exercise_of(student, run), run, title, lambda *_: "<td></td>", parts)
        for student, run in runs.items()
    )
    return document(title, "sheets", pages)


def form_html(student: str, run: PaperRun, title: str, stem: str, *, unnamed: bool) -> str:
    """One student's sheet, to fill in on screen. Its answers are saved under the name `stem`."""
    exercise = exercise_of(student, run)
    name = '<label class="name">Name <input id="name" maxlength="80" autocomplete="name"></label>'
    parts = {
        "name_line": name if unnamed else "",
        "how": filled("how.html"),
        "reason": '<textarea id="reason" maxlength="2000" aria-label="Why"></textarea>',
    }
    settings = {
        "heading": submissions.heading(student, exercise.code),
        "file": f"answers-{stem}.json",
        "number": NUMBER_PATTERN,
    }
    pages = [
        _sheet(exercise, run, title, partial(_field, exercise), parts),
        filled("save.html", settings=script_json(settings), script=classic_script(_FORM_SCRIPT)),
    ]
    return document(f"{title}: {student}", "form", pages)


def _field(exercise: Exercise, row: Row, column: str, _: str) -> str:
    """Every cell of a row has the same field, so the form does not tell which to leave empty."""
    label = escape(f"{re.sub('<.*?>', '', row.label)}, {column}")
    names = exercise.names_for(row.kind)
    if row.kind == "number":
        field = f'<input aria-label="{label}" maxlength="20" autocomplete="off">'
    elif row.kind == "set":
        boxes = "".join(f'<label><input type="checkbox" value="{n}">{n}</label>' for n in names)
        field = f'<details><summary aria-label="{label}"></summary><div>{boxes}</div></details>'
    else:
        options = "".join(f"<option>{name}</option>" for name in ["", *names])
        field = f'<select aria-label="{label}" autocomplete="off">{options}</select>'
    return f'<td data-row="{row.id}" data-column="{escape(column)}">{field}</td>'


def _sheet(
    exercise: Exercise,
    run: PaperRun,
    title: str,
    cell: Callable[[Row, str, str], str],
    parts: Mapping[str, str],
) -> str:
    return filled(
        "sheet.html",
        title=escape(title),
        student=escape(exercise.student),
        code=exercise.code,
        map=map_svg(run),
        **parts,
        **_given(run),
        **{f"title{n}": question.title for n, question in enumerate(QUESTIONS, 1)},
        **{f"tables{n}": answer_tables(one, cell) for n, one in enumerate(exercise.answers, 1)},
    )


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

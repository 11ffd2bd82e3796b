"""The answer key: a list of the results, a page for each student, and the data to mark by."""

import base64
from collections.abc import Mapping
from html import escape
from urllib.parse import urlencode

from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.links import pack
from pmatmed.model.edits import with_fields
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.worksheet.cells import answer_tables, number, table, working_list
from pmatmed.worksheet.documents import document, filled
from pmatmed.worksheet.exercises import special_cases
from pmatmed.worksheet.marking.key_data import Key, key_element
from pmatmed.worksheet.questions import QUESTIONS, Exercise
from pmatmed.worksheet.sheets import exercise_of

_SPECIAL_CASES = {
    "borrows": "a follower borrows from its leader",
    "lends": "a leader borrows from its follower",
    "mutual": "two borrow from each other",
    "shared": "two borrow the same half",
    "own pair": "one has two halves of its own",
    "three borrowers": "three or more borrow",
}


def key_html(runs: Mapping[str, PaperRun], title: str, seed: int, app: str) -> str:
    """The links lead to the app at `app`."""
    exercises = [exercise_of(student, run) for student, run in runs.items()]
    pages, rows = [], {}
    for place, (exercise, run) in enumerate(zip(exercises, runs.values(), strict=True)):
        pages.append(_page(exercise, run, title, place, app))
        rows[f'<a href="#key-{place}"><bdi>{escape(exercise.student)}</bdi></a>'] = [
            exercise.code,
            ", ".join(exercise.facilities[i] for i in run.rounded.open),
            number(run.rounded.cost),
            "; ".join(
                words for case, words in _SPECIAL_CASES.items() if case in special_cases(run)
            ),
        ]
    results = table(["Exercise", "Opens", "Cost", "Among its centres"], rows, "results")
    cover = filled(
        "cover.html", title=escape(title), seed=str(seed), app=escape(app), results=results
    )
    data = key_element(Key(title, QUESTIONS, exercises))
    return document(f"{title}: answer key", "key", [cover, *pages, data])


def _page(exercise: Exercise, run: PaperRun, title: str, place: int, app: str) -> str:
    instance, sections = with_fields(run.instance, name=f"Exercise {exercise.code}"), []
    for n, (question, answer) in enumerate(zip(QUESTIONS, exercise.answers, strict=True), 1):
        query = urlencode({"i": pack(instance), "variant": "radius", "step": f"{question.stage}.0"})
        sections.append(
            filled(
                "answer.html",
                heading=f"{n}. {question.title}",
                aside=f'<a href="{escape(app)}/?{escape(query)}">Open in the app</a>',
                tables=answer_tables(answer, lambda _, __, right: f"<td>{escape(right)}</td>"),
                working=working_list(answer),
            )
        )
    return filled(
        "answers.html",
        title=escape(title),
        student=escape(exercise.student),
        code=exercise.code,
        place=str(place),
        file=base64.b64encode(instance_text(instance).encode()).decode(),
        sections="".join(sections),
    )

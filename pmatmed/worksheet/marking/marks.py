"""Matches each student with one file of answers, and marks it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from pmatmed.model.fields import shown
from pmatmed.model.wording import listed
from pmatmed.worksheet.cells import NOTHING
from pmatmed.worksheet.marking.key_data import Key
from pmatmed.worksheet.marking.submissions import Submission
from pmatmed.worksheet.marking.values import Entry, is_empty, is_right
from pmatmed.worksheet.questions import Answer, Exercise, Row


class Result(NamedTuple):
    exercise: Exercise
    submission: Submission | None = None
    marks: Sequence[float] = ()
    """From 0 to 1 for each question, if a file was marked."""
    problem: str = ""
    """Why none was."""

    @property
    def total(self) -> float:
        return round(sum(self.marks), 2)

    def entry(self, row: Row, column: str) -> Entry:
        return self.submission.answers.get(row.id, {}).get(column, "") if self.submission else ""

    def is_right(self, row: Row, column: str, right: str) -> bool:
        names = self.exercise.names_for(row.kind)
        return is_right(self.entry(row, column), right, row.kind, names)


def mark_class(
    key: Key, submissions: Iterable[Submission], report: Callable[[str], None]
) -> list[Result]:
    """A result for each student of the key, in its order. What is not marked goes to `report`."""
    exercises = {exercise.student: exercise for exercise in key.exercises}
    handed_in: dict[str, list[Submission]] = defaultdict(list)
    for submission in submissions:
        if problem := _mismatch(submission, exercises.get(submission.student)):
            report(f"{submission.source}: {problem}")
        else:
            handed_in[submission.student].append(submission)
    return [_result(exercise, handed_in[exercise.student], report) for exercise in key.exercises]


def _mismatch(submission: Submission, exercise: Exercise | None) -> str:
    who, code = shown(submission.student), shown(submission.code)
    if exercise is None:
        return f"a sheet of another key: this one has no student {who}."
    if submission.code != exercise.code:
        return f"a sheet of another key: it is exercise {code}, but {who} has {exercise.code!r}."
    known = {(row.id, column) for answer in exercise.answers for row, column, _ in _cells(answer)}
    for row, cells in submission.answers.items():
        if unknown := [column for column in cells if (row, column) not in known]:
            return f"damaged: the sheet has no cell {shown(row)}, {shown(unknown[0])}."
    return ""


def _result(exercise: Exercise, files: list[Submission], report: Callable[[str], None]) -> Result:
    who, sources = shown(exercise.student), listed((file.source for file in files), 10)
    if not files:
        report(f"{who}: missing. No file of theirs could be marked.")
        return Result(exercise, problem="No file of your answers was found that could be marked.")
    if any(file._replace(source=files[0].source) != files[0] for file in files):
        report(f"{who}: not marked, since {len(files)} files differ: {sources}. Keep one of them.")
        return Result(exercise, problem="Several different files were handed in for this sheet.")
    if len(files) > 1:
        report(f"{who}: {len(files)} files have the same answers, so they count as one: {sources}.")
    result = Result(exercise, files[0])
    return result._replace(marks=[_mark(result, answer) for answer in exercise.answers])


def _mark(result: Result, answer: Answer) -> float:
    """The share of cells that are right. A cell that is rightly left empty does not count."""
    verdicts = [
        result.is_right(row, column, right)
        for row, column, right in _cells(answer)
        if right != NOTHING or not is_empty(result.entry(row, column))
    ]
    return round(sum(verdicts) / max(1, len(verdicts)), 2)


def _cells(answer: Answer) -> Iterator[tuple[Row, str, str]]:
    for columns, rows in answer.tables:
        for row in rows:
            yield from ((row, *cell) for cell in zip(columns, row.cells, strict=True))


def csv_rows(key: Key, results: Sequence[Result]) -> list[dict[str, Any]]:
    """A student who was not marked has empty cells. Names typed on numbered sheets come last."""
    rows = []
    for result in results:
        row: dict[str, Any] = {"student": result.exercise.student}
        for at in range(len(key.questions)):
            row[f"q{at + 1}"] = result.marks[at] if result.marks else None
        row["total"] = result.total if result.marks else None
        if result.submission and result.submission.name:
            row["name"] = result.submission.name
        rows.append(row)
    return rows

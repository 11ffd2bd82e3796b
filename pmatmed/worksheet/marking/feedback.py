"""What marking tells people: how the class did, and a page for each student."""

from collections.abc import Mapping, Sequence
from functools import partial
from html import escape
from statistics import mean

from pmatmed.worksheet.cells import NOTHING, answer_tables, working_list
from pmatmed.worksheet.documents import document, filled
from pmatmed.worksheet.marking.key_data import Key
from pmatmed.worksheet.marking.marks import Result
from pmatmed.worksheet.marking.values import as_text, is_empty
from pmatmed.worksheet.questions import Question, Row

_LEGEND = "A wrong answer is struck out above the right one. In a set, a facility is its initial."


def class_summary(key: Key, results: Sequence[Result], titles: Mapping[str, str]) -> list[str]:
    """Lines of text. `titles` has each lesson's title, by its name."""
    marked = [result for result in results if result.marks]
    lines = [f"Marked {len(marked):,} of {len(results):,} students."]
    if not marked:
        return lines
    lines[0] += f" The mean total is {mean(r.total for r in marked):.2f} of {len(key.questions)}."
    width = 3 + max(len(question.title) for question in key.questions)
    lines.append(f"{'Question':<{width}}  Mean  All right  Taught in")
    for at, question in enumerate(key.questions):
        marks = [result.marks[at] for result in marked]
        name, full = f"{at + 1}. {question.title}", f"{marks.count(1)} of {len(marks)}"
        lines.append(f"{name:<{width}}  {mean(marks):4.0%}  {full:<9}  {_lesson(question, titles)}")
    return lines


def _lesson(question: Question, titles: Mapping[str, str]) -> str:
    number = f"lesson {question.lesson.partition('-')[0]}"
    return f"{number}, {titles[question.lesson]}" if question.lesson in titles else number


def feedback_html(key: Key, result: Result, titles: Mapping[str, str]) -> str:
    """A student who was not marked may yet hand in, so that page says why, and has no answers."""
    exercise, sections = result.exercise, []
    for at, mark in enumerate(result.marks):
        question, answer = key.questions[at], exercise.answers[at]
        lines = working_list(answer)
        if mark < 1:
            lines += f"<li><i>See {escape(_lesson(question, titles))}.</i></li>"
        sections.append(
            filled(
                "answer.html",
                heading=f"{at + 1}. {escape(question.title)}",
                aside=f"<span>{mark:g} of 1</span>",
                tables=answer_tables(answer, partial(_cell, result)),
                working=lines,
            )
        )
    name, reason = (own.name, own.reason) if (own := result.submission) else ("", "")
    page = filled(
        "feedback.html",
        title=escape(key.title),
        student=escape(f"{exercise.student}: {name}" if name else exercise.student),
        code=escape(exercise.code),
        total=f"<b>{result.total:g} of {len(key.questions)}</b>. {_LEGEND}"
        if result.marks
        else f"<b>Not marked.</b> {result.problem}",
        sections="".join(sections),
        reason=reason
        and f'<p class="own-words"><b>Your reason, which is not marked:</b> {escape(reason)}</p>',
    )
    return document(f"Feedback: {exercise.student}", "feedback", [page])


def _cell(result: Result, row: Row, column: str, right: str) -> str:
    entry, verdict, content = result.entry(row, column), "", escape(right)
    if not result.is_right(row, column, right):
        own = "<i>empty</i>" if is_empty(entry) else f"<s><bdi>{escape(as_text(entry))}</bdi></s>"
        verdict, content = "wrong", own + content
    elif right != NOTHING:
        verdict, content = "right", f"{content} ✓"
    return f'<td class="{verdict}" data-column="{escape(column)}">{content}</td>'

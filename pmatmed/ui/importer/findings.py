"""Shows how the files were read: the doubts as questions, and the account as sentences."""

import hashlib
import html
import re
from collections.abc import Mapping
from functools import partial

import streamlit as st

from pmatmed.formats.reading.account import Account, Severity
from pmatmed.formats.reading.doubts import Answer, Doubt, Unsettled
from pmatmed.ui.importer.state import ImportState
from pmatmed.ui.widgets import bound, plain_text
from pmatmed.ui.workers.job import explain_failure


def show_error(error: Exception) -> None:
    plain_text(f"{explain_failure(error)} Your present instance is kept.", "error")


def show_doubts(state: ImportState, account: Account, error: Exception | None) -> None:
    """The refusal, if any, then each warning, then the questions that are already answered."""
    names, asked = state.file_names, set[str]()

    def ask(doubt: Doubt, why: str = "", tone: str = "quiet") -> None:
        if doubt.question not in asked:
            asked.add(doubt.question)
            _question(state, state.answered.get(doubt.question, doubt), doubt, why, tone)
        elif why:
            plain_text(why, "note")

    if isinstance(error, Unsettled) and error.doubt:
        ask(error.doubt, error.in_app, "error")
    elif error:
        show_error(error)
    for entry in (entry for entry in account if entry.severity == Severity.WARNING):
        if doubt := account.doubt_of(entry):
            ask(doubt, entry.in_app(names))
        elif words := entry.in_app(names):
            plain_text(words, "note")
    for doubt in [*state.answered.values()]:
        ask(doubt)


def _question(state: ImportState, first: Doubt, now: Doubt, why: str, tone: str) -> None:
    """`first` is the doubt as it was when it was answered. `now` may have other answers."""
    doubt = now if tone == "error" and state.answer_to(first) is None else first
    chosen = state.answer_to(doubt) if doubt.question in state.answered else doubt.assumed
    key = f"doubt-{hashlib.sha256(doubt.question.encode()).hexdigest()[:8]}"
    with st.container(key=key, gap="xsmall", border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.html(f"<b>{html.escape(doubt.question)}</b>", width="content")
            bound(
                st.radio,
                "Your answer",
                f"{key}-answer",
                chosen,
                partial(_answer, state, doubt),
                options=[*range(len(doubt.answers))],
                format_func=lambda at: _label(doubt.answers[at]),
                horizontal=True,
                label_visibility="collapsed",
            )
        if why:
            plain_text(why, tone)


def _answer(state: ImportState, doubt: Doubt, at: int) -> None:
    state.change(**doubt.answers[at].options)
    state.answered[doubt.question] = doubt


def _label(answer: Answer) -> str:
    """Streamlit reads a label as Markdown, in which only a code span is left as it is."""
    if not answer.quoted:
        return answer.label
    fence = "`" * (1 + max(map(len, re.findall("`+", answer.label)), default=0))
    return f"{fence} {' '.join(answer.label.split())[:80]} {fence}"


def show_account(account: Account, names: Mapping[str, str], *, warnings: bool = False) -> None:
    """The account's sentences. `names` has what to call each file."""
    shown = (entry for entry in account if warnings or entry.severity != Severity.WARNING)
    if sentences := [*filter(None, (entry.in_app(names) for entry in shown))]:
        items = "".join(f"<li>{html.escape(sentence)}</li>" for sentence in sentences)
        st.html(f'<ul class="pm-account" tabindex="0">{items}</ul>')

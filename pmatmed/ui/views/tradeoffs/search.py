"""The job behind the Plans view. A new one starts from whatever of the last still holds."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pmatmed.errors import Infeasible
from pmatmed.model.instance import Instance
from pmatmed.tradeoffs.plans import Frontier
from pmatmed.tradeoffs.questions.answers import Answers, search_answers
from pmatmed.tradeoffs.questions.question import Question
from pmatmed.ui import widgets
from pmatmed.ui.state.session import Session
from pmatmed.ui.views.tradeoffs.chosen_plans import JOB, PATH, settings
from pmatmed.ui.views.tradeoffs.question import standard_of
from pmatmed.ui.workers.job import Job, is_small

_LAST = "last answers"


def job_for(state: Session, question: Question, instance: Instance) -> Job[Answers]:
    within, by_count = standard_of(state), settings(state).get("chart") == "sites"
    apart_from_sites = state.main.version, replace(question, sites=None)
    known = Answers(Frontier(instance), within)
    asked, old = st.session_state.get(_LAST, (None, None))
    if old and old.results and old.instance is instance:
        known = old.results[-1].with_standard(within)
    elif old and old.results and asked == apart_from_sites:
        last = old.results[-1].with_standard(within)
        known = replace(known, counts=last.counts, fewest=last.fewest)

    def is_in_the_way() -> bool:
        """A tab's large jobs take turns, so this one must not hold up the user's next page."""
        away = state.page != PATH or "view" in state.choices.get(PATH, {})
        return away and not is_small(instance)

    relaxed = partial(replace(question, least=None, most=None).asked_of, state.main.instance)
    options: dict[str, Any] = {
        "by_count": by_count,
        "without_quotas": relaxed if question.has_quotas else None,
    }
    work = partial(search_answers, known, **options)
    job: Job[Answers] = state.main.jobs.get(
        JOB, instance, (within, by_count), work, enough=is_in_the_way
    )
    if job is not old and known.frontier.plans:
        job.results.insert(0, known)
    st.session_state[_LAST] = apart_from_sites, job
    return job


def show_progress(state: Session, job: Job[Answers], finished: bool, seen: int, hint: str) -> None:
    """`finished` and `seen` are as the page read them. Once all is known, `hint` is shown."""
    with st.container():
        if not finished:
            words = "Looking for more plans" if seen else "Looking for the cheapest plan"
            widgets.follow(job, JOB, seen, words=words)
            return
        if job.error:
            widgets.plain_text(job.message, "error")
        if not isinstance(job.error, Infeasible) and not (seen and job.results[-1].finished):
            with st.container(horizontal=True, vertical_alignment="center"):
                if seen:
                    widgets.plain_text("The search stopped before its end.", "quiet")
                label = "Search on" if seen else "Start again"
                st.button(label, on_click=state.main.jobs.drop, args=[JOB])
        elif hint:
            widgets.plain_text(hint, "quiet")

"""The form that starts a search, and what becomes of its find."""

from collections.abc import Iterator

import streamlit as st

from pmatmed.challenge.instance_search import (
    FACTORS,
    Best,
    goals_for,
    marked_name,
    search_instances,
)
from pmatmed.explain.steps.narrative import stages_of
from pmatmed.model.edits import with_fields
from pmatmed.model.wording import counted, figure
from pmatmed.solver.progress import Progress
from pmatmed.ui.bridge import connection
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.views.challenge.records import RESULT
from pmatmed.ui.workers.job import Job

_SEARCH, _LONGEST_SEARCH = "search", 60


def cancel(workspace: Workspace) -> None:
    if job := workspace.jobs.find(_SEARCH):
        job.cancel()


def search_form(state: Session, workspace: Workspace, factor: str) -> None:
    goals = goals_for(workspace.variant)
    goal = st.selectbox(
        "Hunt for",
        [*goals],
        [*goals].index(factor if factor in goals else "radius"),
        format_func=goals.__getitem__,
        width=380,
    )
    with st.container(horizontal=True):
        seed = st.number_input("Seed", 0, 10**9, 1, width=180)
        seconds = st.number_input("Seconds", 1, _LONGEST_SEARCH, 10, width=180)

    def start() -> None:
        instance, variant = workspace.instance, workspace.variant

        def work(progress: Progress) -> Iterator[Best]:
            return search_instances(instance, variant, goal, seed, progress.within(seconds))

        workspace.jobs.drop(_SEARCH)
        workspace.jobs.get(_SEARCH, instance, None, work)
        state.notes["hunted"] = goal

    st.button("Search from this instance", type="primary", on_click=connection.in_turn(start))


def follow_search(state: Session, workspace: Workspace) -> str:
    """Return the search's progress. Once it has ended, open its best instance and report."""
    job: Job[Best] | None = workspace.jobs.find(_SEARCH)
    if job is None:
        return ""
    goal = state.notes["hunted"]
    if not job.done():
        best = f"best so far {job.results[-1].score:.3f}" if job.results and goal in FACTORS else ""
        return f"Searching: {best or 'nothing yet'}" if job.results else job.status
    workspace.jobs.drop(_SEARCH)
    find = job.results[-1] if job.results else None
    report = job.message or "The search found nothing in its time. Try another seed, or longer."
    if find and (goal in FACTORS or find.score > 0):
        variant = find.run.variant
        found = f"found it ({goals_for(variant)[goal]})"
        if goal in FACTORS:
            found = f"reached {find.score:.3f}"
        report = f"The search {found} after {counted(find.tries, 'try', 'tries')}."
        if find.from_ring:
            report += " It went on from a ring and hub, as yours gave nothing."
        if goal == "gap":
            report += f" The optimum is {figure(1 + find.score, 4)} times the LP value."
        *_, last_stage, _, _ = stages_of(variant)
        step = RESULT if goal in FACTORS else "lp.0" if goal == "gap" else f"{last_stage}.0"
        # Even a find that is the user's own instance, or a ring, is marked under the start's name.
        result = with_fields(find.run.instance, name=marked_name(workspace.instance))
        workspace.open(result, step)
    state.notes |= {"search report": report, "searched": workspace.version.name}
    return ""

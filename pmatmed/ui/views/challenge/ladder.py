"""The tasks of the ladder on the page: what is asked, how far it is, and the link to hand in."""

import html
from urllib.parse import urlencode, urljoin

import streamlit as st

from pmatmed.challenge.instance_search import unmarked_name, used_search
from pmatmed.challenge.tasks import TASKS
from pmatmed.formats import links
from pmatmed.formats.samples import load_sample
from pmatmed.rounding.record import Run
from pmatmed.ui import widgets
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace

_BY_HAND, _BY_SEARCH = "by hand", "with Search"


def menu_label(state: Session, goal: str) -> str:
    how = state.stored.get(f"task {goal}")
    done = {_BY_HAND: " ✓", _BY_SEARCH: " (with Search)"}.get(how or "", "")
    return f"{[*TASKS].index(goal) + 1}. {TASKS[goal].title}{done}"


def record(state: Session, workspace: Workspace, run: Run | None, goal: str) -> str | None:
    """Store that the task is done, if it is, and return how it was done."""
    task, instance = TASKS[goal], workspace.instance
    if not task.is_done(run) or unmarked_name(instance) != load_sample(task.start).name:
        return None
    how = _BY_SEARCH if used_search(instance) else _BY_HAND
    if state.stored.get(f"task {goal}") != _BY_HAND:
        state.stored[f"task {goal}"] = how
    return how


def controls(workspace: Workspace, run: Run | None, goal: str, how: str | None) -> None:
    task = TASKS[goal]
    reading = f'<big data-reading="now">{html.escape(task.reading(run))}</big>'
    st.html(f'<p class="pm-promise">{task.label}<br>{reading}</p>', width=90)
    with st.popover("Hint", icon=":material/lightbulb:"), st.container(width=380):
        widgets.plain_text(task.hint)
    query = {**(workspace.query() or {}), "goal": goal}
    if how and "i" in query and links.fits(query):
        link = f"{urljoin(st.context.url or '', 'challenge')}?{urlencode(query)}"
        with st.popover("Link", icon=":material/link:"), st.container(width=380):
            widgets.plain_text("Hand this in. It opens your instance at this task.", "quiet")
            st.code(link, language=None)
    if how:
        widgets.event_button("Next task", "next", workspace, type="primary")


def status(workspace: Workspace, run: Run | None, goal: str, how: str | None) -> str:
    task = TASKS[goal]
    if how:
        return f"✓ Done {how}. Step through the stages to see why it works."
    if workspace.variant.name != "radius":
        return "The tasks are set for the variant radius. Choose Start again."
    if task.is_done(run):
        return "This does it, but it was not made from the task's own start. Choose Start again."
    return task.aim

"""The Challenge page. Its `goal` is a task of the ladder, or a factor to push."""

from functools import partial

import streamlit as st

from pmatmed.challenge.instance_search import FACTORS, used_search
from pmatmed.challenge.tasks import TASKS
from pmatmed.formats.samples import load_sample
from pmatmed.model.instance import Instance
from pmatmed.rounding.variants import Variant
from pmatmed.ui import widgets
from pmatmed.ui.bridge import canvas, connection
from pmatmed.ui.page import Event, Page
from pmatmed.ui.state import urls
from pmatmed.ui.state.outcomes import Outcome
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.views.challenge import ladder, records, search
from pmatmed.ui.views.challenge.records import RESULT
from pmatmed.ui.workers import tasks

_PATH, _CANVAS, _FREE_START = "challenge", "challenge-canvas", "challenge-start"
_GOALS = [*TASKS, *FACTORS]
_FIRST_STEPS = {"fraction": "lp.0", "half": "half.0", "borrow": "half.0"}
_INFEASIBLE = (
    "No plan keeps every radius now, so there is nothing to round. Undo that edit, or use one of "
    "the fixes beside the picture."
)


def _goal(state: Session) -> str:
    """A URL or a stored tab with no goal is from before the ladder, where that meant `radius`."""
    goal = state.choices.get(_PATH, {}).get("goal", "")
    return goal if goal in _GOALS else "radius"


def _workspace(state: Session) -> Workspace:
    if _PATH not in state.workspaces:
        due = next((goal for goal in TASKS if f"task {goal}" not in state.stored), "radius")
        state.choices[_PATH] = {"goal": due}
        state.add(Workspace(*_start_of(due), _PATH))
    return state.workspaces[_PATH]


def _start_of(goal: str) -> tuple[Instance, str]:
    start = TASKS[goal].start if goal in TASKS else _FREE_START
    return load_sample(start), _FIRST_STEPS.get(goal, RESULT)


def _reopen(state: Session, query: urls.Query, document_id: str) -> None:
    instance, step = _start_of(query.get("goal", ""))
    urls.reopen(_workspace(state), query, document_id, instance=instance, step=step)


def _choose(state: Session, event: Event) -> None:
    """Between the two factors the instance stays. Any other change of goal opens its start."""
    workspace, old, goal = _workspace(state), _goal(state), event.get("value")
    if event.get("space") != _PATH or goal not in _GOALS:
        return
    state.choices[_PATH] = {"goal": goal}
    if goal in TASKS:
        workspace.set_variant(Variant())
    if goal in TASKS or old in TASKS:
        workspace.open(*_start_of(goal))


def _start_again(state: Session, event: Event) -> None:
    _choose(state, {**event, "value": _goal(state)})


def _next(state: Session, event: Event) -> None:
    if (goal := _goal(state)) in TASKS:
        _choose(state, {**event, "value": _GOALS[_GOALS.index(goal) + 1]})


def _cancel(state: Session, event: Event) -> None:
    if event.get("space") == _PATH:
        search.cancel(_workspace(state))


def draw(state: Session) -> None:
    workspace = _workspace(state)
    searching, goal = search.follow_search(state, workspace), _goal(state)
    outcome = workspace.outcome()
    how = ladder.record(state, workspace, outcome.run, goal) if goal in TASKS else None

    with widgets.toolbar("challenge"):
        labels = {task: ladder.menu_label(state, task) for task in TASKS} | FACTORS
        groups = dict.fromkeys(TASKS, "Tasks") | dict.fromkeys(FACTORS, "Beat our records")
        widgets.menu("Goal", labels, goal, "goal", workspace, 270, groups=groups)
        if goal in TASKS:
            ladder.controls(workspace, outcome.run, goal, how)
            st.space("stretch")
            widgets.event_button("Start again", "again", workspace)
        else:
            widgets.variant_picker(workspace, None)
            records.scores(state, workspace, outcome.run, goal)
            st.space("stretch")
            _starts(state, workspace, goal)
        with st.popover("Search", icon=":material/search:"):
            search.search_form(state, workspace, goal)
    with st.container():
        words = _status(state, workspace, outcome, how)
        widgets.plain_text(words, "plain" if goal in TASKS else "quiet")
    with st.container(key="under-two-rows"):
        readings, progress = partial(tasks.challenge_readings, goal), searching or workspace.status
        canvas.show_workspace(_CANVAS, workspace, outcome, readings=readings, progress=progress)


def _starts(state: Session, workspace: Workspace, goal: str) -> None:
    with st.popover("Start from"):
        starts = {
            "The harmless start": load_sample(_FREE_START),
            "My instance from the first page": state.main.instance,
            "The worst that we found": records.worst(workspace.variant, goal),
        }
        for label, instance in starts.items():
            start = connection.in_turn(workspace.open)
            st.button(label, on_click=start, args=(instance, RESULT), width="stretch")


def _status(state: Session, workspace: Workspace, outcome: Outcome, how: str | None) -> str:
    goal = _goal(state)
    if any(action["at"] == "infeasible" for action in outcome.actions):
        return _INFEASIBLE
    if not how and state.notes.get("searched") == workspace.version.name:
        return state.notes["search report"]
    if goal in TASKS:
        return ladder.status(workspace, outcome.run, goal, how)
    mark = "This instance was made with Search. " if used_search(workspace.instance) else ""
    return mark + records.invitation(workspace, goal)


PAGE = Page(
    "Challenge",
    draw,
    _workspace,
    reopen=_reopen,
    events={"cancel": _cancel, "goal": _choose, "again": _start_again, "next": _next},
)

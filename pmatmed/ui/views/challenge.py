"""The challenge: push a measured factor toward its bound, by hand or by search."""

from collections.abc import Iterator
from functools import cache, partial
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from pmatmed.challenge.instance_search import FACTORS, Best, goals_for, score, search_instances
from pmatmed.explain.steps.narrative import stages_of
from pmatmed.formats.samples import load_sample
from pmatmed.model.edits import with_fields
from pmatmed.model.instance import Instance
from pmatmed.model.wording import counted, figure, promised
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.ui import widgets
from pmatmed.ui.bridge import canvas, connection
from pmatmed.ui.editors.sharing import link_to
from pmatmed.ui.page import Event, Page
from pmatmed.ui.state import urls
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.workers import jobs, tasks
from pmatmed.ui.workers.job import Job

_CANVAS, _SEARCH, _RESULT = "challenge-canvas", "search", "result.0"
_LONGEST_SEARCH = 60
_RECORDS = {"radius": "worst-{}", "shrink": "worst-shrink-{}"}
"""The samples that our own search found, for the variants that have them."""


def _workspace(state: Session) -> Workspace:
    return state.workspaces.get("challenge") or state.add(
        Workspace(load_sample("challenge-start"), _RESULT, "challenge")
    )


def _reopen(state: Session, query: urls.Query, document_id: str) -> None:
    urls.reopen(_workspace(state), query, document_id, step=_RESULT)


def _cancel(state: Session, event: Event) -> None:
    if event.get("space") == "challenge" and (job := _workspace(state).jobs.find(_SEARCH)):
        job.cancel()


def draw(state: Session) -> None:
    workspace = _workspace(state)
    searching = _follow_search(state, workspace)
    outcome = workspace.outcome()

    with widgets.toolbar("challenge"):
        goal = widgets.chosen(
            st.segmented_control,
            "Factor to push",
            "goal",
            "radius",
            options=[*FACTORS],
            required=True,
            format_func=FACTORS.__getitem__,
            label_visibility="collapsed",
        )
        widgets.variant_picker(workspace, None)
        _scores(state, workspace, outcome.run, goal)
        st.space("stretch")
        with st.popover("Start from"):
            starts = {
                "The harmless start": load_sample("challenge-start"),
                "My instance from the first page": state.main.instance,
                "The worst that we found": _worst(workspace.variant, goal),
            }
            for label, instance in starts.items():
                start = connection.in_turn(workspace.open)
                st.button(label, on_click=start, args=(instance, _RESULT), width="stretch")
        with st.popover("Search", icon=":material/search:"):
            _search_form(state, workspace, goal)
    with st.container():
        found = not searching and state.notes.get("searched") == workspace.version.name
        widgets.plain_text(
            state.notes["search report"] if found else _invitation(workspace, goal), "quiet"
        )
    with st.container(key="under-two-rows"):
        readings, progress = partial(tasks.score_readings, goal), searching or workspace.status
        canvas.show_workspace(_CANVAS, workspace, outcome, readings=readings, progress=progress)


def _invitation(workspace: Workspace, goal: str) -> str:
    bound = promised(getattr(workspace.variant.guarantee, goal))
    if _source_record(workspace.instance):
        return (
            f"This began as our find, and is your best only once you beat it. The bound is {bound}."
        )
    aim = "the worst dilation" if goal == "radius" else "the cost over the LP value"
    return f"How bad can it get? Drag points and radii to push {aim} toward its bound of {bound}."


def _worst(variant: Variant, goal: str) -> Instance:
    return load_sample(_RECORDS.get(variant.name, _RECORDS["radius"]).format(goal))


def _source_record(instance: Instance) -> str | None:
    """The record sample that `instance` was made from, known by its name, which edits keep."""
    samples = (record.format(goal) for record in _RECORDS.values() for goal in FACTORS)
    return next((name for name in samples if load_sample(name).name == instance.name), None)


@cache
def _score_of(sample: str, variant: Variant, goal: str) -> float:
    """The score of an unedited record sample."""
    return jobs.call(partial(tasks.sample_score, sample, variant, goal))


def _is_earned(run: Run, factor: str, value: float) -> bool:
    """Whether a score is the user's: one made from a record must beat it in three decimals."""
    sample = _source_record(run.instance)
    return sample is None or round(value, 3) > round(_score_of(sample, run.variant, factor), 3)


def _scores(state: Session, workspace: Workspace, run: Run | None, goal: str) -> None:
    """Store and show the best scores. A run counts for both factors, if it has a guarantee."""
    variant, now = workspace.variant, {}
    setting = f"{variant.name} {variant.used_epsilon or ''}"
    if run and run.guarantee:
        now = {factor: score(run, factor, Progress()) for factor in FACTORS}
    for factor, value in now.items():
        if run and value > (_best(state, factor, setting) or -1) and _is_earned(run, factor, value):
            state.stored[f"best {factor} {setting}"] = repr(value)
            query = workspace.query() or {}
            state.stored[f"link {factor} {setting}"] = urlencode(query) if urls.fits(query) else ""
    scores = {"Now": now.get(goal), "Your best": _best(state, goal, setting)}
    if variant.name in _RECORDS:
        scores["Ours"] = _score_of(_RECORDS[variant.name].format(goal), Variant(variant.name), goal)
    for label, reached in scores.items():
        live = ' data-reading="now"' if label == "Now" else ""
        words = f"<big{live}>{tasks.score_text(reached)}</big>"
        st.html(f'<p class="pm-promise">{label}<br>{words}</p>', width=74)
    query = dict(parse_qsl(state.stored.get(f"link {goal} {setting}", "")))
    if link := link_to(query or None, _RESULT, from_subpage=True):
        st.link_button("Link to your best", link, type="tertiary", icon=":material/link:")


def _best(state: Session, factor: str, setting: str) -> float | None:
    try:
        return float(state.stored[f"best {factor} {setting}"])
    except (KeyError, ValueError):
        return None


def _search_form(state: Session, workspace: Workspace, factor: str) -> None:
    goals = goals_for(workspace.variant)
    goal = st.selectbox(
        "Hunt for", [*goals], [*goals].index(factor), format_func=goals.__getitem__, width=380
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


def _follow_search(state: Session, workspace: Workspace) -> str:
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
        step = _RESULT if goal in FACTORS else "lp.0" if goal == "gap" else f"{last_stage}.0"
        start, result = workspace.instance, find.run.instance
        if _source_record(start) and not find.from_ring:
            result = with_fields(result, name=start.name)
        workspace.open(result, step)
    state.notes |= {"search report": report, "searched": workspace.version.name}
    return ""


PAGE = Page("Challenge", draw, _workspace, reopen=_reopen, events={"cancel": _cancel})

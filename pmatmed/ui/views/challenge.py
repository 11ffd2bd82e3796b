"""The challenge: push a measured factor toward its bound, by hand or by search."""

from collections.abc import Iterator
from functools import cache
from urllib.parse import parse_qsl, urlencode

import streamlit as st

from pmatmed.analysis.hunt import FACTORS, GOALS, Find, hunt, score
from pmatmed.formats.samples import load_sample
from pmatmed.model.wording import counted, figure
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.watch import Watch
from pmatmed.ui import canvas, session, widgets
from pmatmed.ui.editors.sharing import link_to
from pmatmed.ui.jobs import Job
from pmatmed.ui.workspace import Workspace

_CANVAS, _SEARCH, _RESULT = "challenge-canvas", "search", "result.0"
_LONGEST_SEARCH = 60


def page() -> None:
    state = session.current()
    if "challenge" not in state.others:
        state.others["challenge"] = Workspace(load_sample("challenge-start"), _RESULT)
    workspace = state.others["challenge"]
    if "cancel" in canvas.receive(_CANVAS, workspace) and (job := workspace.jobs.find(_SEARCH)):
        job.cancel()
    searching = _follow_search(workspace)
    outcome = workspace.outcome()

    with widgets.toolbar("challenge"):
        goal = st.segmented_control(
            "Factor to push",
            [*FACTORS],
            default="radius",
            required=True,
            format_func=FACTORS.__getitem__,
            key="goal",
            label_visibility="collapsed",
            persist_state="session",
        )
        widgets.variant_picker(workspace, None)
        _scores(state, workspace, outcome.run, goal)
        st.space("stretch")
        with st.popover("Start from"):
            starts = {
                "The harmless start": load_sample("challenge-start"),
                "My instance from the first page": state.main.instance,
                "The worst that we found": load_sample(f"worst-{goal}"),
            }
            for label, instance in starts.items():
                st.button(label, on_click=workspace.open, args=(instance, _RESULT), width="stretch")
        with st.popover("Search", icon=":material/search:"):
            _search_form(workspace, goal)
    with st.container():
        widgets.say(st.session_state.get("search-report") or _invitation(workspace, goal), "quiet")
    with st.container(key="under-two-rows"):
        canvas.show_workspace(
            _CANVAS, workspace, outcome, keeps="challenge", progress=searching or workspace.progress
        )


def _invitation(workspace: Workspace, goal: str) -> str:
    bound = figure(getattr(workspace.variant.guarantee, goal))
    aim = "the worst dilation" if goal == "radius" else "the cost over the LP value"
    return f"How bad can it get? Drag points and radii to push {aim} toward its bound of {bound}."


@cache
def _our_record(goal: str) -> float:
    return score(run_algorithm(load_sample(f"worst-{goal}"), Variant()), goal, Watch())


def _scores(state: session.Session, workspace: Workspace, run: Run | None, goal: str) -> None:
    """A run counts for both factors, but only where the guarantee's premises hold."""
    variant, now = workspace.variant, {}
    setting = f"{variant.name} {variant.epsilon if variant.name == 'tight' else ''}"
    if run and run.guarantee:
        now = {factor: score(run, factor, Watch()) for factor in FACTORS}
    for factor, value in now.items():
        if value > float(state.notes.get(f"best {factor} {setting}", -1)):
            state.notes[f"best {factor} {setting}"] = repr(value)
            state.notes[f"link {factor} {setting}"] = urlencode(workspace.query() or {})
    best = state.notes.get(f"best {goal} {setting}")
    scores = {"Now": now.get(goal), "Your best": float(best) if best else None}
    if variant.name == "radius":
        scores["Ours"] = _our_record(goal)
    for label, reached in scores.items():
        words = "–" if reached is None else f"{reached:.3f}×"
        st.html(f'<p class="pm-promise">{label}<br><big>{words}</big></p>', width=74)
    query = dict(parse_qsl(state.notes.get(f"link {goal} {setting}", "")))
    if link := link_to(query or None, _RESULT, from_subpage=True):
        st.link_button("Link to your best", link, type="tertiary", icon=":material/link:")


def _search_form(workspace: Workspace, factor: str) -> None:
    goal = st.selectbox(
        "Hunt for", [*GOALS], [*GOALS].index(factor), format_func=GOALS.__getitem__, width=380
    )
    with st.container(horizontal=True):
        seed = st.number_input("Seed", 0, 10**9, 1, width=180)
        seconds = st.number_input("Seconds", 1, _LONGEST_SEARCH, 10, width=180)

    def start() -> None:
        instance, variant = workspace.instance, workspace.variant

        def work(watch: Watch) -> Iterator[Find]:
            return hunt(instance, variant, goal, seed, watch.within(seconds))

        workspace.jobs.drop(_SEARCH)
        workspace.jobs.get(_SEARCH, instance, None, work)
        st.session_state.update({"hunted": goal, "search-report": ""})

    st.button("Search from this instance", type="primary", on_click=start)


def _follow_search(workspace: Workspace) -> str:
    """The search's progress; once it has ended, its best find becomes the instance."""
    job: Job[Find] | None = workspace.jobs.find(_SEARCH)
    if job is None:
        if st.session_state.get("found") is not workspace.instance:
            st.session_state["search-report"] = ""
        return ""
    goal = st.session_state["hunted"]
    if not job.done():
        best = f"best so far {job.results[-1].score:.3f}" if job.results and goal in FACTORS else ""
        return f"Searching: {best or 'nothing yet'}" if job.results else job.progress
    workspace.jobs.drop(_SEARCH)
    find = job.results[-1] if job.results else None
    report = job.message or "The search found nothing in its time. Try another seed, or longer."
    if find and (goal in FACTORS or find.score > 0):
        found = f"reached {find.score:.3f}" if goal in FACTORS else f"found it ({GOALS[goal]})"
        report = f"The search {found} after {counted(find.tries, 'try', 'tries')}."
        report += " It went on from a ring and hub, as yours gave nothing." * find.from_ring
        if goal == "gap":
            report += f" The optimum is {figure(1 + find.score, 4)} times the LP value."
        step = _RESULT if goal in FACTORS else "lp.0" if goal == "gap" else "integral.0"
        workspace.open(find.run.instance, step)
    st.session_state.update({"search-report": report, "found": workspace.instance})
    return ""

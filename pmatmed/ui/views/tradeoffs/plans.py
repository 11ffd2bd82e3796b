"""The Plans view: the frontier's staircase, and two of its plans compared in maps and words."""

from collections.abc import Callable, Iterator

import streamlit as st

from pmatmed.errors import Infeasible
from pmatmed.geo.atlas.place_names import titles
from pmatmed.model.wording import figure, percent
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.named_plans import MINE, NamedPlan, PlanChoices
from pmatmed.tradeoffs.pictures.staircase import staircase_svg
from pmatmed.tradeoffs.plans import Frontier, without_empty_radii
from pmatmed.tradeoffs.wording import labels, sentences
from pmatmed.tradeoffs.wording.assumptions import assumptions
from pmatmed.tradeoffs.wording.tables import communities_table, sites_table
from pmatmed.ui import widgets
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.session import Session
from pmatmed.ui.views.tradeoffs import chosen_plans, two_maps
from pmatmed.ui.views.tradeoffs.chosen_plans import JOB, PATH
from pmatmed.ui.views.tradeoffs.downloads import ShownPlans
from pmatmed.ui.workers.job import Job, is_small

_MOST_SITES, _MOST_COMMUNITIES = 60, 12
_MOST_LISTED = 5000
"""With more facilities than this, the user's own sites are chosen on the map alone."""


def draw(state: Session) -> ShownPlans | None:
    job = _search(state)
    finished = job.done(wait=0 if job.results else 0.5)
    found = [*job.results]

    def show_progress() -> None:
        with st.container():
            if finished:
                _search_outcome(state, job)
            else:
                words = "Looking for more plans" if found else "Looking for the cheapest plan"
                widgets.follow(job, JOB, len(found), words=words)

    if not found:
        if notice := state.main.notice:
            widgets.plain_text(notice["text"], "error")
        show_progress()
        return None
    shown = chosen_plans.shown(state, found[-1])
    with st.container(key="plans"):
        compared = _comparison(state, *shown, show_progress)
    _tables(*shown)
    return compared


def _search(state: Session, known: Frontier | None = None) -> Job[Frontier]:
    instance, freed = state.main.instance, chosen_plans.settings(state).get("free") == "true"

    def work(progress: Progress) -> Iterator[Frontier]:
        asked = without_empty_radii(instance) if freed else instance
        return trace_frontier(asked, progress, known)

    def is_in_the_way() -> bool:
        """A tab's large jobs take turns, so this one must not hold up the user's next page."""
        away = state.page != PATH or "view" in state.choices.get(PATH, {})
        return away and not is_small(instance)

    job = state.main.jobs.get(JOB, instance, freed, work, enough=is_in_the_way)
    if known:
        job.results.insert(0, known)
    return job


def _search_outcome(state: Session, job: Job[Frontier]) -> None:
    def again() -> None:
        state.main.jobs.drop(JOB)
        _search(state, job.results[-1] if job.results else None)

    if job.error:
        widgets.plain_text(job.message, "error")
    if not isinstance(job.error, Infeasible) and (job.error or job.results[-1].gaps):
        with st.container(horizontal=True, vertical_alignment="center"):
            if job.results:
                widgets.plain_text("The search stopped before its end.", "quiet")
            st.button("Search on" if job.results else "Start again", on_click=again)


def _comparison(
    state: Session,
    choices: PlanChoices,
    before: NamedPlan,
    after: NamedPlan,
    show_progress: Callable[[], None],
) -> ShownPlans:
    amounts, old, new = choices.amounts, before.plan.solution, after.plan.solution
    with st.container(key="headline"):
        widgets.plain_text(sentences.headline(choices, before, after), "lead")
        widgets.plain_text(sentences.details(choices, before, after) or " ")
    with st.container():
        _remarks(state, choices, before, after)
    left, right = st.columns([0.3, 0.7], gap="small")
    with left:
        _staircase(state, choices, before, after)
        by_change = _controls(state, choices, before, after)
        show_progress()
    worst = [amounts.unfairness(step.plan.solution) for step in choices.steps]
    digits = 3 + (len({figure(value) for value in worst}) < len(worst))
    options = {
        one.key: _menu_label(choices, one, digits) for one in (*choices.steps, *choices.others)
    }
    options.setdefault(MINE, labels.MINE)

    def heading(side: int) -> None:
        letter, choice = "AB"[side], (before, after)[side]
        entries = {key: f"{letter}. {words}" for key, words in options.items()}
        event = f"plan-{letter.lower()}"
        widgets.menu(f"Plan {letter}", entries, choice.key, event, state.main)

    with right:
        plans = sentences.titled_plans(before, after)
        picking = (before.key == MINE, after.key == MINE)
        note = two_maps.show(state.main, amounts, plans, heading, by_change, picking)
    with left:
        unnamed = not amounts.unit and choices.instance.metric == "matrix"
        widgets.plain_text(f"{note} Name its unit under Edit, Radii." if unnamed else note, "quiet")
    return ShownPlans(choices.instance, old, new, (choices, before, after, by_change))


def _menu_label(choices: PlanChoices, choice: NamedPlan, digits: int) -> str:
    if choice.proven is None:
        return choice.name
    amounts, cheapest = choices.amounts, choices.steps[0].plan
    worst = amounts.unfairness(choice.plan.solution)
    notes = [amounts.length(worst, digits) if amounts.by_length else f"×{figure(worst, digits)}"]
    if choice.plan is not cheapest and cheapest.cost:
        notes.append(f"+{percent(amounts.extra(cheapest.cost, choice.plan.cost))}")
    if not choice.proven:
        notes.append(labels.NOT_PROVEN)
    return f"{choice.name} ({', '.join(notes)})"


def _remarks(state: Session, choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> None:
    chosen, free = chosen_plans.settings(state), connection.in_turn(_set_empty_free)
    caveats = sentences.caveats(choices, before, after)
    # There is always a line while sites are being clicked, so that the map does not jump.
    if MINE in (before.key, after.key) and not sentences.breaches(choices, choices.others[-1]):
        caveats.insert(0, "“My own plan” breaks no limit. Click its map to open and shut sites.")
    if caveats:
        widgets.plain_text(" ".join(caveats), "note")
    if empty := sentences.empty_place_sentence(choices, before, after):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain_text(empty, "note")
            st.button("Free the empty places", on_click=free, args=[state, True])
    elif chosen.get("free") == "true":
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain_text("Places where nobody lives have no limit here.", "quiet")
            words = "Give them their limits back"
            st.button(words, on_click=free, args=[state, False], type="tertiary")


def _set_empty_free(state: Session, on: bool) -> None:
    chosen = chosen_plans.settings(state)
    chosen.pop("free", None)
    chosen |= {"free": "true"} if on else {}


def _staircase(state: Session, choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> None:
    data = {
        "svg": staircase_svg(choices, before, after, 400, 400),
        "keys": [step.key for step in reversed(choices.steps)],
        "value": after.key,
        "words": f"{after.name}: {sentences.key_figures(choices.amounts, after.plan.solution)}",
        "event": {"type": "plan-b", "space": state.main.name},
        "ack": connection.current().ack,
    }
    components.mount("widgets/staircase", "staircase", data)
    hollow = "" if choices.complete else " Hollow: not proven."
    widgets.plain_text(f"Each dot is a plan. Click one to see it.{hollow}", "quiet")


def _controls(state: Session, choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> bool:
    """Draw the controls under the staircase, and return whether to shade map B by change."""
    editing = MINE in (before.key, after.key)
    with st.container(horizontal=True, vertical_alignment="center", key="plan-controls"):
        if editing:
            other = after if before.key == MINE else before
            st.button(
                f"Copy plan {'B' if other is after else 'A'}",
                on_click=connection.in_turn(chosen_plans.set_own),
                args=[state, other.plan.solution.open.tolist()],
                icon=":material/content_copy:",
            )
        else:
            start = connection.in_turn(chosen_plans.choose)
            st.button(labels.MINE, on_click=start, args=[state, "b", MINE], icon=":material/edit:")
        by_change: bool = widgets.chosen(st.toggle, "Show who gains", "change", False)
    if editing and len(facilities := choices.instance.facilities) <= _MOST_LISTED:
        widgets.bound(
            st.multiselect,
            "The sites of my own plan",
            "own-sites",
            chosen_plans.own_sites(state),
            lambda sites: chosen_plans.set_own(state, sites),
            options=range(len(facilities)),
            format_func=titles(choices.instance, facilities).__getitem__,
        )
    return by_change


def _tables(choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> None:
    sides = choices.amounts, before.plan.solution, after.plan.solution
    tables = sites_table(*sides, _MOST_SITES), communities_table(*sides, _MOST_COMMUNITIES)
    with st.container(key="plan-tables"):
        for column, table in zip(st.columns(2, gap="large"), tables, strict=True):
            with column:
                st.subheader(table.title, anchor=False)
                if table.rows:
                    widgets.table(table.header, table.rows)
                widgets.plain_text(table.note, "quiet")
        widgets.plain_text(" ".join(assumptions(choices)), "quiet")

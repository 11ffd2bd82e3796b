"""The Plans view: the controls, a chart of the plans, and two of them in maps and words."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pmatmed.errors import PmatmedError
from pmatmed.model.wording import counted, figure, fine_percent, percent
from pmatmed.tradeoffs.named_plans import COVERING, MINE, TODAY, NamedPlan, PlanChoices
from pmatmed.tradeoffs.pictures.maps import group_legend
from pmatmed.tradeoffs.pictures.site_counts import site_counts_svg
from pmatmed.tradeoffs.pictures.staircase import staircase_svg
from pmatmed.tradeoffs.report.page import Setting
from pmatmed.tradeoffs.wording import labels, sentences
from pmatmed.tradeoffs.wording.assumptions import assumptions
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.tradeoffs.wording.standard import quota_sentence, standard_sentences
from pmatmed.tradeoffs.wording.tables import communities_table, sites_table
from pmatmed.ui import widgets
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.session import Session
from pmatmed.ui.views.tradeoffs import chosen_plans, controls, own_plan, search, two_maps
from pmatmed.ui.views.tradeoffs.downloads import ShownPlans
from pmatmed.ui.views.tradeoffs.question import asked_instance, question_of

_MOST_SITES, _MOST_COMMUNITIES = 60, 12
_CHARTS = {"plans": "All plans", "sites": "How many sites?"}
_CHART_SIZE = 400, 370
_LONGEST = "longest trip shown"


def draw(state: Session) -> ShownPlans | None:
    question = question_of(state)
    instance, row, shown = asked_instance(state, question), st.container(), None
    if isinstance(instance, PmatmedError):
        widgets.plain_text(instance.in_app, "error")
    else:
        job = search.job_for(state, question, instance)
        finished = job.done(wait=0.1 if job.results else 0.5)
        found = [*job.results]
        progress = partial(search.show_progress, state, job, finished, len(found))
        shown = chosen_plans.shown(state, found[-1]) if found else None
        if not shown:
            if notice := state.main.notice:
                widgets.plain_text(notice["text"], "error")
            progress("")
    with row:
        remark = chosen_plans.kept_remark(state, *shown) if shown else ""
        if shown and (most := shown[0].instance.oracle.full_rank) < (question.sites or 0):
            remark = f"The quotas and the candidates allow only {counted(most, 'site')}."
        controls.draw(state, question, _amounts(state, shown[0] if shown else None), remark)
    if not shown:
        return None
    choices, before, after = shown
    with st.container(key="plans"):
        by_change = _comparison(state, choices, before, after, progress)
    left_out = len(state.main.instance.facilities) - len(choices.instance.facilities)
    setting = Setting(question, left_out, chosen_plans.settings(state).get("title", ""), by_change)
    _tables(choices, before, after, setting)
    return ShownPlans(
        choices.instance, before.plan.solution, after.plan.solution, (*shown, setting)
    )


def _amounts(state: Session, choices: PlanChoices | None) -> Amounts:
    """While there is no plan to show, the controls keep the unit that they last had."""
    if choices:
        st.session_state[_LONGEST] = state.main.document_id, choices.amounts.longest
        return choices.amounts
    document_id, longest = st.session_state.get(_LONGEST, (None, 0))
    return Amounts(state.main.instance, longest if document_id == state.main.document_id else 0)


def _comparison(
    state: Session,
    choices: PlanChoices,
    before: NamedPlan,
    after: NamedPlan,
    show_progress: Callable[[str], None],
) -> bool:
    """Draw all that is above the tables, and return whether map B is shaded by change."""
    amounts = choices.amounts
    with st.container(key="headline"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            widgets.plain_text(sentences.headline(choices, before, after), "lead")
            controls.unit_menu(state)
        widgets.plain_text(sentences.details(choices, before, after) or " ")
        _answers(state, choices)
    with st.container(key="remarks"):
        own_plan.remarks(state, choices, before, after)
    left, right = st.columns([0.3, 0.7], gap="small")
    with left:
        with st.container(horizontal=True, vertical_alignment="center", key="chart-controls"):
            style: dict[str, Any] = {
                "required": True,
                "format_func": _CHARTS.get,
                "label_visibility": "collapsed",
            }
            chart = widgets.chosen(
                st.segmented_control, "Chart", "chart", "plans", options=[*_CHARTS], **style
            )
            by_change: bool = widgets.chosen(st.toggle, "Who gains", "change", False)
        draw_chart = _site_counts if chart == "sites" else partial(_staircase, before, after)
        hint = draw_chart(state, choices)
        show_progress(hint)
        with st.container(horizontal=True, vertical_alignment="center", key="plan-controls"):
            own_plan.buttons(state, choices, before, after)
        if MINE in (before.key, after.key):
            own_plan.site_list(state, choices)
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
        if legend := group_legend(choices.instance):
            st.html(legend)
    with left:
        widgets.plain_text(note, "quiet")
    return by_change


def _answers(state: Session, choices: PlanChoices) -> None:
    """The line about the quotas and the standard. It keeps its place while they are sought."""
    fewest, amounts = choices.answers.fewest, choices.amounts
    if amounts.within is None and not question_of(state).has_quotas:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        said = f"{quota_sentence(choices)} {standard_sentences(choices)}"
        widgets.plain_text(said.strip() or "…", "standard")
        if fewest and choices.instance.oracle.full_rank != fewest.enough < math.inf:
            count = int(fewest.enough)
            show = connection.in_turn(partial(controls.show_count, state, count, covering=True))
            st.button(f"Show the {count:,}", on_click=show, type="tertiary", key="show-enough")


def _menu_label(choices: PlanChoices, choice: NamedPlan, digits: int) -> str:
    if choice.key in (TODAY, MINE):
        return choice.name
    amounts, cheapest = choices.amounts, choices.steps[0].plan
    worst = amounts.unfairness(choice.plan.solution)
    notes = [amounts.length(worst, digits) if amounts.by_length else f"×{figure(worst, digits)}"]
    if choice.plan.cost > cheapest.cost > 0:
        notes.append(f"+{percent(amounts.extra(cheapest.cost, choice.plan.cost))}")
    if choice.key == COVERING:
        notes = [fine_percent(amounts.covered(choice.plan.solution))]
    notes += filter(None, [labels.NOT_PROVEN if choice.proven is False else choice.remark])
    return f"{choice.name} ({', '.join(notes)})"


def _mount(state: Session, event: str, **data: object) -> None:
    data |= {"event": {"type": event, "space": state.main.name}, "ack": connection.current().ack}
    components.mount("widgets/staircase", "staircase", data)


def _staircase(before: NamedPlan, after: NamedPlan, state: Session, choices: PlanChoices) -> str:
    """Draw the chart, and return the hint that goes under it."""
    _mount(
        state,
        "plan-b",
        label="Plan B, from the fairest to the cheapest",
        svg=staircase_svg(choices, before, after, *_CHART_SIZE),
        keys=[step.key for step in reversed(choices.steps)],
        value=after.key,
        words=f"{after.name}: {sentences.key_figures(choices.amounts, after.plan.solution)}",
    )
    hollow = "" if choices.complete else " Hollow: not proven."
    return f"Click a plan to see it. Rings: long trips weigh more.{hollow}"


def _site_counts(state: Session, choices: PlanChoices) -> str:
    counts, own = choices.answers.counts, choices.instance.oracle.full_rank
    _mount(
        state,
        "site-count",
        label="The number of sites",
        svg=site_counts_svg(choices, *_CHART_SIZE),
        keys=[str(count) for count in sorted(counts) if counts[count].cheapest.sites],
        value=str(own),
        words=counted(own, "site"),
    )
    doubts = any(not (plan.proven and (not best or best.proven)) for plan, best in counts.values())
    hollow = " Hollow: not proven." if doubts else ""
    return f"Blue: each number's cheapest plan. Click one.{hollow}"


def _tables(choices: PlanChoices, before: NamedPlan, after: NamedPlan, setting: Setting) -> None:
    sides = choices.amounts, before.plan.solution, after.plan.solution
    sites, communities = (
        sites_table(*sides, _MOST_SITES),
        communities_table(*sides, _MOST_COMMUNITIES),
    )
    note = f"{communities.note} {sentences.worst_loser_sentence(*sides)}".strip()
    with st.container(key="plan-tables"):
        tables = sites, communities._replace(note=note)
        for column, table in zip(st.columns(2, gap="large"), tables, strict=True):
            with column:
                st.subheader(table.title, anchor=False)
                if table.rows:
                    widgets.table(table.header, table.rows)
                widgets.plain_text(table.note, "quiet")
        said = assumptions(choices, setting.question, setting.left_out)
        widgets.plain_text(" ".join(said), "quiet")

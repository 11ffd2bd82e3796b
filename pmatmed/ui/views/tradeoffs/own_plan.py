"""The controls that edit a plan: close a site, take the best replacement, or list the sites."""

from functools import partial

import numpy as np
import streamlit as st

from pmatmed.geo.atlas.place_names import titles
from pmatmed.rounding.solution import assign
from pmatmed.tradeoffs.named_plans import MINE, NamedPlan, PlanChoices
from pmatmed.tradeoffs.plans import worst_trip
from pmatmed.tradeoffs.questions.closures import best_replacement
from pmatmed.tradeoffs.wording import labels
from pmatmed.tradeoffs.wording.caveats import breaches, caveats
from pmatmed.tradeoffs.wording.tables import busiest_first
from pmatmed.ui import widgets
from pmatmed.ui.bridge import connection
from pmatmed.ui.state.session import Session
from pmatmed.ui.views.tradeoffs import chosen_plans

_MOST_LISTED = 5000
"""With more facilities than this, the user's own sites are chosen on the map alone."""


def buttons(state: Session, choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> None:
    instance, edit = choices.instance, connection.in_turn(chosen_plans.edit)
    sites = [instance.facilities[i] for i in busiest_first(instance, after.plan.solution)]
    sites = [site for site in sites if not site.keep]
    names = dict(zip((site.id for site in sites), titles(instance, sites), strict=True))
    widgets.menu(
        "Close a site",
        {"": "Close another site…" if after.key == MINE else "What if a site closes?"} | names,
        "",
        "close-site",
        state.main,
        195,
    )
    if MINE not in (before.key, after.key):
        st.button(labels.MINE, on_click=edit, args=[state, "b", set], icon=":material/edit:")
        return
    side, other = ("a", after) if before.key == MINE else ("b", before)
    copied = {*other.plan.solution.open.tolist()}
    label = f"Back to {'B' if other is after else 'A'}"
    st.button(label, on_click=edit, args=[state, side, lambda _: copied], icon=":material/undo:")


def site_list(state: Session, choices: PlanChoices) -> None:
    instance = choices.instance
    if len(instance.facilities) <= _MOST_LISTED:
        widgets.bound(
            st.multiselect,
            "The sites of my own plan",
            "own-sites",
            chosen_plans.own_sites(state, instance),
            partial(chosen_plans.set_own, state, instance),
            options=range(len(instance.facilities)),
            format_func=titles(instance, instance.facilities).__getitem__,
        )


def remarks(state: Session, choices: PlanChoices, before: NamedPlan, after: NamedPlan) -> None:
    """The warnings about the two plans and, once a site is closed, its best replacement."""
    said, site = caveats(choices, before, after), None
    if MINE in (before.key, after.key):
        side, own, origin = ("b", after, before) if after.key == MINE else ("a", before, after)
        site = _replacement(state, choices, own, origin)
        if site is not None:
            plan = assign(choices.instance, [*own.plan.solution.open.tolist(), site])
            (name,) = titles(choices.instance, [choices.instance.facilities[site]])
            amounts = choices.amounts
            trips = amounts.mean_trip(plan), worst_trip(choices.instance, plan)
            mean, longest = map(amounts.length, trips)
            said.append(f"Best replacement: {name} (average trip {mean}, longest {longest}).")
        elif not breaches(choices, own):
            # There is always a line while sites are being clicked, so that the map does not jump.
            said.insert(0, "“My own plan” breaks no limit. Click its map to open and shut sites.")
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if said:
            widgets.plain_text(" ".join(said), "note")
        if site is not None:
            add = connection.in_turn(chosen_plans.edit)
            st.button("Open it", on_click=add, args=[state, side, {site}.union], type="primary")


def _replacement(
    state: Session, choices: PlanChoices, own: NamedPlan, origin: NamedPlan
) -> int | None:
    """The best site to add, if the user's plan has closed more of its origin's than it opened."""
    instance, mine, theirs = choices.instance, own.plan.solution, origin.plan.solution
    if len(mine.open) >= len(theirs.open):
        return None
    closed = np.setdiff1d(theirs.open, mine.open).tolist()
    closed += chosen_plans.closed_sites(instance)
    work = partial(best_replacement, instance, mine, closed)
    inputs = id(instance), mine.open.tolist(), closed
    # The instance is held with the result, so that its id cannot be used again.
    return widgets.memoised("replacement", inputs, lambda: (instance, state.main.jobs.call(work)))[
        1
    ]

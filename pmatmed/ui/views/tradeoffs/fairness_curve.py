"""The class view: the LP bound and the roundings' costs, against a multiplier on every radius."""

from functools import partial
from math import inf

import streamlit as st

from pmatmed.analysis import sweeps
from pmatmed.errors import Infeasible
from pmatmed.explain.registry import explainer_for
from pmatmed.explain.steps.results import exact_status
from pmatmed.model import edits
from pmatmed.model.wording import at_least, figure
from pmatmed.rounding.record import Run
from pmatmed.rounding.solution import assign
from pmatmed.rounding.variants import default_variant
from pmatmed.tradeoffs.changes import Change
from pmatmed.tradeoffs.plans import worst_trip
from pmatmed.tradeoffs.wording.quantities import Amounts
from pmatmed.tradeoffs.wording.sentences import price_sentence, who_sentence
from pmatmed.tradeoffs.wording.shown_rows import shown_rows
from pmatmed.ui import widgets
from pmatmed.ui.editors.radii import use_rule
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.views.tradeoffs import sweep_tabs, two_maps
from pmatmed.ui.views.tradeoffs.downloads import ShownPlans
from pmatmed.ui.workers import tasks
from pmatmed.ui.workers.job import Job, is_small

CHOICES = ("solution", "multiplier", "tab", "measure", "weighted")
"""The URL settings that belong to this view."""

_EXACT_SECONDS = 3
_SOLUTIONS = ("rounded", "improved", "exact")

_Point = tuple[float, Run]
"""A multiplier and its run. An infinite multiplier means no radii at all."""


def draw(workspace: Workspace) -> ShownPlans | None:
    instance, variant = workspace.instance, workspace.variant
    with widgets.toolbar("class"):
        widgets.variant_picker(workspace, None)
        kind = sweep_tabs.segmented("Solution on the maps", "solution", "improved", _SOLUTIONS)
    if not ((instance.radii > 0) & (instance.radii < inf)).any():
        widgets.plain_text("No client has a positive radius, so there is none to multiply.", "note")
        words = "Give each client its neighbourhood radius"
        st.button(words, on_click=use_rule, args=(workspace, "neighbourhood"), type="primary")
        sweep_tabs.tabs(workspace, None)
        return None

    seconds = _EXACT_SECONDS if is_small(instance) or kind == "exact" else 0
    work = partial(tasks.fairness_curve, instance, variant, seconds)
    job = workspace.jobs.get("curve", instance, (variant, seconds), work)
    finished = job.done(wait=0.5 if is_small(instance) else 0)
    runs, change = dict([*job.results]), None
    with st.container():
        if len(runs) > 1:
            change = _explorer(workspace, runs, kind, finished, whole=finished and not job.error)
    with st.container():
        if not finished:
            widgets.follow(job, "curve", len(runs), tasks.CURVE_POINTS + 1)
        elif job.error:
            _show_error(workspace, job)
    sweep_tabs.tabs(workspace, change)
    return ShownPlans(*change) if change else None


def leave(workspace: Workspace) -> None:
    """Drop an unfinished curve. A tab's large jobs take turns, so it would delay the plans."""
    if (job := workspace.jobs.find("curve")) and not job.done():
        workspace.jobs.drop("curve")


def _default_multiplier(span: list[float]) -> float:
    """Return 1 if the instance's own radii bind, else the least feasible multiplier."""
    return 1 if 1 in span[:-1] else span[0]


def _show_error(workspace: Workspace, job: Job[_Point]) -> None:
    widgets.plain_text(job.message, "error")
    if not isinstance(job.error, Infeasible):
        st.button("Start again", on_click=workspace.jobs.drop, args=["curve"])


def _explorer(
    workspace: Workspace, runs: dict[float, Run], kind: str, finished: bool, whole: bool
) -> Change | None:
    span = sorted(runs)[:-1]
    rows = shown_rows(workspace.instance, (sweeps.curve_row(m, runs[m]) for m in span))
    with st.container():
        if whole and span[0] > 1:
            _offer_multiplier(workspace, at_least(span[0]))
    left, right = st.columns([0.35, 0.65], gap="medium")
    with left:
        # The slider waits for all its stops, or it would discard the one that the URL names.
        with st.container():
            chosen = _slider(span) if finished and len(span) > 1 else _default_multiplier(span)
        curve = sweep_tabs.charts(workspace.instance).curve(rows, span, chosen)
        sweep_tabs.chart(curve, "curve", "Cost against the multiplier on every radius")
        words = "A hollow marker stretches some radius, which is how it can lie below the LP bound."
        widgets.plain_text(words, "quiet")
        sweep_tabs.note_no_route([row[f"{name}_cost"] for row in rows for name in _SOLUTIONS])
        widgets.download_rows("price-of-fairness", lambda: rows, "Download the curve (CSV)")
    with right:
        return _maps(workspace, runs[inf], runs[chosen], kind)


def _offer_multiplier(workspace: Workspace, least: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        words = f"With the radii as they are the LP is infeasible, so the curve starts at ×{least}."
        widgets.plain_text(words, "note")
        st.button(
            "Apply that multiplier",
            on_click=workspace.change,
            args=[lambda instance: edits.with_fields(instance.scale_radii(float(least)))],
        )


def _slider(span: list[float]) -> float:
    digits = next((d for d in range(3, 12) if len({figure(m, d) for m in span}) == len(span)), 12)
    return widgets.chosen(
        st.select_slider,
        "Multiply every radius by",
        "multiplier",
        _default_multiplier(span),
        lambda m: f"{m:.{digits + 1}g}",
        options=span,
        format_func=lambda m: f"×{figure(m, digits)}",
    )


def _maps(workspace: Workspace, free: Run, fair: Run, kind: str) -> Change | None:
    for run in (fair, free):
        if kind not in run.solutions and run.exact:
            widgets.plain_text(
                f"There is no exact solution to show here: {exact_status(run.exact)}.", "note"
            )
            return None
    instance, new = fair.instance, fair.solutions[kind]
    old = assign(instance, free.solutions[kind].open)
    amounts = Amounts(instance, worst_trip(instance, old))
    same = "Here fairness is free: the solution is the same with and without the radii."
    is_free = old.open.tolist() == new.open.tolist() and not new.stranded.any()
    widgets.plain_text(same if is_free else price_sentence(amounts, old, new), "lead")
    remarks = [who_sentence(amounts, old, new)]
    if {free.variant, fair.variant} != {workspace.variant} and kind != "exact":
        remarks.append(
            f"Where the variant {workspace.variant.name} does not apply, "
            f"{default_variant(instance).name} stands in."
        )
    if kind == "exact" and not all(run.exact and run.exact.proven for run in (free, fair)):
        remarks.append("The time limit passed before these were proven optimal.")
    widgets.plain_text(" ".join(remarks))

    def title(side: str, run: Run) -> str:
        rounding = f"{explainer_for(run.variant).owner} rounding"
        return f"{side}: {rounding if kind == 'rounded' else kind}"

    plans = [(title("A. Ignoring radii", free), old), (title("B. Respecting radii", fair), new)]
    note = two_maps.show(
        workspace, amounts, plans, lambda k: widgets.plain_text(plans[k][0], "heading")
    )
    widgets.plain_text(note, "quiet")
    return Change(instance, old, new)

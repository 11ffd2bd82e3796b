"""Any two variants on one instance: their solutions and their guarantees, side by side."""

from functools import partial

import numpy as np
import streamlit as st

from pmatmed.errors import Stopped
from pmatmed.explain.registry import explainer_for
from pmatmed.model.shown_costs import cost_name, cost_text, shown_factor
from pmatmed.model.wording import counted, figure, listed, promised
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import DEFAULT_EPSILON, VARIANTS, Variant
from pmatmed.tradeoffs.pictures.variant_comparison import GuaranteeChart, difference_map
from pmatmed.ui import widgets
from pmatmed.ui.bridge import canvas
from pmatmed.ui.page import Page
from pmatmed.ui.state.outcomes import new_revision, to_json
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.views.tradeoffs.sweep_tabs import chart
from pmatmed.ui.views.workbench import sample_picker
from pmatmed.ui.workers import tasks
from pmatmed.ui.workers.job import Job, Lane, is_small

_JOB = "side-by-side"
_SIDES = {"left": "radius", "right": "shrink"}
_OWN_SIDES = {"left": "shrink-tight", "right": "shrink"}
"""The defaults where the paper's variants do not apply."""

_Result = Run | str
"""A run, or why its variant does not apply."""


def draw(state: Session) -> None:
    workspace = state.main
    with widgets.toolbar("side-by-side"):
        sample_picker(workspace)
        headline = st.container()
    *maps, beside = st.container(key="sides").columns(3, gap="small")
    variants, sides = [], _OWN_SIDES if workspace.instance.is_extended else _SIDES
    for column, (side, usual) in zip(maps, sides.items(), strict=True):
        with column:
            variants.append(_picker(side, usual))
    with headline:
        results = _results(workspace, variants)
        runs = [result for result in results if isinstance(result, Run)]
        if len(runs) == 2:
            widgets.plain_text(_difference(*runs), "lead")
    for place, (column, result) in enumerate(zip(maps, results, strict=False)):
        with column:
            if isinstance(result, Run):
                _side(workspace, place, result, runs[-1 - place] if len(runs) == 2 else result)
            else:
                widgets.plain_text(result, "note")
    with beside:
        plot = GuaranteeChart(dark=st.context.theme.type == "dark").factors(
            workspace.instance, runs
        )
        chart(plot, "guarantees", "Each variant's guarantee, and what this instance measured")
        if runs and not np.isfinite(workspace.instance.radii).any():
            widgets.plain_text(
                "No client has a radius, so only the cost is measured: the thin lines.", "quiet"
            )
        words = "Lower and further left is better. A curve runs over ε. "
        widgets.plain_text(
            words + "The shrink variants are our own, and not peer-reviewed.", "quiet"
        )


def _picker(side: str, usual: str) -> Variant:
    with st.container(horizontal=True):
        name = widgets.chosen(
            st.selectbox,
            f"{side.capitalize()} variant",
            side,
            usual,
            options=VARIANTS,
            format_func=lambda name: f"{name} ({explainer_for(Variant(name)).owner})",
            label_visibility="collapsed",
        )
        if not (epsilons := Variant(name).epsilons):
            return Variant(name)
        epsilon = widgets.chosen(
            st.selectbox,
            f"{side.capitalize()} epsilon",
            f"{side}_epsilon",
            DEFAULT_EPSILON,
            options=epsilons,
            format_func="ε = {:g}".format,
            label_visibility="collapsed",
            width=125,
        )
    return Variant(name, epsilon)


def _results(workspace: Workspace, variants: list[Variant]) -> list[_Result]:
    instance = workspace.instance
    work = partial(tasks.round_each, instance, variants)
    lane = Lane.EDIT if is_small(instance) else Lane.LONG
    job: Job[list[_Result]] = workspace.jobs.get(_JOB, instance, tuple(variants), work, lane=lane)
    if not job.done(wait=0.5):
        widgets.follow(job, _JOB, 0)
    elif job.error is None:
        return job.results[0]
    else:
        widgets.plain_text(job.message, "error")
        if isinstance(job.error, Stopped):
            st.button("Start again", on_click=workspace.jobs.drop, args=[_JOB])
    return []


def _difference(left: Run, right: Run) -> str:
    if np.array_equal(left.rounded.open, right.rounded.open):
        return "From one LP solution, both open the same facilities."
    shared = len(np.intersect1d(left.rounded.open, right.rounded.open))
    moved = int((left.rounded.facility != right.rounded.facility).sum())
    return (
        f"From one LP solution they agree on {counted(shared, 'facility')}, and send "
        f"{counted(moved, 'client')} to different ones."
    )


def _side(workspace: Workspace, place: int, run: Run, other: Run) -> None:
    key, projection = f"side-{place}", workspace.projection

    def draw_map() -> tuple[str, int]:
        return to_json(difference_map(run, other, projection)), new_revision()

    scene, revision = widgets.memoised(
        f"{key}-scene", (run, other), lambda: workspace.jobs.call(draw_map)
    )
    canvas.show(key, scene, revision, bare=True, document_id=workspace.document_id, twins="sides")

    rounded, promise = run.rounded, run.shown_guarantee
    radius, cost = (f"{promised(bound)}×" for bound in promise) if promise else ("none", "none")
    name = cost_name(run.instance).capitalize()
    factor = shown_factor(run.instance, run.cost_factor(rounded))
    rows: list[list[object]] = [
        ["Facilities open", len(rounded.open), ""],
        [name, cost_text(run.instance, rounded.cost), ""],
        [f"{name} ÷ LP value", f"{figure(factor)}×", cost],
    ]
    if np.isfinite(run.instance.radii).any():
        rows.append(["Worst trip ÷ radius", f"{figure(rounded.max_dilation)}×", radius])
    widgets.table(
        [f"{explainer_for(run.variant).owner.capitalize()} rounding", "Here", "Guarantee"], rows
    )
    names = listed((run.instance.facilities[i].id for i in rounded.open), 12)
    widgets.plain_text(f"It opens {names}.", "quiet")


PAGE = Page("Side by side", draw)

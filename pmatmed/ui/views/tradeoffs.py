"""The trade-offs page: what fairness costs on the current instance, and who gains and pays."""

from collections.abc import Iterator
from math import inf

import streamlit as st

from pmatmed.analysis import sweeps
from pmatmed.analysis.fairness import Change
from pmatmed.analysis.infeasibility import Explained
from pmatmed.figures.maps import change_maps
from pmatmed.model import edits
from pmatmed.model.instance import Instance
from pmatmed.model.wording import at_least, figure
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.solver.watch import Watch
from pmatmed.story.result_steps import exact_status
from pmatmed.story.tradeoff import price_sentence, who_sentence
from pmatmed.ui import canvas, widgets
from pmatmed.ui.editors.radii import use_rule
from pmatmed.ui.jobs import Job, is_small
from pmatmed.ui.outcomes import revisions
from pmatmed.ui.page import Page
from pmatmed.ui.session import Session
from pmatmed.ui.views import comparisons
from pmatmed.ui.views.steps import sample_picker
from pmatmed.ui.workspace import Workspace

_POINTS = 13
_EXACT_SECONDS = 3
_SOLUTIONS = {"rounded": "Rounded (the paper's)", "improved": "Improved", "exact": "Exact"}

_Point = tuple[list[float], float, Run]
"""All the multipliers of the curve, then one of them and its run. Infinity is no radii at all."""


def draw(state: Session) -> None:
    workspace = state.main
    instance, variant = workspace.instance, workspace.variant
    with widgets.toolbar("tradeoffs"):
        sample_picker(workspace)
        widgets.variant_picker(workspace, None)
        st.space("stretch")
        kind = widgets.chosen(
            st.segmented_control,
            "Solution on the maps",
            "solution",
            "improved",
            options=[*_SOLUTIONS],
            required=True,
            format_func=_SOLUTIONS.__getitem__,
            label_visibility="collapsed",
        )
    if not (instance.clients and instance.facilities):
        widgets.say("Draw or open an instance on the first page, or choose a sample.", "note")
        return
    if not ((instance.radii > 0) & (instance.radii < inf)).any():
        widgets.say(
            "No client has a positive radius, so there is no fairness to put a price on.", "note"
        )
        st.button(
            "Give each client its neighbourhood radius",
            on_click=use_rule,
            args=(workspace, "neighbourhood"),
            type="primary",
        )
        comparisons.tabs(workspace, None)
        return

    seconds = _EXACT_SECONDS if is_small(instance) or kind == "exact" else 0
    job = workspace.jobs.get(
        "curve",
        instance,
        (variant, seconds),
        lambda watch: _curve(instance, variant, seconds, watch),
    )
    finished = job.done(wait=0.5 * is_small(instance))
    points = [*job.results]
    change = None
    with st.container():
        if len(points) > 1:
            change = _explorer(workspace, points, kind)
    with st.container():
        if not finished:
            widgets.follow(job, "curve", len(points), _POINTS + 1)
        elif job.error:
            _report(workspace, job)
    comparisons.tabs(workspace, change)


def _curve(instance: Instance, variant: Variant, seconds: float, watch: Watch) -> Iterator[_Point]:
    span = sweeps.multipliers(instance, _POINTS, watch)
    for multiplier in [inf, *sorted(span, key=lambda m: m != _usual(span))]:
        yield span, multiplier, sweeps.run_at(instance, multiplier, variant, seconds, watch)


def _usual(span: list[float]) -> float:
    """The instance's own radii if they bind, else the fairest that can be met."""
    return 1 if 1 in span[:-1] else span[0]


def _report(workspace: Workspace, job: Job[_Point]) -> None:
    widgets.say(job.message, "error")
    if not isinstance(job.error, Explained):
        st.button("Start again", on_click=workspace.jobs.drop, args=["curve"])


def _explorer(workspace: Workspace, points: list[_Point], kind: str) -> Change | None:
    span, runs = points[0][0], {multiplier: run for _, multiplier, run in points}
    rows = [sweeps.curve_row(m, runs[m]) for m in span if m in runs]
    if span[0] > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.say(
                f"With the radii as they are the LP is infeasible, so the curve starts "
                f"at ×{at_least(span[0])}.",
                "note",
            )
            st.button(
                "Apply that multiplier",
                on_click=workspace.change,
                args=[
                    lambda instance: edits.with_fields(
                        instance.scale_radii(float(at_least(span[0])))
                    )
                ],
            )
    left, right = st.columns([0.35, 0.65], gap="medium")
    with left:
        digits = next(
            (d for d in range(3, 12) if len({figure(m, d) for m in span}) == len(span)), 12
        )
        chosen = span[0]
        if len(span) > 1:
            chosen = widgets.chosen(
                st.select_slider,
                "Multiply every radius by",
                "multiplier",
                _usual(span),
                lambda m: f"{m:.{digits + 1}g}",
                options=span,
                format_func=lambda m: f"×{figure(m, digits)}",
            )
        comparisons.chart(
            comparisons.charts().curve(rows, span, chosen),
            "curve",
            "Cost against the multiplier on every radius",
        )
        widgets.say(
            "A hollow marker stretches some radius, which is how it can lie below the LP bound.",
            "quiet",
        )
        comparisons.note_no_route([row[f"{name}_cost"] for row in rows for name in _SOLUTIONS])
        widgets.download_rows("price-of-fairness", lambda: rows, "Download the curve (CSV)")
    with right:
        if chosen not in runs:
            widgets.say("This point has not been computed yet.", "note")
            return None
        return _maps(workspace, runs[inf], runs[chosen], kind)


def _maps(workspace: Workspace, free: Run, fair: Run, kind: str) -> Change | None:
    for run in (fair, free):
        if kind not in run.solutions and run.exact:
            widgets.say(
                f"There is no exact solution to show here: {exact_status(run.exact)}.", "note"
            )
            return None
    change = Change(fair.instance, free.solutions[kind], fair.solutions[kind])
    if st.session_state.get("maps", (None,))[0] != (change.free, change.fair):
        st.session_state["maps"] = (
            (change.free, change.fair),
            next(revisions),
            change_maps(change, workspace.frame),
        )
    _, revision, scenes = st.session_state["maps"]

    widgets.say(price_sentence(change), "lead")
    remarks = [who_sentence(change)]
    if {free.variant, fair.variant} != {workspace.variant} and kind != "exact":
        remarks.append(
            f"Where the variant {workspace.variant.name} does not apply, radius stands in."
        )
    if kind == "exact" and not all(run.exact and run.exact.proven for run in (free, fair)):
        remarks.append("The time limit passed before these were proven optimal.")
    widgets.say(" ".join(remarks))
    sides = (("Ignoring radii", change.free), ("Respecting radii", change.fair))
    for column, scene, (title, solution) in zip(st.columns(2), scenes, sides, strict=True):
        with column:
            st.markdown(f"**{title}**: {kind} cost {figure(solution.cost, 5)}")
            canvas.show(f"map-{title[0]}", scene, revision, bare=True, epoch=workspace.epoch)
    return change


PAGE = Page("Trade-offs", draw)

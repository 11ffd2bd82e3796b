"""The tabs under the price-of-fairness curve. Each starts its work only when it is opened."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from pmatmed.analysis import sweeps
from pmatmed.errors import Stopped
from pmatmed.explain.registry import explainer_for
from pmatmed.model.instance import Instance
from pmatmed.model.shown_costs import cost_name
from pmatmed.model.wording import figure, promised
from pmatmed.rounding.algorithm import obstacle
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.changes import Change
from pmatmed.tradeoffs.pictures.charts import Charts
from pmatmed.tradeoffs.wording.shown_rows import shown_rows
from pmatmed.ui import widgets
from pmatmed.ui.state.workspace import Workspace

_MOST_BARS = 40
_FACTORS = ("radius", "cost")
_TABS = {
    "travel": "Who travels how far",
    "variants": "All variants",
    "epsilon": "Sweep of ε",
    "capacity": "One more unit of capacity",
}
_Rows = Sequence[Mapping[str, Any]]


def charts(instance: Instance) -> Charts:
    return Charts(st.context.theme.type == "dark", cost_name(instance))


def chart(plot: Any, key: str, subject: str) -> None:
    config = {"displayModeBar": False, "showSendToCloud": False}
    words = f"{subject}. The download below the chart has its numbers."
    st.plotly_chart(plot, key=f"chart-{key}", config=config, alt=words)


def segmented(label: str, name: str, default: str, options: Sequence[str]) -> str:
    """Draw a row of buttons with a hidden label. The choice is kept in the URL as `name`."""
    style = {"required": True, "format_func": str.capitalize, "label_visibility": "collapsed"}
    return widgets.chosen(st.segmented_control, label, name, default, str, options=options, **style)


def tabs(workspace: Workspace, change: Change | None) -> None:
    contents: dict[str, Callable[[], None]] = {
        "travel": lambda: _distributions(change),
        "variants": lambda: _variants(workspace),
        "epsilon": lambda: _epsilons(workspace),
        "capacity": lambda: _capacities(workspace),
    }
    names = {title: name for name, title in _TABS.items()}
    panes: list[Any] = []

    def bar(_: str, options: list[str], **how: Any) -> None:
        panes.extend(st.tabs(options, **how))

    title = widgets.chosen(bar, "", "tab", _TABS["travel"], names.__getitem__, options=[*names])
    with panes[[*names].index(title)]:
        contents[names[title]]()


def _streamed(
    workspace: Workspace, name: str, inputs: Any, work: Callable[[Progress], Iterable[sweeps.Row]]
) -> _Rows:
    """Run `work` as a background job, show its progress, and return its rows so far."""
    job = workspace.jobs.get(name, workspace.instance, inputs, work)
    finished, rows = job.done(wait=0.4), shown_rows(workspace.instance, [*job.results])
    with st.container():
        if not finished:
            widgets.follow(job, name, len(rows))
        elif job.error:
            widgets.plain_text(job.message, "error")
        if finished and isinstance(job.error, Stopped):
            st.button("Start again", key=f"again-{name}", on_click=workspace.jobs.drop, args=[name])
    return rows


def _distributions(change: Change | None) -> None:
    if change is None:
        widgets.plain_text("This compares the two maps, once there are two to compare.", "quiet")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        measure = segmented("Measure", "measure", "distance", ["distance", "dilation"])
        weighted = widgets.chosen(st.toggle, "Weight by demand", "weighted", False)
    left, right = st.columns(2, gap="medium")
    with left:
        plot = charts(change.instance).distribution(change, measure, weighted)
        chart(plot, "distribution", f"The spread of {measure}")
        widgets.download_rows("clients", change.client_rows)
    with right:
        if rows := change.community_rows(measure, weighted):
            plot = charts(change.instance).communities(
                rows[:_MOST_BARS], measure, change.instance.length_unit
            )
            chart(plot, "communities", f"The {measure} by community")
            _note_cut(rows)
            widgets.download_rows("communities", lambda: rows)
        else:
            widgets.plain_text(
                "Give the clients a community, and each community is compared here.", "quiet"
            )


def note_no_route(costs: Sequence[float | None]) -> None:
    if np.inf in costs:
        words = "Where a solution leaves a client with no route, its cost is ∞ and is not drawn."
        widgets.plain_text(words, "quiet")


def _note_cut(rows: _Rows) -> None:
    if len(rows) > _MOST_BARS:
        widgets.plain_text(
            f"The first {_MOST_BARS} of {len(rows):,} are drawn; the CSV has all.", "quiet"
        )


def _variants(workspace: Workspace) -> None:
    instance, epsilon = workspace.instance, workspace.variant.epsilon
    work = partial(sweeps.variant_rows, instance, sweeps.all_variants(epsilon))
    rows = _streamed(workspace, "variants", epsilon, work)
    applying = [row for row in rows if not row["obstacle"]]
    factors = _FACTORS if np.isfinite(instance.radii).any() else _FACTORS[1:]

    def against(row: Mapping[str, Any], factor: str) -> str:
        promise = row[f"{factor}_guarantee"]
        return f"{figure(row[f'{factor}_factor'])} " + (
            f"(guarantee {promised(promise)})" if promise else "(no guarantee)"
        )

    if applying:
        measured = [f"{factor.capitalize()} factor" for factor in factors]
        widgets.table(
            [
                "Variant",
                "Centres or anchors",
                "Facilities",
                cost_name(instance).capitalize(),
                *measured,
            ],
            [
                [
                    f"{row['variant']} ({explainer_for(Variant(row['variant'])).owner})",
                    row["centres"],
                    row["facilities"],
                    figure(row["cost"], 5),
                    *(against(row, factor) for factor in factors),
                ]
                for row in applying
            ],
        )
    for row in rows:
        if row["obstacle"]:
            widgets.plain_text(row["obstacle"], "quiet")
    _factor_charts(instance, applying, "variants", factors)


def _epsilons(workspace: Workspace) -> None:
    instance = workspace.instance
    if reason := obstacle(Variant("tight"), instance):
        widgets.plain_text(f"ε belongs to the variant tight. {reason}", "note")
        return
    variants = [Variant("tight", epsilon) for epsilon in sweeps.EPSILONS]
    rows = _streamed(workspace, "epsilons", None, partial(sweeps.variant_rows, instance, variants))
    _factor_charts(instance, rows, "epsilon")


def _factor_charts(
    instance: Instance, rows: _Rows, name: str, factors: Sequence[str] = _FACTORS
) -> None:
    note_no_route([row["cost"] for row in rows])
    if rows:
        for column, factor in zip(st.columns(2, gap="medium"), factors, strict=False):
            with column:
                plot = charts(instance).factor(rows, factor)
                chart(plot, f"{name}-{factor}", f"The {factor} factor and its guarantee")
        widgets.download_rows(name, lambda: rows)


def _capacities(workspace: Workspace) -> None:
    work = partial(sweeps.capacity_rows, workspace.instance)
    rows = _streamed(workspace, "capacities", None, work)
    if any(row["lp_saving"] is not None for row in rows):
        plot = charts(workspace.instance).savings(rows[:_MOST_BARS])
        chart(plot, "capacities", "What one more unit of each capacity saves")
        _note_cut(rows)
        widgets.plain_text(
            "The improved solution puts fairness first, so it may spend the extra unit "
            "on that, and cost more.",
            "quiet",
        )
    elif rows:
        widgets.table(
            ["The LP is infeasible. With one more in", "it has the value"],
            [
                [row["group"], "still infeasible" if row["lp"] is None else figure(row["lp"], 5)]
                for row in rows
            ],
        )
    if rows:
        widgets.download_rows("capacities", lambda: rows)

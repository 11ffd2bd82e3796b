"""Widgets that several pages share. Streamlit reads labels as Markdown: keep users' text out."""

import html
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from pmatmed.formats.spreadsheets import csv_bytes
from pmatmed.model.wording import figure
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import VARIANTS
from pmatmed.ui.jobs import Job
from pmatmed.ui.workspace import Workspace


def say(text: str, tone: str = "plain") -> None:
    """Show any text as it is. `tone` is a class of page.css: plain, quiet, lead, note or error."""
    role = ' role="alert"' if tone == "error" else ""
    st.html(f'<p class="pm-say pm-say-{tone}"{role}>{html.escape(text)}</p>')


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], subscripts: bool = False
) -> None:
    """A small table of any text. With `subscripts`, C_s is set as in the paper."""

    def line(cells: Sequence[object], tag: str) -> str:
        text = "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells)
        return "<tr>" + (re.sub(r"_(\w)", r"<sub>\1</sub>", text) if subscripts else text) + "</tr>"

    body = "".join(line(row, "td") for row in rows)
    st.html(f'<table class="pm-table">{line(header, "th")}{body}</table>')


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], object],
    **options: Any,
) -> None:
    """A widget that always shows `value`, and hands the user's new one to `apply`."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: apply(st.session_state[key]), **options)


def toolbar(key: str) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", key=f"toolbar-{key}")


def variant_picker(workspace: Workspace, run: Run | None) -> None:
    """The variant, its ε, and its guarantee where that holds."""
    variant = workspace.variant

    def change(**fields: Any) -> None:
        workspace.set_variant(replace(workspace.variant, **fields))

    bound(
        st.selectbox,
        "Variant",
        "variant",
        variant.name,
        lambda name: change(name=name),
        options=VARIANTS,
        format_func="Variant: {}".format,
        label_visibility="collapsed",
        width=160,
    )
    if variant.name == "tight":
        choices = sorted({0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, variant.epsilon})
        bound(
            st.selectbox,
            "Epsilon",
            "epsilon",
            variant.epsilon,
            lambda epsilon: change(epsilon=epsilon),
            options=choices,
            format_func="ε = {:g}".format,
            label_visibility="collapsed",
            width=112,
        )
    if run is None:
        return
    promise = "No guarantee:<br>not a metric"
    if run.guarantee:
        radius, cost = map(figure, run.guarantee)
        promise = f"Guarantee<br><b>{radius}×</b> radius, <b>{cost}×</b> cost"
    st.html(f'<p class="pm-promise">{promise}</p>', width=130)


def download_rows(
    name: str, rows: Callable[[], Iterable[Mapping[str, Any]]], label: str = "Download CSV"
) -> None:
    st.download_button(
        label,
        lambda: csv_bytes(rows()),
        f"{name}.csv",
        "text/csv",
        f"download-{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def follow(job: Job[Any], key: str, seen: int, expected: int | None = None) -> None:
    """Show a job's progress with a way to stop it, and rerun the page at each new result."""

    @st.fragment(run_every=0.4)
    def watch() -> None:
        if job.done() or len(job.results) != seen:
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(min(1.0, seen / expected) if expected else 0, job.progress)
            st.button("Cancel", key=f"cancel-{key}", on_click=job.cancel)

    watch()

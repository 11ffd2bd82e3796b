"""Widgets that several pages share. Streamlit reads labels as Markdown: keep users' text out."""

import html
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from typing import Any, TypeVar

import streamlit as st

from pmatmed.export.html_table import html_table
from pmatmed.formats.spreadsheets import csv_bytes
from pmatmed.model.wording import promised
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import PAPER_VARIANTS, VARIANTS
from pmatmed.ui.binding import bound as bound
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.workers import jobs
from pmatmed.ui.workers.job import Job

_Value = TypeVar("_Value")

DIALOG_OPEN = "importing"


def plain_text(text: str, tone: str = "plain") -> None:
    """Show any text as it is. `tone` is a class of page.css: plain, quiet, lead, note or error."""
    role = ' role="alert"' if tone == "error" else ""
    st.html(f'<p class="pm-say pm-say-{tone}"{role}>{html.escape(text)}</p>')


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], subscripts: bool = False
) -> None:
    """A small table of any text. With `subscripts`, C_s is set as in the paper."""

    def cell_html(text: str) -> str:
        escaped = html.escape(text)
        return re.sub(r"_(\w)", r"<sub>\1</sub>", escaped) if subscripts else escaped

    st.html(html_table(header, rows, "pm-table", cell_html=cell_html))


def chosen(
    widget: Callable[..., Any],
    label: str,
    name: str,
    default: _Value,
    spell: Callable[[_Value], str] = lambda value: str(value).lower(),
    **options: Any,
) -> _Value:
    """A widget whose value lives in the page's address, as `name`, unless it is the default.

    Its values are `options["options"]`, or else those of a switch.
    """
    session = connection.session()
    choices = session.choices.setdefault(session.page, {})
    values = {spell(value): value for value in options.get("options", (False, True))}
    value: _Value = values.get(choices.get(name, ""), default)
    if value == default:
        choices.pop(name, None)
    page = session.page

    def choose(new: _Value) -> None:
        session.choices.setdefault(page, {})[name] = spell(new)

    bound(widget, label, f"{page}-{name}", value, choose, **options)
    return value


def menu(
    label: str,
    options: Mapping[_Value, str],
    value: _Value,
    event: str,
    workspace: Workspace,
    width: int | None = None,
    recent: bool = False,
    groups: Mapping[_Value, str] | None = None,
) -> None:
    """A toolbar's menu of any text. A choice comes back as the `value` of an event of that type.

    With `recent`, the browser adds the user's recent drawings and uploads. `groups` gives options
    a heading; those under one heading must be consecutive.
    """
    data = {
        "label": label,
        "options": [(key, text, (groups or {}).get(key)) for key, text in options.items()],
        "value": value,
        "event": {"type": event, "space": workspace.name},
        "ack": connection.current().ack,
        "recent": workspace.document_id if recent else None,
    }
    size = {"height": 40} | ({"width": width} if width else {})
    components.mount("widgets/menu", f"menu-{event}-{workspace.name}", data, **size)


def slider(
    label: str, value: float, span: tuple[float, float, float], event: str, workspace: Workspace
) -> None:
    """A slider that sends an event at each value it passes. `span` is (least, most, step)."""
    sent = {"type": event, "space": workspace.name, "document_id": workspace.document_id}
    data = {"label": label, "range": span, "value": value, "event": sent}
    components.mount(
        "widgets/slider", f"slider-{event}", data | {"ack": connection.current().ack}, height=46
    )


def event_button(label: str, event: str, workspace: Workspace, **options: Any) -> None:
    """A button whose click web/bridge/connection.js sends as an event, in order with edits."""
    st.button(label, key=f"send-{event}-{workspace.name}", **options)


def toolbar(key: str) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", key=f"toolbar-{key}")


def variant_picker(workspace: Workspace, run: Run | None) -> None:
    """Menus for the variant and its ε, and the run's guarantee if its premises hold."""
    variant = workspace.variant
    names = {name: f"Variant: {name}" for name in VARIANTS}
    menu("Variant", names, variant.name, "variant", workspace, 190)
    if variant.epsilons:
        epsilons = {
            value: f"ε = {value:g}" for value in sorted({*variant.epsilons, variant.epsilon})
        }
        menu("Epsilon", epsilons, variant.epsilon, "epsilon", workspace, 112)
    if run is None:
        return
    promise = f"No guarantee:<br>{'not a metric' if run.shortcut else 'LP not certified'}"
    if run.shown_guarantee:
        label = "Guarantee" if variant.name in PAPER_VARIANTS else "Our own guarantee"
        label = "Ours, not peer-reviewed" if run.instance.is_extended else label
        radius, cost = (promised(bound) for bound in run.shown_guarantee)
        what = "cost" if run.instance.power == 1 else "trip"
        promise = f"{label}<br><b>{radius}×</b> radius, <b>{cost}×</b> {what}"
    st.html(f'<p class="pm-promise">{promise}</p>', width=160)


def memoised(key: str, inputs: tuple[object, ...], compute: Callable[[], _Value]) -> _Value:
    """The result of `compute`, kept across this tab's reruns for as long as `inputs` are equal."""
    if key not in st.session_state or st.session_state[key][0] != inputs:
        st.session_state[key] = inputs, compute()
    value: _Value = st.session_state[key][1]
    return value


def download(label: str, name: str, make: Callable[[], str | bytes], workspace: Workspace) -> None:
    """A button that saves a file. A worker calls `make`, and only once the button is pressed."""
    made = partial(workspace.jobs.call, make)
    style: dict[str, Any] = {"icon": ":material/download:", "width": "stretch"}
    st.download_button(label, made, name, on_click="ignore", **style)


def download_rows(
    name: str, rows: Callable[[], Iterable[Mapping[str, Any]]], label: str = "Download CSV"
) -> None:
    st.download_button(
        label,
        partial(jobs.call, lambda: csv_bytes(rows())),
        f"{name}.csv",
        "text/csv",
        f"download-{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def follow(
    job: Job[Any], key: str, seen: int, expected: int | None = None, words: str = ""
) -> None:
    """Show a job's progress with a way to stop it, and rerun the page at each new result.

    `seen` results are shown already. `words`, if given, replace the solver's technical status.
    """
    calls = count()

    @st.fragment(run_every=0.4)
    def progress() -> None:
        # The first call is part of the page's own run, which must reach its end to answer the tab.
        has_news = next(calls) and (job.done() or len(job.results) != seen)
        # A rerun would replace an open dialog, and lose the user's input in it.
        if has_news and not st.session_state.get(DIALOG_OPEN):
            st.rerun()
        shown = job.status if job.status.startswith("Waiting") else words or job.status
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(min(1.0, seen / expected) if expected else 0, shown)
            st.button("Cancel", key=f"cancel-{key}", on_click=job.cancel)

    progress()

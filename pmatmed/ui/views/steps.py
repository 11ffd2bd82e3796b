"""The main page: choose or build an instance, and step through the algorithm."""

from collections.abc import Callable

import streamlit as st

from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.model.edits import blank
from pmatmed.ui import canvas, session, widgets
from pmatmed.ui.editors import importer
from pmatmed.ui.editors.generator import generator_form
from pmatmed.ui.editors.limits import limits_editor
from pmatmed.ui.editors.radii import radii_editor
from pmatmed.ui.editors.sharing import sharing_panel
from pmatmed.ui.editors.tables import points_table
from pmatmed.ui.outcomes import action
from pmatmed.ui.workspace import Workspace

_CANVAS = "main-canvas"
_EDITORS: dict[str, Callable[[Workspace], None]] = {
    "Clients": lambda workspace: points_table(workspace, "clients"),
    "Facilities": lambda workspace: points_table(workspace, "facilities"),
    "Groups": limits_editor,
    "Radii": radii_editor,
    "Random": generator_form,
}


def page() -> None:
    state = session.current()
    workspace = state.main
    if "lessons" in canvas.receive(_CANVAS, workspace):
        st.switch_page(st.session_state["pages"]["lessons"])
    outcome = workspace.outcome()
    editor = st.session_state.get("editing")

    with widgets.toolbar("main"):
        sample_picker(workspace)
        widgets.variant_picker(workspace, outcome.run)
        if not editor:
            st.space("stretch")
            st.button(
                "Draw",
                on_click=lambda: workspace.open(blank()),
                icon=":material/draw:",
            )
            st.button(
                "Edit",
                on_click=_edit,
                args=["Clients"],
                icon=":material/table:",
            )
            st.button(
                "Files",
                on_click=st.session_state.update,
                args=[{importer.OPEN: True}],
                icon=":material/upload:",
            )
        share = st.popover("Share", key="share", on_change="rerun", icon=":material/link:")
    newcomer = "lesson" not in state.notes and not workspace.past
    actions = [
        *outcome.actions,
        *[action("New here? Start with lesson 1", "instance", type="lessons")] * newcomer,
    ]
    canvas.show_workspace(_CANVAS, workspace, outcome, keeps="main", actions=actions)

    if share.open:
        with share, st.container(width=380):
            sharing_panel(workspace, outcome.run)
    if editor:
        with st.sidebar, st.container(key="editor"):
            with st.container(horizontal=True, vertical_alignment="center"):
                widgets.say("Edit the instance", "lead")
                st.button("Close", on_click=_edit, args=[None], icon=":material/close:")
            widgets.bound(
                st.segmented_control,
                "Part",
                "part",
                editor,
                _edit,
                options=[*_EDITORS],
                required=True,
                label_visibility="collapsed",
                width="stretch",
            )
            _EDITORS[editor](workspace)
    if st.session_state.get(importer.OPEN):
        importer.import_dialog(workspace)


def _edit(part: str | None) -> None:
    st.session_state["editing"] = part


def sample_picker(workspace: Workspace) -> None:
    instance = workspace.instance
    titles = {name: load_sample(name).name for name in sample_names()}
    shown = next(
        (n for n in titles if titles[n] == instance.name and load_sample(n) == instance), ""
    )
    if not shown:
        edited = " (edited)" * (instance.name in titles.values())
        titles = {"": (instance.name or "Your instance") + edited} | titles
    widgets.bound(
        st.selectbox,
        "Sample",
        f"sample-{hash(titles[shown])}",
        shown,
        lambda name: workspace.open(load_sample(name)) if name else None,
        options=[*titles],
        format_func=titles.get,
        label_visibility="collapsed",
        width=350,
    )

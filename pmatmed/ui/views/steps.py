"""The main page: choose or build an instance, and step through the algorithm."""

from collections.abc import Callable

import streamlit as st

from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.ui import canvas, widgets
from pmatmed.ui.editors import importer
from pmatmed.ui.editors.generator import generator_form
from pmatmed.ui.editors.limits import limits_editor
from pmatmed.ui.editors.radii import radii_editor
from pmatmed.ui.editors.sharing import sharing_panel
from pmatmed.ui.editors.tables import points_table
from pmatmed.ui.outcomes import action
from pmatmed.ui.page import Page
from pmatmed.ui.session import Session
from pmatmed.ui.workspace import Workspace

_CANVAS = "main-canvas"
_EDITORS: dict[str, Callable[[Workspace], None]] = {
    "Clients": lambda workspace: points_table(workspace, "clients"),
    "Facilities": lambda workspace: points_table(workspace, "facilities"),
    "Groups": limits_editor,
    "Radii": radii_editor,
    "Random": generator_form,
}


def draw(state: Session) -> None:
    workspace, editor = state.main, state.editing
    outcome = workspace.outcome()

    def edit(part: str | None) -> None:
        state.editing = part

    def ask_for_files() -> None:
        state.wants_files = True

    with widgets.toolbar("main"):
        sample_picker(workspace)
        widgets.variant_picker(workspace, outcome.run)
        if not editor:
            st.space("stretch")
            widgets.event_button("Draw", "clear", workspace, icon=":material/draw:")
            st.button(
                "Edit",
                on_click=edit,
                args=["Clients"],
                icon=":material/table:",
            )
            st.button("Files", on_click=ask_for_files, icon=":material/upload:")
        share = st.popover("Share", key="share", icon=":material/link:")
    newcomer = "lesson" not in state.stored and not workspace.past
    actions = [
        *outcome.actions,
        *[action("New here? Start with lesson 1", "instance", type="page", to="lessons")]
        * newcomer,
    ]
    canvas.show_workspace(_CANVAS, workspace, outcome, actions=actions)

    with share, st.container(width=380):
        sharing_panel(workspace, outcome.run)
    if editor:
        with st.sidebar, st.container(key="editor"):
            with st.container(horizontal=True, vertical_alignment="center"):
                widgets.say("Edit the instance", "lead")
                st.button("Close", on_click=edit, args=[None], icon=":material/close:")
            widgets.bound(
                st.segmented_control,
                "Part",
                "part",
                editor,
                edit,
                options=[*_EDITORS],
                required=True,
                label_visibility="collapsed",
                width="stretch",
            )
            _EDITORS[editor](workspace)
    if state.wants_files:
        st.session_state[importer.OPEN], state.wants_files = True, False
    if st.session_state.get(importer.OPEN):
        importer.import_dialog(workspace)


def sample_picker(workspace: Workspace) -> None:
    shown = workspace.version.sample or ""
    titles = {name: load_sample(name).name for name in sample_names()}
    if not shown:
        titles = {"": workspace.version.title} | titles
    widgets.menu("Sample", titles, shown, "sample", workspace, 350, recent=True)


PAGE = Page("Step through", draw)

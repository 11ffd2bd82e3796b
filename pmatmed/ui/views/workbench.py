"""The controls that choose, edit and open the main instance, for each page that shows it."""

from collections.abc import Callable

import streamlit as st

from pmatmed.formats.samples import group_of, load_sample, menu_position, sample_names
from pmatmed.ui import widgets
from pmatmed.ui.bridge import connection
from pmatmed.ui.editors.generator import generator_form
from pmatmed.ui.editors.limits import limits_editor
from pmatmed.ui.editors.radii import radii_editor
from pmatmed.ui.editors.tables import points_table
from pmatmed.ui.importer.dialog import import_dialog
from pmatmed.ui.state.session import Session
from pmatmed.ui.state.workspace import Workspace

_RENEW_SECONDS = 1
_EDITORS: dict[str, Callable[[Workspace], None]] = {
    "Clients": lambda workspace: points_table(workspace, "clients"),
    "Facilities": lambda workspace: points_table(workspace, "facilities"),
    "Groups": limits_editor,
    "Radii": radii_editor,
    "Random": generator_form,
}


def sample_picker(workspace: Workspace) -> None:
    shown = workspace.version.sample or ""
    groups = {name: group_of(name) for name in sample_names()}
    in_order = sorted(groups, key=menu_position)
    titles = {name: load_sample(name).name for name in in_order}
    if not shown:
        titles = {"": workspace.version.title} | titles
    widgets.menu("Sample", titles, shown, "sample", workspace, 350, recent=True, groups=groups)


def buttons(state: Session) -> None:
    """The toolbar's buttons Edit and Files."""

    def ask_for_files() -> None:
        state.wants_files = True

    st.button("Edit", on_click=_edit, args=[state, "Clients"], icon=":material/table:")
    st.button("Files", on_click=ask_for_files, icon=":material/upload:")


def editor_panel(state: Session) -> None:
    """The sidebar. Draw it before the canvas, so its widgets are final once an edit shows."""
    if editor := state.editing:
        with st.sidebar, st.container(key="editor"):
            with st.container(horizontal=True, vertical_alignment="center"):
                widgets.plain_text("Edit the instance", "lead")
                st.button("Close", on_click=_edit, args=[state, None], icon=":material/close:")
            widgets.bound(
                st.segmented_control,
                "Part",
                "part",
                editor,
                lambda part: _edit(state, part),
                options=[*_EDITORS],
                required=True,
                label_visibility="collapsed",
                width="stretch",
            )
            _EDITORS[editor](state.main)


def files_dialog(state: Session) -> None:
    if state.wants_files:
        st.session_state[widgets.DIALOG_OPEN], state.wants_files = True, False
    if st.session_state.get(widgets.DIALOG_OPEN):
        connection.current().dialog = True
        if state.main.status:
            # The tab does not poll while a dialog is open, so the job would count as abandoned.
            st.fragment(state.main.jobs.renew, run_every=_RENEW_SECONDS)()
        import_dialog(state.main)


def _edit(state: Session, part: str | None) -> None:
    state.editing = part

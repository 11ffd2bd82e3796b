"""The main page: choose or build an instance, and step through the algorithm."""

import streamlit as st

from pmatmed.ui import widgets
from pmatmed.ui.bridge import canvas
from pmatmed.ui.editors.sharing import sharing_panel
from pmatmed.ui.page import Page
from pmatmed.ui.state.outcomes import action
from pmatmed.ui.state.session import Session
from pmatmed.ui.views import workbench

_CANVAS = "main-canvas"


def draw(state: Session) -> None:
    workspace = state.main
    workbench.editor_panel(state)
    outcome = workspace.outcome()
    with widgets.toolbar("main"):
        workbench.sample_picker(workspace)
        widgets.variant_picker(workspace, outcome.run)
        if not state.editing:
            st.space("stretch")
            widgets.event_button("Draw", "clear", workspace, icon=":material/draw:")
            workbench.buttons(state)
        share = st.popover("Share", key="share", icon=":material/link:")
    actions = [*outcome.actions]
    if "lesson" not in state.stored and not workspace.past:
        label = "New here? Start with lesson 1"
        actions.append(action(label, "instance", type="page", to="lessons"))
    canvas.show_workspace(_CANVAS, workspace, outcome, actions=actions)

    with share, st.container(width=380):
        sharing_panel(workspace, outcome.run)
    workbench.files_dialog(state)


PAGE = Page("Step through", draw)

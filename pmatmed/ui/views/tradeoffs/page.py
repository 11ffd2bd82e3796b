"""The Trade-offs page, with its two views: the frontier of plans, and the curve for a class."""

import streamlit as st

from pmatmed.ui import widgets
from pmatmed.ui.page import Page
from pmatmed.ui.state.session import Session
from pmatmed.ui.views import workbench
from pmatmed.ui.views.tradeoffs import chosen_plans, controls, downloads, fairness_curve, plans

_EXAMPLE = "us-cities"
_VIEWS = {"plans": "Plans", "class": "For a class"}


def draw(state: Session) -> None:
    state.prefer(_EXAMPLE)
    workspace, shown = state.main, None
    workbench.editor_panel(state)
    with widgets.toolbar("tradeoffs"):
        workbench.sample_picker(workspace)
        view = _view_picker(state)
        if view == "plans":
            controls.empty_sites_switch(state)
        if not state.editing:
            st.space("stretch")
            workbench.buttons(state)
        share = st.popover("Share", key="share", icon=":material/link:")
    if view == "plans":
        fairness_curve.leave(workspace)
    with st.container(key=f"view-{view}"):
        if not (workspace.instance.clients and workspace.instance.facilities):
            widgets.plain_text("Choose a sample, or open a table of places with Files.", "note")
        else:
            shown = plans.draw(state) if view == "plans" else fairness_curve.draw(workspace)
    with share, st.container(width=380):
        downloads.sharing_panel(state, shown)
    workbench.files_dialog(state)


def _view_picker(state: Session) -> str:
    """Draw the switch between the views. A URL with any setting of the class view opens it."""
    chosen = chosen_plans.settings(state)
    for_class = chosen.get("view") == "class" or chosen.keys() & fairness_curve.CHOICES
    view = "class" if for_class else "plans"

    def go(to: str) -> None:
        now = chosen_plans.settings(state)
        for name in ("view", *fairness_curve.CHOICES) if to == "plans" else ("view",):
            now.pop(name, None)
        if to == "class":
            now["view"] = to

    go(view)
    widgets.bound(
        st.segmented_control,
        "View",
        "view",
        view,
        go,
        options=[*_VIEWS],
        required=True,
        format_func=_VIEWS.__getitem__,
        label_visibility="collapsed",
    )
    return view


PAGE = Page(
    "Trade-offs",
    draw,
    address=chosen_plans.address,
    reopen=chosen_plans.reopen,
    own_keys=("mine",),
    events=chosen_plans.EVENTS | controls.EVENTS,
)

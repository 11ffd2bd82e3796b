"""The baseline page: the canvas alone, which answers any event with a stored scene."""

import streamlit as st

from benchmarks.student import own_instance
from pmatmed.ui.bridge import canvas, connection
from pmatmed.ui.page import Page
from pmatmed.ui.state.outcomes import new_revision
from pmatmed.ui.state.workspace import Workspace

if __name__ == "__main__":
    st.set_page_config(layout="wide")
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(own_instance(0))
    workspace: Workspace = st.session_state["workspace"]
    link, slot = connection.connect({"": Page("Bare", lambda _: None)}), st.container()
    if link.session:
        canvas.show("bare", workspace.outcome().text, new_revision(), start="balls.2")
    with slot:
        connection.answer(link, "")

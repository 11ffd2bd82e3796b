"""The form for a seeded random instance."""

from functools import partial

import streamlit as st

from pmatmed.errors import PmatmedError
from pmatmed.model.generators import GENERATORS, RING, generate
from pmatmed.ui.bridge.connection import in_turn
from pmatmed.ui.state.workspace import Workspace
from pmatmed.ui.widgets import plain_text


def generator_form(workspace: Workspace) -> None:
    kind = st.radio("Layout", GENERATORS, key="generator")
    ring = kind == RING
    if ring:
        plain_text(
            "Random points hardly ever give half-open facilities; these rings often do. "
            "They choose their own facilities.",
            "quiet",
        )
    with st.container(horizontal=True):
        clients = st.number_input("Clients", 1, 20_000, 30, width=180)
        facilities = st.number_input("Facilities", 1, 2_000, 12, disabled=ring, width=180)
        k = st.number_input("Most that may open", 1, 2_000, 4, disabled=ring, width=180)
        seed = st.number_input("Seed", 0, 10**9, 1, width=180)

    def open_new() -> None:
        try:
            workspace.open(
                workspace.jobs.call(partial(generate, kind, clients, facilities, k, seed))
            )
        except PmatmedError as error:
            workspace.warn(str(error))

    st.button("Generate", type="primary", on_click=in_turn(open_new))
    plain_text("Undo, on the canvas, brings the present instance back.", "quiet")

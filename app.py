"""The app. `python run.py`, `pmatmed app` and `streamlit run app.py` all start this file."""

import streamlit as st

from pmatmed.ui.server import application

app = st.App(
    application.SCRIPT,
    routes=application.ROUTES,
    middleware=application.MIDDLEWARE,
    lifespan=application.lifespan,
)

"""Serves bare_page.py, with the app's routes and settings."""

from pathlib import Path

import streamlit as st

from pmatmed.ui.server import application

PAGE = Path(__file__).with_name("bare_page.py")
app = st.App(PAGE, routes=application.ROUTES, lifespan=application.lifespan)

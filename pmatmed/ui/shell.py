"""What every page has: navigation, style, the tab's memory, and a net under errors."""

from pathlib import Path

import streamlit as st

from pmatmed.ui import session, widgets
from pmatmed.ui.jobs import explain_failure
from pmatmed.ui.views import challenge, lessons, steps, tradeoffs

_STYLE = (Path(__file__).parent / "web" / "page.css").read_text(encoding="utf-8")


def main() -> None:
    st.set_page_config(page_title="pmatmed", layout="wide", initial_sidebar_state="expanded")
    # The paths match the files in pages/, so that a link to any page works on a fresh server.
    pages = {
        "steps": st.Page(steps.page, title="Step through", default=True),
        "lessons": st.Page(lessons.page, title="Lessons", url_path="lessons"),
        "tradeoffs": st.Page(tradeoffs.page, title="Trade-offs", url_path="tradeoffs"),
        "challenge": st.Page(challenge.page, title="Challenge", url_path="challenge"),
    }
    st.session_state["pages"] = pages
    page = st.navigation([*pages.values()], position="top")
    st.html(f"<style>{_STYLE}</style>")
    state, memory = session.current(), st.container(key="memory-slot")
    try:
        page.run()
    except Exception as error:
        widgets.say(explain_failure(error), "error")
    with memory:
        session.remember(state, page.url_path)

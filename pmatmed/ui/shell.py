"""What every page has: navigation, style, the channel to the tab, and a net under errors."""

from functools import partial

import streamlit as st

from pmatmed.player import WEB
from pmatmed.ui import components, tab, widgets
from pmatmed.ui.jobs import explain_failure
from pmatmed.ui.passing import Unrecorded
from pmatmed.ui.views import challenge, lessons, side_by_side, steps, tradeoffs

PAGES = {
    "": steps.PAGE,
    "lessons": lessons.PAGE,
    "compare": side_by_side.PAGE,
    "tradeoffs": tradeoffs.PAGE,
    "challenge": challenge.PAGE,
}
"""By path. Each has a file of that name in pages/, so that its link works on a fresh server."""

_STYLE = "".join(
    path.read_text(encoding="utf-8")
    for path in (
        *(components.OWN / name for name in ("page.css", "menu.css", "plans.css")),
        WEB / "staircase.css",
    )
)


def main() -> None:
    st.set_page_config(page_title="pmatmed", layout="wide", initial_sidebar_state="expanded")
    pages = [
        st.Page(partial(_draw, path), title=page.title, url_path=path or "steps", default=not path)
        for path, page in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.html(f"<style>{_STYLE}</style>")
    link, slot = tab.connect(PAGES), st.container(key="memory-slot")
    page.run()
    with slot:
        tab.answer(link, page.url_path)


def _draw(path: str) -> None:
    """Nothing is drawn before the tab has said what it kept, so nothing is drawn to be replaced."""
    if session := tab.current().session:
        session.page, stored = path, session.stored
        if passing := tab.is_passing(session):
            session.stored = Unrecorded(stored)
        try:
            PAGES[path].draw(session)
        except Exception as error:
            widgets.say(explain_failure(error), "error")
        finally:
            if passing:
                session.stored = stored

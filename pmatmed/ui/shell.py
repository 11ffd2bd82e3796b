"""What every page has: navigation, style, the channel to the tab, and a net under errors."""

from functools import partial

import streamlit as st

from pmatmed.tradeoffs.pictures.staircase import STAIRCASE_CSS
from pmatmed.ui import widgets
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.drag_preview import Unrecorded
from pmatmed.ui.state.jobs import explain_failure
from pmatmed.ui.views import challenge, compare, lessons, steps
from pmatmed.ui.views.tradeoffs import page as tradeoffs

PAGES = {
    "": steps.PAGE,
    "lessons": lessons.PAGE,
    "compare": compare.PAGE,
    "tradeoffs": tradeoffs.PAGE,
    "challenge": challenge.PAGE,
}
"""By path. Each has a file of that name in pages/, so that its link works on a fresh server."""

_STYLE = (
    "".join(
        (components.UI_WEB / "styles" / name).read_text(encoding="utf-8")
        for name in ("page.css", "menu.css", "tradeoffs.css")
    )
    + STAIRCASE_CSS
)


def main() -> None:
    st.set_page_config(page_title="pmatmed", layout="wide", initial_sidebar_state="expanded")
    pages = [
        st.Page(partial(_draw, path), title=page.title, url_path=path or "steps", default=not path)
        for path, page in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.html(f"<style>{_STYLE}</style>")
    link, slot = connection.connect(PAGES), st.container(key="memory-slot")
    page.run()
    with slot:
        connection.answer(link, page.url_path)


def _draw(path: str) -> None:
    """Nothing is drawn before the tab has said what it kept, so nothing is drawn to be replaced."""
    if session := connection.current().session:
        session.page, stored = path, session.stored
        if passing := connection.is_passing(session):
            session.stored = Unrecorded(stored)
        try:
            PAGES[path].draw(session)
        except Exception as error:
            widgets.plain_text(explain_failure(error), "error")
        finally:
            if passing:
                session.stored = stored

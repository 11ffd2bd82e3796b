"""What every page has: navigation, style, the channel to the tab, and an error handler."""

from functools import partial

import streamlit as st

from pmatmed.tradeoffs.pictures.staircase import STAIRCASE_CSS
from pmatmed.ui import widgets
from pmatmed.ui.bridge import components, connection
from pmatmed.ui.state.drag_preview import DiscardWrites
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
"""The pages by path. Each needs a file in pages/, so that its tab works on a fresh server."""

_STYLE = "".join(
    (components.UI_WEB / "styles" / name).read_text(encoding="utf-8")
    for name in ("page.css", "menu.css", "tradeoffs.css")
)


def main() -> None:
    st.set_page_config(page_title="pmatmed", layout="wide", initial_sidebar_state="expanded")
    pages = [
        st.Page(partial(_draw, path), title=page.title, url_path=path or "steps", default=not path)
        for path, page in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.html(f"<style>{_STYLE}{STAIRCASE_CSS}</style>")
    tab, slot = connection.connect(PAGES), st.container(key="memory-slot")
    page.run()
    with slot:
        connection.answer(tab, page.url_path)


def _draw(path: str) -> None:
    """Draw a page, but not before the handshake, which may replace the whole session."""
    if session := connection.current().session:
        session.page, stored = path, session.stored
        if session.is_previewing:
            session.stored = DiscardWrites(stored)
        try:
            PAGES[path].draw(session)
        except Exception as error:
            widgets.plain_text(explain_failure(error), "error")
        finally:
            if isinstance(session.stored, DiscardWrites):
                session.stored = stored

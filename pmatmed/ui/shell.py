"""What every page has: navigation, style, the channel to the tab, and an error handler."""

import streamlit as st

from pmatmed.formats.samples import HOME
from pmatmed.tradeoffs.pictures.staircase import STAIRCASE_CSS
from pmatmed.ui import widgets
from pmatmed.ui.bridge import connection
from pmatmed.ui.server.assets import UI_WEB
from pmatmed.ui.views import compare, lessons, steps
from pmatmed.ui.views.challenge import page as challenge
from pmatmed.ui.views.tradeoffs import page as tradeoffs
from pmatmed.ui.workers.job import explain_failure

PAGES = {
    "": steps.PAGE,
    "lessons": lessons.PAGE,
    "compare": compare.PAGE,
    "tradeoffs": tradeoffs.PAGE,
    "challenge": challenge.PAGE,
}
"""The pages by path. Each has its entry in pages/."""

_STYLE = "".join(
    (UI_WEB / "styles" / name).read_text(encoding="utf-8")
    for name in ("page.css", "menu.css", "importer.css", "tradeoffs.css")
)
_DOI = "10.4230/LIPIcs.APPROX/RANDOM.2023.7"
_CITATION = f"""<details class="pm-cite"><summary>The paper</summary><p>
Tanvi Bajpai and Chandra Chekuri, <cite>Bicriteria Approximation Algorithms for Priority Matroid
Median</cite>. APPROX 2023, LIPIcs 275, 7:1–7:22.<br>
<a href="https://doi.org/{_DOI}" target="_blank" rel="noopener">doi:{_DOI}</a><br>
The steps cite the sections and lemmas of its full version.</p></details>"""


def main() -> None:
    st.set_page_config(page_title="pmatmed", layout="wide", initial_sidebar_state="expanded")
    pages = [
        st.Page(HOME / "pages" / f"{name}.py", title=page.title, url_path=name, default=not path)
        for path, page in PAGES.items()
        for name in [path or "steps"]
    ]
    page = st.navigation(pages, position="top")
    st.html(f"<style>{_STYLE}{STAIRCASE_CSS}</style>")
    with st.container(key="citation"):
        st.html(_CITATION)
    tab, slot = connection.connect(PAGES), st.container(key="memory-slot")
    page.run()
    with slot:
        connection.answer(tab, page.url_path)


def draw(path: str) -> None:
    """Draw a page, but not before the handshake, which may replace the whole session."""
    if session := connection.current().session:
        session.page = path
        try:
            PAGES[path].draw(session)
        except Exception as error:
            widgets.plain_text(explain_failure(error), "error")

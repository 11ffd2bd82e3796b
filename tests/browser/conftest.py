import os

import pytest
from playwright.sync_api import expect

from benchmarks.serving import find_browser, launched, served
from tests.browser.server import COMMAND
from tests.browser.visitor import Visitor

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    if find_browser() is None:
        reason = "no Chromium or Chrome was found; install one, or set PMATMED_BROWSER"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    # Tabs of one profile then share a process, which compiles Streamlit and Plotly only once.
    with launched("--process-per-site") as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with served(COMMAND) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


def new_profile(browser, **options):
    settings = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
    return browser.new_context(**(settings | options))


@pytest.fixture(scope="session")
def usual_profile(browser):
    """Most tests share a profile, for its cache. `visit` empties its storage after each."""
    return new_profile(browser)


@pytest.fixture(scope="session")
def idle_tab(usual_profile, server):
    """It keeps the profile's process alive between tests."""
    page = usual_profile.new_page()
    page.goto(f"{server.url}/_stcore/health")
    return page


@pytest.fixture
def visit(browser, usual_profile, idle_tab, server):
    """Opens a new tab. No page may raise an error, or call outside."""
    visitors = []

    def visit(path="", url=server.url, **options):
        profile = new_profile(browser, **options) if options else usual_profile
        visitors.append(Visitor(profile.new_page()))
        return visitors[-1].open(f"{url}/{path}")

    yield visit
    for visitor in visitors:
        (visitor.page if visitor.page.context is usual_profile else visitor.page.context).close()
    idle_tab.evaluate("localStorage.clear()")
    assert [fault for visitor in visitors for fault in visitor.faults] == []

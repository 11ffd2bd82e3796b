import os
from functools import cache
from itertools import count

import pytest
from playwright.sync_api import expect

from benchmarks.serving import find_browser, launched, served
from tests.support.browser.profiles import Profile
from tests.support.browser.server import COMMAND
from tests.support.browser.visitor import Visitor

expect.set_options(timeout=20_000)

TAB_OPTIONS = ("viewport", "color_scheme", "reduced_motion")


@pytest.fixture(scope="session")
def browser():
    if find_browser() is None:
        reason = "no Chromium or Chrome was found; install one, or set PMATMED_BROWSER"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    # Tabs of one profile then share a process, which compiles Streamlit and Plotly only once.
    # A script that is compiled as it streams in would bypass that process's cache.
    with launched(
        "--process-per-site", "--js-flags=--no-script-streaming --no-flush-bytecode"
    ) as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with served(COMMAND) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture(scope="session")
def profiles(browser, server):
    """A cache of profiles, keyed by a number and the options that a single tab cannot set."""
    return cache(lambda _, fixed: Profile(browser, server, **dict(fixed)))


@pytest.fixture(scope="session")
def usual_profile(profiles):
    return profiles(0, ()).context


@pytest.fixture
def visit(profiles, server):
    """Opens a new tab; with options, in a profile to itself. No page may err, or call outside."""
    visitors, used = [], {profiles(0, ())}

    def visit(path="", url=server.url, **options):
        own = {name: options[name] for name in TAB_OPTIONS if name in options}
        fixed = tuple(sorted(item for item in options.items() if item[0] not in own))
        free = (profile for n in count(1) if (profile := profiles(n, fixed)) not in used)
        used.add(profile := next(free) if options else profiles(0, ()))
        visitors.append(Visitor(profile.new_page(**own)))
        return visitors[-1].open(f"{url}/{path}")

    yield visit
    for profile in used:
        profile.empty()
    assert [fault for visitor in visitors for fault in visitor.faults] == []

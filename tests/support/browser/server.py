"""The app, with ways to be slow that do not depend on the machine or on the solver.

Run as `python -m tests.support.browser.server PORT`.
"""

import random
import sys
import time

import streamlit as st

from pmatmed.cli import main
from pmatmed.ui.bridge import components
from pmatmed.ui.state import workspace
from pmatmed.ui.views.tradeoffs import search

COMMAND = ("tests.support.browser.server",)
ENDLESS = "An endless solve"
"""An instance of this name is solved until it is cancelled."""
ENDLESS_EXACT = "An endless search for the exact solution"


def endless_by_name(solve):
    def gated(instance, variant, depth, projection, progress, known):
        while instance.name == (ENDLESS_EXACT if depth == 2 else ENDLESS):
            progress.tick("Going on for ever")
            time.sleep(0.02)
        yield from solve(instance, variant, depth, projection, progress, known)

    return gated


def endless_answers(search_answers):
    """For an endless instance, the search for plans yields its last answers again and again."""

    def repeated(known, progress, **options):
        if known.frontier.instance.name != ENDLESS:
            yield from search_answers(known, progress, **options)
            return
        *_, answers = search_answers(known, progress, **options)
        while True:
            yield answers
            progress.tick()
            time.sleep(0.2)

    return repeated


def randomly_delayed(outcome):
    """For a browser with the cookie `dawdle`, a run pauses midway, where a new one may stop it."""
    rng = random.Random(0)

    def delayed(self):
        if "dawdle" in st.context.cookies:
            time.sleep(rng.choice([0, 0, 0.03, 0.15]))
        return outcome(self)

    return delayed


def renamed_by_an_upgrade(folder_names):
    """For a browser with the cookie `upgraded`, a new session names one more folder of modules."""
    return lambda: folder_names() | ({"new": "new"} if "upgraded" in st.context.cookies else {})


if __name__ == "__main__":
    workspace.solve_for_screen = endless_by_name(workspace.solve_for_screen)
    workspace.Workspace.outcome = randomly_delayed(workspace.Workspace.outcome)
    components.folder_names = renamed_by_an_upgrade(components.folder_names)
    search.search_answers = endless_answers(search.search_answers)
    main(["app", "--headless", "--port", sys.argv[1]])

"""The app, with ways to be slow that do not depend on the machine or on the solver.

Run as `python -m tests.browser.server PORT`.
"""

import sys
import time

from pmatmed.cli import main
from pmatmed.ui import workspace

COMMAND = ("tests.browser.server",)
ENDLESS = "An endless solve"
"""An instance of this name is solved until it is cancelled."""


def endless_by_name(solve):
    def gated(instance, variant, depth, frame, watch, known):
        while instance.name == ENDLESS:
            watch.tick("Going on for ever")
            time.sleep(0.02)
        return solve(instance, variant, depth, frame, watch, known)

    return gated


if __name__ == "__main__":
    workspace.solve_for_screen = endless_by_name(workspace.solve_for_screen)
    main(["app", "--headless", "--port", sys.argv[1]])

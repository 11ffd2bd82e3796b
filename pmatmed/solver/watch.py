"""Progress, cancellation and time limits for long work."""

import math
import time
from collections.abc import Callable

from pmatmed.errors import Stopped


class Watch:
    """Long work calls `tick` now and then; any other thread may read `message` or `cancel`."""

    def __init__(
        self, time_limit: float | None = None, report: Callable[[str], None] | None = None
    ) -> None:
        self.message = ""
        self.cancelled = False
        self._time_limit = math.inf if time_limit is None else time_limit
        self._report = report
        self.restart()

    def restart(self) -> None:
        """Count the time limit from now."""
        self._deadline = time.monotonic() + self._time_limit

    def cancel(self) -> None:
        self.cancelled = True

    def remaining(self) -> float:
        """Seconds left; infinity with no limit."""
        return max(0.0, self._deadline - time.monotonic())

    def tick(self, message: str | None = None) -> None:
        """Report progress. Raises `Stopped` if the work should end."""
        if self.cancelled:
            raise Stopped("Cancelled.")
        if not self.remaining():
            reached = f" Last progress: {self.message}" if self.message else ""
            raise Stopped(f"Stopped at the time limit of {self._time_limit:g} seconds.{reached}")
        if message is not None:
            self.message = message
            if self._report:
                self._report(message)

"""Progress, cancellation and time limits for long work."""

from __future__ import annotations

import copy
import math
import time
from dataclasses import dataclass

from pmatmed.errors import Stopped


@dataclass
class _Shared:
    message: str = ""
    cancelled: bool = False


class Progress:
    """Long work calls `tick` now and then; any other thread may read `message` or `cancel`."""

    def __init__(self, time_limit: float = math.inf) -> None:
        self._shared = _Shared()
        self._time_limit, self._deadline = time_limit, time.monotonic() + time_limit

    def within(self, seconds: float) -> Progress:
        """A `Progress` for a part of this work, which also stops `seconds` from now."""
        part = copy.copy(self)
        if seconds < self.remaining():
            part._time_limit, part._deadline = seconds, time.monotonic() + seconds
        return part

    @property
    def message(self) -> str:
        return self._shared.message

    @property
    def cancelled(self) -> bool:
        return self._shared.cancelled

    def cancel(self) -> None:
        self._shared.cancelled = True

    def remaining(self) -> float:
        """Seconds left; infinity with no limit."""
        return max(0.0, self._deadline - time.monotonic())

    def tick(self, message: str | None = None) -> None:
        """Report progress. Raises `Stopped` if the work should end."""
        if self.cancelled:
            raise Stopped("Cancelled.")
        if not self.remaining():
            reached = f" Last progress: {self.message}." if self.message else ""
            raise Stopped(f"Stopped at the time limit of {self._time_limit:g} seconds.{reached}")
        if message is not None:
            self._shared.message = message

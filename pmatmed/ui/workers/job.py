"""A job: work for a worker process, and what has come of it so far."""

import logging
import threading
import time
from collections.abc import Callable, Iterable
from concurrent import futures
from enum import Enum
from typing import Generic, TypeVar

from pmatmed.errors import PmatmedError, Stopped
from pmatmed.model.instance import Instance
from pmatmed.solver.progress import Progress

SMALL_PAIRS = 20_000
"""An instance with at most this many client-facility pairs is small."""
WAITING = "Waiting for other work on this server"
UNEXPECTED = "pmatmed met an error that it did not expect. Your instance is unchanged."

_ABANDONED_AFTER = 90
"""Seconds without a poll until a job is cancelled. A hidden tab polls only once a minute."""

Result = TypeVar("Result")
Work = Callable[[Progress], Iterable[Result]]
"""It is sent to the worker by cloudpickle, with all that it refers to, so it must not refer to a
session or a workspace."""


class Lane(Enum):
    """The kinds of job, from the most urgent. Each has its own queue and workers."""

    EDIT = 0
    """What a tab is waiting for. If it turns out to be slow, it starts again as a long job."""
    DRAG = 1
    LONG = 2


def is_small(instance: Instance) -> bool:
    return len(instance.clients) * len(instance.facilities) <= SMALL_PAIRS


def explain_failure(error: Exception) -> str:
    """What to tell the user. An error that we did not raise on purpose is logged as well."""
    if isinstance(error, PmatmedError):
        return error.in_app
    if isinstance(error, MemoryError):
        return "There is not enough memory for this instance."
    logging.getLogger("pmatmed").error("Unexpected error", exc_info=error)
    return UNEXPECTED


class Job(Generic[Result]):
    """`results` grows as the work yields. On failure, `error` is set.

    `owner` stands for the tab. Results refer to `instance` itself, not to a copy of it.
    The job ends without an error if `enough` is true after a result.
    """

    def __init__(
        self,
        work: Work[Result],
        instance: Instance | None = None,
        lane: Lane = Lane.LONG,
        owner: object = None,
        enough: Callable[[], bool] = lambda: False,
    ) -> None:
        self.work, self.instance, self.lane = work, instance, lane
        self.owner, self.enough = owner or object(), enough
        self.large = lane is Lane.LONG and instance is not None and not is_small(instance)
        self.results: list[Result] = []
        self.received = 0
        """How many of the results came from the work."""
        self.error: PmatmedError | None = None
        self.status = WAITING
        self.ended: futures.Future[None] = futures.Future()
        self._lock, self._polled_at = threading.Lock(), time.monotonic()

    @property
    def message(self) -> str:
        return str(self.error or "")

    def done(self, wait: float = 0) -> bool:
        """Whether it has ended. Asking also shows that the tab is still there."""
        self._polled_at = time.monotonic()
        return bool(futures.wait([self.ended], wait).done)

    def cancel(self) -> None:
        self.end(Stopped("Cancelled."))

    def is_wanted(self) -> bool:
        """False once it has ended. This cancels a job whose tab has stopped asking."""
        if time.monotonic() - self._polled_at > _ABANDONED_AFTER:
            self.cancel()
        return not self.ended.done()

    def add(self, result: Result) -> None:
        with self._lock:
            if not self.ended.done():
                self.results.append(result)
                self.received += 1
        if self.enough():
            self.end()

    def end(self, error: PmatmedError | None = None) -> None:
        with self._lock:
            if not self.ended.done():
                self.error = error
                self.ended.set_result(None)

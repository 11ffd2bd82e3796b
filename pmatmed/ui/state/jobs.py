"""Long work in background threads, bounded so that one user cannot starve the rest."""

import logging
import os
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Generic, TypeVar

from pmatmed.errors import PmatmedError
from pmatmed.model.instance import Instance
from pmatmed.solver.progress import Progress

TIME_LIMIT = float(os.environ.get("PMATMED_TIME_LIMIT", 120))
"""Seconds for one job, from when it leaves the queue."""
SMALL_PAIRS = 20_000
"""An instance with at most this many client-facility pairs is small: it has its own queue."""

_MOST_JOBS = 100
_ABANDONED_AFTER = 90
"""Seconds without a poll until a job is cancelled. A hidden tab polls only once a minute."""

_workers = {
    "small": threading.Semaphore(4),
    "large": threading.Semaphore(max(1, (os.cpu_count() or 2) // 2)),
}
_job_slots = threading.Semaphore(_MOST_JOBS)
_Result = TypeVar("_Result")


def is_small(instance: Instance) -> bool:
    return len(instance.clients) * len(instance.facilities) <= SMALL_PAIRS


def explain_failure(error: Exception) -> str:
    """What to tell the user. An error that we did not raise on purpose is logged as well."""
    if isinstance(error, PmatmedError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this instance."
    logging.getLogger("pmatmed").error("Unexpected error", exc_info=error)
    return "pmatmed met an error that it did not expect. Your instance is unchanged."


class _LeasedProgress(Progress):
    """Cancels its job when the page has stopped polling, as it does when the tab is closed."""

    def __init__(self) -> None:
        super().__init__()
        # A list, so that the copies made by `within` share it.
        self.polled_at = [time.monotonic()]

    def tick(self, message: str | None = None) -> None:
        if time.monotonic() - self.polled_at[0] > _ABANDONED_AFTER:
            self.cancel()
        super().tick(message)


class Job(Generic[_Result]):
    """Runs `work` in a thread. `results` grows as it yields; on failure, `error` is set."""

    def __init__(self, work: Callable[[Progress], Iterable[_Result]], instance: Instance) -> None:
        self.instance = instance
        self.results: list[_Result] = []
        self.error: Exception | None = None
        self.message = ""
        self._progress, self._done = _LeasedProgress(), threading.Event()
        if _job_slots.acquire(blocking=False):
            threading.Thread(target=self._run, args=[work], daemon=True).start()
        else:
            self._fail(PmatmedError("The server is busy. Try again in a moment."))
            self._done.set()

    def done(self, wait: float = 0) -> bool:
        self._progress.polled_at[0] = time.monotonic()
        return self._done.wait(wait)

    @property
    def status(self) -> str:
        return self._progress.message or "Starting"

    def cancel(self) -> None:
        self._progress.cancel()

    def _run(self, work: Callable[[Progress], Iterable[_Result]]) -> None:
        workers = _workers["small" if is_small(self.instance) else "large"]
        try:
            while not workers.acquire(timeout=0.2):
                self._progress.tick("Waiting for other work on this server")
            try:
                self._progress.tick("Starting")
                for result in work(self._progress.within(TIME_LIMIT)):
                    self.results.append(result)
            finally:
                workers.release()
        except Exception as error:
            self._fail(error)
        finally:
            _job_slots.release()
            self._done.set()

    def _fail(self, error: Exception) -> None:
        self.message, self.error = explain_failure(error), error.with_traceback(None)


class Jobs:
    """One user's jobs, by name. Asking for a name with other inputs cancels the old job."""

    def __init__(self) -> None:
        self._jobs: dict[str, tuple[Hashable, Job[Any]]] = {}

    def get(
        self,
        name: str,
        instance: Instance,
        inputs: Hashable,
        work: Callable[[Progress], Iterable[_Result]],
    ) -> Job[_Result]:
        known, job = self._jobs.get(name, (None, None))
        if job is None or job.instance is not instance or known != inputs:
            self.drop(name)
            self._jobs[name] = inputs, (job := Job(work, instance))
        return job

    def find(self, name: str) -> Job[Any] | None:
        return self._jobs.get(name, (None, None))[1]

    def renew(self) -> None:
        """Renew every job's lease, as a poll does."""
        for _, job in self._jobs.values():
            job.done()

    def drop(self, *names: str) -> None:
        """Cancel and forget the named jobs, or all."""
        for name in names or [*self._jobs]:
            if entry := self._jobs.pop(name, None):
                entry[1].cancel()

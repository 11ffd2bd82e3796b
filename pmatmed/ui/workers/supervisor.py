"""The server's handle on one worker process: it sends jobs, and enforces their limits.

The pools of `concurrent.futures` and Pebble would not do: neither passes on partial results, nor
lets a job be given to a chosen worker.
"""

import logging
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import psutil

from pmatmed.errors import PmatmedError, Stopped
from pmatmed.ui.workers import child, pickling
from pmatmed.ui.workers.job import UNEXPECTED, Job, Lane

_CHECK_SECONDS = 0.1
_GRACE_SECONDS = 0.3
"""A cancelled job may run for this long in all, since that is cheaper than a new process."""
_CRASHED = (
    "The process that was working on this stopped unexpectedly, perhaps for want of memory. Your "
    "instance is unchanged."
)


class Limits(NamedTuple):
    seconds: float
    """For one job, from when it leaves the queue."""
    megabytes: float
    """Of one worker's resident memory."""
    edit_seconds: float = 2
    """The processor time after which an edit's job starts again as a long one."""
    drag_seconds: float = 1
    """The processor time after which a drag's job is given up."""
    overrun_seconds: float = 5
    """How long a job has to notice its time limit and hand in what it has, before it is killed."""


class NeverReceived(PmatmedError):
    """The worker died before it had the job, so the job is not to blame."""


class TooSlowForAnEdit(Exception):
    pass


class Supervisor:
    def __init__(self, context: Any, niceness: int, limits: Limits) -> None:
        """Start the process, and wait until it is ready."""
        self._limits = limits
        self._pipe, theirs = context.Pipe()
        with theirs:
            self._child = context.Process(target=child.serve, args=(theirs, niceness), daemon=True)
            self._child.start()
        self._pipe.recv_bytes()
        self._process = psutil.Process(self._child.pid)

    def is_usable(self) -> bool:
        """An idle worker sends nothing, so a readable pipe means that it has died."""
        try:
            return not (self._pipe.closed or self._pipe.poll())
        except OSError:
            return False

    def stop(self) -> None:
        self._child.kill()
        self._child.join()
        self._pipe.close()

    def run(self, job: Job[Any], same_tab: bool) -> None:
        """Return once the job has ended. The process is stopped if it did not end the job."""
        known, finished = pickling.large_parts(job.instance), False
        request = pickling.dumps((job.work, known, self._limits.seconds, same_tab))
        try:
            self._pipe.send_bytes(request)
            self._pipe.recv_bytes()
        except (EOFError, OSError):
            self.stop()
            raise NeverReceived(_CRASHED) from None
        del request
        try:
            finished = self._follow(job, known)
        except (EOFError, OSError, psutil.Error):
            job.end(PmatmedError(_CRASHED))
        finally:
            if not finished:
                self.stop()

    def _follow(self, job: Job[Any], known: Sequence[object]) -> bool:
        """Pass on the worker's messages. Returns whether it is fit for another job."""
        started = checked = time.monotonic()
        processor_at_start = None
        # A job that starts again yields the same results again.
        repeats = job.received
        while True:
            if self._pipe.poll(_CHECK_SECONDS):
                kind, value = pickling.loads(self._pipe.recv_bytes(), known)
                if kind == "status":
                    job.status = value
                elif kind == "result" and (repeats := repeats - 1) < 0:
                    job.add(value)
                elif kind == "fault":
                    logging.getLogger("pmatmed").error("Unexpected error in a worker\n%s", value)
                    job.end(PmatmedError(UNEXPECTED))
                    return False
                elif kind == "end":
                    job.end(value)
                    # Freed memory is seldom given back, and would count against the next job.
                    return checked == started or self._megabytes() < self._limits.megabytes / 2
            if (now := time.monotonic()) - checked < _CHECK_SECONDS:
                continue
            checked, processor = now, sum(self._process.cpu_times()[:2])
            processor_at_start = processor_at_start or processor
            self._enforce_limits(job, now - started, processor - processor_at_start)
            if not job.is_wanted() and now - started > _GRACE_SECONDS:
                return False

    def _enforce_limits(self, job: Job[Any], elapsed: float, processor: float) -> None:
        limits = self._limits
        if elapsed > limits.seconds + limits.overrun_seconds:
            job.end(Stopped(f"Stopped at the time limit of {limits.seconds:g} seconds."))
        elif self._megabytes() > limits.megabytes:
            job.end(
                Stopped(f"Stopped at this server's memory limit of {limits.megabytes:,.0f} MB.")
            )
        elif job.lane is Lane.DRAG and processor > limits.drag_seconds:
            job.end(Stopped("This is too slow to follow a drag."))
        elif job.lane is Lane.EDIT and processor > limits.edit_seconds:
            raise TooSlowForAnEdit

    def _megabytes(self) -> float:
        return float(self._process.memory_info().rss / 1e6)

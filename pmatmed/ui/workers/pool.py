"""The pool of workers, and the choice of which job runs next.

Each lane has its own workers, so an edit never queues behind a long job. They also run at falling
priority, so the system gives a busy processor to edits first, then to drags.
"""

import atexit
import multiprocessing
import os
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any

import psutil

from pmatmed.errors import InputError, PmatmedError
from pmatmed.ui.workers.child import PRELOAD
from pmatmed.ui.workers.job import WAITING, Job, Lane, Result, explain_failure
from pmatmed.ui.workers.supervisor import Limits, NeverReceived, Supervisor, TooSlowForAnEdit

MOST_WORKERS = 64
_MOST_WAITING = 200
"""In one lane."""
_NICENESS = {Lane.EDIT: 0, Lane.DRAG: 10, Lane.LONG: 19}
# A fork server replaces a worker in milliseconds, but forking is safe only on Linux.
_START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"


@dataclass(eq=False)
class _Slot:
    """A place for one worker, served by one thread. Its process starts when it is first needed."""

    lanes: tuple[Lane, ...]
    inbox: SimpleQueue[Job[Any] | None] = field(default_factory=SimpleQueue)
    job: Job[Any] | None = None
    worker: Supervisor | None = None
    last_owner: object = None


def lanes_for(workers: int) -> list[tuple[Lane, ...]]:
    """The lanes that each worker serves. There are always two workers at least."""
    if workers < 4:
        return [(Lane.EDIT, Lane.DRAG), *[(Lane.LONG,)] * max(1, workers - 1)]
    edits, drags = max(1, workers // 3), max(1, workers // 5)
    counts = {Lane.EDIT: edits, Lane.DRAG: drags, Lane.LONG: workers - edits - drags}
    return [(lane,) for lane, count in counts.items() for _ in range(count)]


class Pool:
    def __init__(self, workers: int, limits: Limits, start_method: str = _START_METHOD) -> None:
        self._limits, self._context = limits, multiprocessing.get_context(start_method)
        if start_method == "forkserver":
            self._context.set_forkserver_preload([PRELOAD])
        self._lock, self._closed = threading.Lock(), False
        self._waiting: dict[Lane, list[Job[Any]]] = {lane: [] for lane in Lane}
        self._slots = [_Slot(lanes) for lanes in lanes_for(workers)]
        for slot in self._slots:
            first = slot is self._slots_for(slot.lanes[0])[0]
            threading.Thread(target=self._serve, args=[slot, first], daemon=True).start()
        atexit.register(self.close)

    def submit(self, job: Job[Result]) -> Job[Result]:
        with self._lock:
            self._waiting[job.lane].append(job)
            self._dispatch()
            if self._closed or len(self._waiting[job.lane]) > _MOST_WAITING:
                job.end(PmatmedError("The server is busy. Try again in a moment."))
        return job

    def close(self) -> None:
        with self._lock:
            self._closed = True
            running = [slot.job for slot in self._slots if slot.job]
            for job in running + [job for queue in self._waiting.values() for job in queue]:
                job.cancel()
            for slot in self._slots:
                slot.inbox.put(None)

    def _slots_for(self, lane: Lane) -> list[_Slot]:
        return [slot for slot in self._slots if lane in slot.lanes]

    def _dispatch(self) -> None:
        """Give waiting jobs to idle workers, oldest first. The caller holds the lock."""
        for lane, queue in self._waiting.items():
            slots, left = self._slots_for(lane), []
            for job in filter(Job.is_wanted, queue):
                idle = [slot for slot in slots if not slot.job]
                if idle and not self._closed and _is_fair(job, slots):
                    slot = max(idle, key=lambda s: (s.last_owner is job.owner, bool(s.worker)))
                    slot.job, job.status = job, "Starting"
                    slot.inbox.put(job)
                else:
                    left.append(job)
            queue[:] = left

    def _serve(self, slot: _Slot, start_now: bool) -> None:
        if start_now:
            self._try_to_start(slot)
        while job := slot.inbox.get():
            try:
                same_tab, slot.last_owner = slot.last_owner is job.owner, job.owner
                try:
                    self._worker_of(slot).run(job, same_tab)
                except NeverReceived:
                    self._worker_of(slot).run(job, same_tab)
            except TooSlowForAnEdit:
                job.lane, job.status = Lane.LONG, WAITING
                self.submit(job)
            except Exception as error:
                job.end(PmatmedError(explain_failure(error)))
            del job
            self._try_to_start(slot)
            with self._lock:
                slot.job = None
                self._dispatch()
        if slot.worker:
            slot.worker.stop()

    def _try_to_start(self, slot: _Slot) -> None:
        """Have a worker ready for the next job. If that fails, that job reports it."""
        with suppress(Exception):
            if not self._closed:
                self._worker_of(slot)

    def _worker_of(self, slot: _Slot) -> Supervisor:
        if slot.worker and not slot.worker.is_usable():
            slot.worker.stop()
            slot.worker = None
        slot.worker = slot.worker or Supervisor(
            self._context, _NICENESS[slot.lanes[0]], self._limits
        )
        return slot.worker


def _is_fair(job: Job[Any], slots: list[_Slot]) -> bool:
    """One tab may use half of a lane's workers, and so may all large jobs; one large job a tab."""
    running, half = [slot.job for slot in slots if slot.job], max(1, len(slots) // 2)
    own = [other for other in running if other.owner is job.owner and not other.ended.done()]
    large = [other for other in running if other.large]
    return len(own) < half and not (job.large and (len(large) >= half or {*own} & {*large}))


_pool: Pool | None = None
_starting = threading.Lock()


def shared_pool() -> Pool:
    """The server's pool, which starts on first use."""
    global _pool
    with _starting:
        _pool = _pool or Pool(*settings())
        return _pool


def settings() -> tuple[int, Limits]:
    """The size and limits of the server's pool, from the environment. See docs/hosting.md."""
    workers = _number("PMATMED_WORKERS", min(2 * (os.cpu_count() or 1) + 3, 12))
    if workers % 1 or workers > MOST_WORKERS:
        raise InputError(f"PMATMED_WORKERS must be a whole number, {MOST_WORKERS} at most.")
    megabytes = _number("PMATMED_MEMORY_LIMIT", psutil.virtual_memory().total / 2e6)
    return int(workers), Limits(_number("PMATMED_TIME_LIMIT", 120), megabytes)


def _number(variable: str, default: float) -> float:
    with suppress(ValueError):
        if (value := float(os.environ.get(variable) or default)) > 0:
            return value
    raise InputError(f"{variable} must be a positive number, not {os.environ[variable]!r}.")

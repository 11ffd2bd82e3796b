"""Work for the pool's tests, and ways to watch it."""

import os
import time

import psutil


def deaf(_):
    """Yield the worker's pid, then go on for ever with no tick, as a solver's own code may."""
    yield os.getpid()
    while True:
        time.sleep(0.01)


def pid_of(job):
    """Wait until a job of `deaf` is running."""
    while not job.results:
        assert not job.done(0.01), job.message
    return job.results[0]


def wait_until_gone(*processes):
    """A process whose parent has died may stay a zombie, if nothing reaps it."""

    def is_running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while any(map(is_running, processes)):
        assert time.monotonic() < deadline, "a process is still running"
        time.sleep(0.01)

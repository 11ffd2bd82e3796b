"""The main loop of a worker process. supervisor.py is the other end of its pipe.

It sends pairs. First comes ("ready", None). For each job come ("received", None), any number of
("status", text) and ("result", value), and at last ("end", an error or None) or
("fault", a traceback).
"""

import faulthandler
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing import parent_process
from multiprocessing.connection import Connection
from typing import Any

import psutil

from pmatmed.errors import PmatmedError
from pmatmed.solver.progress import Progress
from pmatmed.ui.workers import pickling
from pmatmed.ui.workers.job import Work, explain_failure

PRELOAD = "pmatmed.ui.workers.preload"
_REPORT_SECONDS = 0.2
_ORPHAN_SECONDS = 30
"""How long after its time limit a job ends its own process, should the server have failed to."""

tab_cache: dict[str, Any] = {}
"""What a job may leave for the same tab's next one. It is emptied before another tab's job."""


class _Child:
    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._lock = pipe, threading.RLock()
        self._progress: Progress | None = None

    def send(self, kind: str, value: object, known: Sequence[object] = ()) -> None:
        data = pickling.dumps((kind, value), known)
        with self._lock:
            self._pipe.send_bytes(data)

    def watch(self) -> None:
        """Report each new status, and end the process when the server is gone."""
        server, reported = parent_process(), ""
        while server and server.is_alive():
            server.join(_REPORT_SECONDS)
            with self._lock, suppress(OSError):
                status = self._progress.message if self._progress else ""
                if status and status != reported:
                    self.send("status", status)
                reported = status
        os._exit(0)

    def run(self, work: Work[Any], known: Sequence[object], seconds: float) -> None:
        # This timer is a C thread, so it also ends work that never lets `watch` run.
        faulthandler.dump_traceback_later(min(seconds, 1e6) + _ORPHAN_SECONDS, exit=True)
        self._progress = Progress(seconds)
        ending: tuple[str, object] = "end", None
        try:
            for result in work(self._progress):
                self.send("result", result, known)
        except PmatmedError as error:
            ending = "end", error
        except MemoryError as error:
            ending = "end", PmatmedError(explain_failure(error))
        except Exception:
            ending = "fault", traceback.format_exc()
        faulthandler.cancel_dump_traceback_later()
        with self._lock:
            self._progress = None
            self.send(*ending)


def serve(pipe: Connection, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl + C is for the server to handle
    child = _Child(pipe)
    threading.Thread(target=child.watch, daemon=True).start()
    import_module(PRELOAD).warm_up()
    gc.set_threshold(20_000)
    _lower_priority(niceness)
    with suppress(EOFError, OSError):
        child.send("ready", None)
        while True:
            request = pipe.recv_bytes()
            child.send("received", None)
            work, known, seconds, same_tab = pickling.loads(request)
            del request
            if not same_tab:
                tab_cache.clear()
            child.run(work, known, seconds)
            del work, known


def _lower_priority(niceness: int) -> None:
    with suppress(OSError, psutil.Error):
        if sys.platform != "win32":
            os.nice(niceness)
        elif niceness:
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)

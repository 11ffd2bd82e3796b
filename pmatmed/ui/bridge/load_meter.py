"""Measures the server's load, so that drag previews can be switched off when it is busy."""

import threading
from collections import deque

_WINDOW_SECONDS = 10
_BUSY_SHARE = 0.15
"""The server is busy for a tab if other tabs' runs took more than this share of the window."""
_PREVIEW_WEIGHT = 0.25
"""Previews count for less, so that a few dragging users do not switch off each other's."""


class LoadMeter:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs: deque[tuple[float, str, float]] = deque()

    def record(self, tab: str, ended: float, seconds: float, preview: bool) -> None:
        with self._lock:
            self._runs.append((ended, tab, seconds * (_PREVIEW_WEIGHT if preview else 1)))
            while self._runs[0][0] < ended - _WINDOW_SECONDS:
                self._runs.popleft()

    def is_busy_for(self, tab: str, now: float) -> bool:
        with self._lock:
            recent = [run for run in self._runs if run[0] >= now - _WINDOW_SECONDS]
        spent = sum(seconds for _, other, seconds in recent if other != tab)
        return spent > _BUSY_SHARE * _WINDOW_SECONDS

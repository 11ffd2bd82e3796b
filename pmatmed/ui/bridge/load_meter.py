"""How busy the tabs keep the server. Following a drag is a luxury, which a class does without."""

import threading
from collections import deque

_WINDOW_SECONDS = 10
_CROWDED_SHARE = 0.15
"""Of the window, spent on other tabs."""
_PASSING_WEIGHT = 0.25
"""Passing positions count for less, so that a few users do not put an end to each other's."""


class LoadMeter:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs: deque[tuple[float, str, float]] = deque()

    def note(self, tab: str, ended: float, seconds: float, passing: bool) -> None:
        with self._lock:
            self._runs.append((ended, tab, seconds * (_PASSING_WEIGHT if passing else 1)))
            while self._runs[0][0] < ended - _WINDOW_SECONDS:
                self._runs.popleft()

    def is_in_the_way_of(self, tab: str, now: float) -> bool:
        with self._lock:
            recent = [run for run in self._runs if run[0] >= now - _WINDOW_SECONDS]
        spent = sum(seconds for _, other, seconds in recent if other != tab)
        return spent > _CROWDED_SHARE * _WINDOW_SECONDS

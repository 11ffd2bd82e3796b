"""Times one call in this process."""

import time
from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")


def timed(work: Callable[[], _Result]) -> tuple[float, _Result]:
    """The processor seconds that `work` takes, and its result."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result

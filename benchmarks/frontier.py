"""Times the frontier's first two plans, against one improved solve of the same instance."""

import time
from pathlib import Path

import pmatmed
from benchmarks.report import table
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.frontier import trace_frontier

_CASES = (("rhode_island", 5), ("new_york_city", 5), ("new_york_city", 40))
_SECONDS = 20


def measure(data: Path) -> None:
    header = ["Tracts", "Improved solve", "Two plans", "Ratio", "Ended", "Plans", "Proven"]
    table("The frontier", header, (_row(data, *case) for case in _CASES))


def _row(data: Path, place: str, k: int) -> list[object]:
    """One table row. It uses CPU time, which other work on the machine disturbs least."""
    instance = pmatmed.load_tables(data / "us-census" / f"tract2020_{place}.csv", k=k)
    start = time.process_time()
    pmatmed.solve(instance, improve=True)
    once, start, seen = time.process_time() - start, time.process_time(), []
    for frontier in trace_frontier(instance, Progress()):
        seen.append((time.process_time() - start, frontier))
        if seen[-1][0] > _SECONDS:
            break
    two = next(when for when, frontier in seen if len(frontier.plans) > 1)
    ended, last = seen[-1]
    times = [f"{once:.2f} s", f"{two:.2f} s", f"{two / once:.1f}", f"{ended:.1f} s"]
    name = f"{place.replace('_', ' ').title()}, k = {k}"
    return [name, *times, len(last.plans), sum(last.proven)]

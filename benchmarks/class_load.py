"""Times a class's edits. With a second checkout, the two servers take turns in each setting."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks import scenario
from benchmarks.classroom import STUDENTS, Visit
from benchmarks.report import table
from benchmarks.serving import Server, served_from

_COOL_DOWN = 10
"""Seconds for a server to finish with the previous users."""
_SIZES = (40, 50, 60)


def _processes(server: Server) -> list[psutil.Process]:
    process = psutil.Process(server.pid)
    return [process, *process.children(recursive=True)]


def _processor_seconds(server: Server) -> float:
    """Of the server and its workers, those that have ended included."""
    return float(sum(sum(process.cpu_times()[:4]) for process in _processes(server)))


def _megabytes(server: Server) -> float:
    """Of the server and its workers. Where the system can tell, shared pages count once."""
    total = 0
    for process in _processes(server):
        with suppress(psutil.NoSuchProcess):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.rss)
    return total / 1e6


def _visits(checkout: Path, server: Server, setting: str, students: int) -> list[Visit]:
    command = [sys.executable, scenario.__file__, server.url, setting, str(students)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    output = subprocess.check_output(command, cwd=checkout, env=environment)
    return [Visit(*fields) for fields in json.loads(output)]


def measure(checkouts: Mapping[str, Path]) -> None:
    rows, solo = [], dict[str, tuple[list[Visit], float]]()
    settings = [("alone", STUDENTS), ("class", 5), *[("class", STUDENTS), ("beside", STUDENTS)] * 2]
    with ExitStack() as stack:
        servers = {name: stack.enter_context(served_from(at)) for name, at in checkouts.items()}
        turns = [(name, *setting) for setting in settings for name in checkouts]
        turns += [(next(iter(checkouts)), "class", students) for students in _SIZES]
        for name, setting, students in turns:
            time.sleep(_COOL_DOWN)
            server, before = servers[name], _processor_seconds(servers[name])
            visits = _visits(checkouts[name], server, setting, students)
            processor = (_processor_seconds(server) - before) / (students * scenario.ROUNDS)
            median, high = np.percentile([s for one in visits for s in one.edits], [50, 95])
            alone, single = solo.setdefault(name, (visits, median))
            same = all(one.scenes == own.scenes for one, own in zip(visits, alone, strict=False))
            words = {"alone": " in turn", "class": "", "beside": ", beside a large solve"}[setting]
            rows.append(
                [
                    f"{students}{words}",
                    name,
                    *(f"{1000 * t:.0f} ms ({t / single:.1f}×)" for t in (median, high)),
                    f"{np.mean([one.previews for one in visits]) / scenario.ROUNDS:.1f}",
                    f"{1000 * processor:.0f} ms",
                    f"{_megabytes(server):.0f} MB",
                    "yes" if same and not any(one.saw_others for one in visits) else "NO",
                ]
            )
    header = ["Students", "Version", "Median edit", "95th percentile", "Pictures in a drag"]
    header += ["Processor time a round", "Memory", "Same answers, own data only"]
    table("A class on one server", header, rows)

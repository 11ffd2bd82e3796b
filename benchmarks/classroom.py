"""A class of scripted students on one server, on loopback."""

import hashlib
import random
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from benchmarks import datasets
from benchmarks.student import Student, connection, own_instance
from pmatmed.model.instance import Instance

STUDENTS = 30
_DRAGGING = 0.8
"""For how many seconds a point is dragged before each edit."""


class Visit(NamedTuple):
    edits: list[float]
    scenes: list[str]
    """A digest of each scene that the student was sent."""
    saw_others: bool
    previews: int
    """How many previews arrived during drags."""


def visit(url: str, number: int, rounds: int, thinking: float) -> Visit:
    """Edit and step in turn. The edits depend on `number` alone."""
    rng, pauses = random.Random(number), random.Random(-number)
    edits, scenes, saw_others = [], [], False
    time.sleep(pauses.uniform(0, thinking))
    with connection(url) as socket:
        student = Student(url, socket, own_instance(number))
        for _ in range(rounds):
            pause = pauses.uniform(0, thinking)
            time.sleep(max(0, pause - _DRAGGING))
            edits.append(student.edit(rng, min(pause, _DRAGGING)))
            scenes.append(hashlib.sha256(student.scene.encode()).hexdigest())
            received = b"".join(student.received).replace(f"student{number}-".encode(), b"")
            saw_others |= any(f"student{other}-".encode() in received for other in range(STUDENTS))
            time.sleep(pauses.uniform(0, thinking))
            student.step(rng)
    return Visit(edits, scenes, saw_others, student.previews)


def together(url: str, rounds: int, thinking: float, students: int = STUDENTS) -> list[Visit]:
    with ThreadPoolExecutor(students) as pool:
        return [*pool.map(lambda number: visit(url, number, rounds, thinking), range(students))]


@contextmanager
def large_solves(url: str) -> Iterator[None]:
    """One more user, who keeps a solve of several seconds running until the block ends."""
    stop = threading.Event()

    def keep_solving(student: Student) -> None:
        for moves in range(2000):
            if stop.wait(0.4):
                return
            busy = student.data["options"]["progress"]
            student.send() if busy else student.edit(random.Random(moves))

    with connection(url) as socket, ThreadPoolExecutor(1) as pool:
        document = datasets.scattered(1500, 1500, 25)
        for point in document["clients"] + document["facilities"]:
            point["x"], point["y"] = round(point["x"]), round(point["y"])
        running = pool.submit(keep_solving, Student(url, socket, Instance.from_dict(document)))
        try:
            yield
        finally:
            stop.set()
        running.result()

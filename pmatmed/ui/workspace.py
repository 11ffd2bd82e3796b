"""An instance being worked on: its variant, step and history, and its current outcome."""

import threading
from collections.abc import Callable, Iterator
from typing import Any

from pmatmed.errors import InputError
from pmatmed.figures.frame import Frame
from pmatmed.figures.scene import unsolved_scene
from pmatmed.formats.links import Shared, pack, variant_query
from pmatmed.model.instance import Instance
from pmatmed.rounding.variants import Variant
from pmatmed.solver.watch import Watch
from pmatmed.ui.jobs import Job, Jobs, is_small
from pmatmed.ui.outcomes import Outcome, SharedOutcomes, failed, revisions, solve_for_screen

FIRST_STEP = "instance.0"
_MOST_UNDOS = 100
_HISTORY_WEIGHT = 200_000
"""Points that the undo history may hold in all; 200 entries of a table weigh as much as one."""
_INLINE_SECONDS = 20
_SOLVE = "solve"

_shared = SharedOutcomes()
_inline = threading.Semaphore(2)


class Workspace:
    """Streamlit may start a rerun before the last one has ended, so users of this take `lock`."""

    def __init__(self, instance: Instance, step: str = FIRST_STEP) -> None:
        self.lock, self.jobs = threading.RLock(), Jobs()
        self.instance, self.frame = instance, Frame.of(instance)
        self.variant, self.step = Variant(), step
        self.epoch = next(revisions)
        """Changes when another instance is opened, as opposed to this one edited."""
        self.notice: dict[str, Any] | None = None
        self.progress = ""
        self.past: list[tuple[Instance, Frame, int]] = []
        self.future: list[tuple[Instance, Frame, int]] = []
        self._gesture: str | None = None
        self._token: str | None = None
        self._outcome: Outcome | None = None
        self._depth = -1

    def open(self, instance: Instance, step: str = FIRST_STEP) -> None:
        """Start on another instance. Undo brings the old one back."""
        with self.lock:
            self.change(lambda _: instance)
            self.frame, self.step, self.epoch = Frame.of(instance), step, next(revisions)

    def open_shared(self, shared: Shared) -> None:
        self.open(shared.instance, shared.step)
        self.set_variant(shared.variant)
        self.past.clear()

    def change(self, edit: Callable[[Instance], Instance], gesture: str | None = None) -> None:
        """Apply an edit, or leave a notice of why not. One gesture's edits are undone together."""
        with self.lock:
            try:
                edited = edit(self.instance)
            except InputError as error:
                self.warn(f"Not changed. {error}")
                return
            if gesture is None or gesture != self._gesture:
                self.past.append((self.instance, self.frame, self.epoch))
                self._trim_history()
            self.future.clear()
            self.instance, self._gesture, self.notice = edited, gesture, None
            self._forget()

    def travel(self, back: bool) -> None:
        """Undo or redo."""
        source, target = (self.past, self.future) if back else (self.future, self.past)
        if source:
            target.append((self.instance, self.frame, self.epoch))
            self.instance, self.frame, self.epoch = source.pop()
            self._gesture = self.notice = None
            self._forget()

    def set_variant(self, variant: Variant) -> None:
        with self.lock:
            self.variant = variant
            self.solve_again()

    def solve_again(self) -> None:
        self.jobs.drop(_SOLVE)
        self._outcome, self._depth = None, -1

    def cancel(self) -> None:
        if job := self.jobs.find(_SOLVE):
            job.cancel()

    def warn(self, text: str) -> None:
        self.notice = {"id": next(revisions), "text": text}

    def query(self) -> dict[str, str] | None:
        """The instance and the variant as a link's query, however long; None if it cannot be."""
        with self.lock:
            if self._token is None:
                self._token = pack(self.instance) or ""
            return {"i": self._token, **variant_query(self.variant)} if self._token else None

    def outcome(self) -> Outcome:
        """What to show now. While `progress` is not empty, a better answer is on its way."""
        with self.lock:
            stage, _, number = self.step.partition(".")
            depth = min(2, int(number) + 1) if stage == "beyond" else 0
            self.progress = ""
            if self._outcome is None or depth > self._depth:
                self._solve(depth)
            if self._outcome is None:
                text = "The picture will follow as soon as the solver has finished."
                self._outcome = Outcome(unsolved_scene(self.instance, self.frame, "Solving…", text))
            return self._outcome

    def _solve(self, depth: int) -> None:
        instance, variant, frame = self.instance, self.variant, self.frame
        known = self._outcome.run if self._outcome else None

        def work(watch: Watch) -> Iterator[Outcome]:
            yield solve_for_screen(instance, variant, depth, frame, watch, known)

        if is_small(instance) and depth < 2:
            self._outcome, self._depth = self._solve_inline(work, depth), depth
            return
        job: Job[Outcome] = self.jobs.get(_SOLVE, instance, (variant, depth), work)
        if not job.done(wait=0.15):
            self.progress = job.progress
        elif job.error is None:
            self._outcome, self._depth = job.results[0], depth
        elif known:
            self.warn(job.message)
            self.step = "beyond.0" if known.improved else "result.0"
            self.jobs.drop(_SOLVE)
        else:
            self._outcome, self._depth = failed(instance, frame, job.error, job.message), 2

    def _solve_inline(self, work: Callable[[Watch], Iterator[Outcome]], depth: int) -> Outcome:
        query = self.query()
        key = query and (query["i"], self.variant, depth, self.frame)
        if key and (outcome := _shared.get(key)):
            return outcome
        try:
            with _inline:
                outcome = next(work(Watch(_INLINE_SECONDS)))
        except Exception as error:
            return failed(self.instance, self.frame, error)
        return _shared.put(key, outcome) if key else outcome

    def _forget(self) -> None:
        self._token = None
        self.jobs.drop()
        self.solve_again()

    def _trim_history(self) -> None:
        def weight(instance: Instance) -> int:
            clients, facilities = len(instance.clients), len(instance.facilities)
            return (
                clients + facilities + clients * facilities // 200 * (instance.metric == "matrix")
            )

        del self.past[:-_MOST_UNDOS]
        while len(self.past) > 2 and sum(weight(entry[0]) for entry in self.past) > _HISTORY_WEIGHT:
            del self.past[0]

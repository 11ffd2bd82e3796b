"""An instance being worked on: its variant, step and history, and its current outcome."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from pmatmed.errors import PmatmedError
from pmatmed.explain.steps.markup import verbatim
from pmatmed.formats.links import FIRST_STEP, variant_query
from pmatmed.geo.projection import Projection
from pmatmed.model import edits
from pmatmed.model.instance import Instance
from pmatmed.rounding.variants import PAPER_VARIANTS, Variant, default_variant
from pmatmed.solver.progress import Progress
from pmatmed.ui.state import outcomes
from pmatmed.ui.state.history import Version, is_light
from pmatmed.ui.state.outcomes import Outcome, action, interrupted, solve_for_screen, unsolved
from pmatmed.ui.workers.job import Job, Lane, is_small
from pmatmed.ui.workers.jobs import Jobs

MOST_UNDOS = 100
_HISTORY_WEIGHT = 200_000
"""The largest total `Version.weight` of the undo history."""
_SOLVE = "solve"
_DEEPEST = 2

_cache = outcomes.OutcomeCache()


class Workspace:
    """Needs no lock: only its tab's script uses it, and that script's runs never overlap."""

    def __init__(
        self, start: Instance | Version, step: str = FIRST_STEP, name: str = "main"
    ) -> None:
        self.name, self.jobs = name, Jobs()
        self.version = start if isinstance(start, Version) else Version.opened(start)
        self.variant = default_variant(start) if isinstance(start, Instance) else Variant()
        self.step = step
        self._set_aside: Variant | None = None
        """The paper's variant that was in use until the instance got a power or a minimum."""
        self.notice: dict[str, Any] | None = None
        self.status = ""
        self.past: list[Version] = []
        self.future: list[Version] = []
        self._gesture: str | None = None
        self._outcome: Outcome | None = None
        self._depth = -1

    @property
    def instance(self) -> Instance:
        return self.version.instance

    @property
    def projection(self) -> Projection:
        return self.version.projection

    @property
    def document_id(self) -> str:
        """Changes when another instance is opened, as opposed to this one edited."""
        return self.version.document_id

    @property
    def history(self) -> list[Version]:
        """Every version, from the oldest to the last that Redo can reach."""
        return [*self.past, self.version, *reversed(self.future)]

    def open(self, instance: Instance, step: str = FIRST_STEP) -> None:
        """Start on another instance. Undo brings the old one back."""
        self._advance(Version.opened(instance), None)
        self.step = step

    def change(self, edit: Callable[[Instance], Instance], gesture: str | None = None) -> None:
        """Apply an edit, or leave a notice of why not. One gesture's edits are undone together.

        `edit` may be sent to a worker, so it must not refer to this workspace.
        """
        old = self.instance
        try:
            edited = edit(old) if is_light(old) else self.jobs.call(partial(edit, old), old)
        except PmatmedError as error:
            self.warn(f"Not changed. {error}")
            return
        self._advance(Version(edited, self.projection, self.document_id), gesture)

    def move_in_history(self, by: int) -> None:
        """Undo if `by` is -1, and redo if it is 1."""
        if 0 <= (place := len(self.past) + by) < len(self.history):
            self._go_to(place)

    def return_to(self, document_id: str) -> bool:
        """Undo or redo to a document's latest version. Returns False if the history has none."""
        places = [at for at, old in enumerate(self.history) if old.document_id == document_id]
        if places and document_id != self.document_id:
            self._go_to(places[-1])
        return document_id == self.document_id

    def set_variant(self, variant: Variant) -> None:
        if variant != self.variant:
            self.variant, self._set_aside = variant, None
            self.solve_again()

    def solve_again(self) -> None:
        self.jobs.drop(_SOLVE)
        self._outcome, self._depth = None, -1

    def cancel(self) -> None:
        if (job := self.jobs.find(_SOLVE)) and not job.done():
            job.cancel()
            self._give_up(job)

    def warn(self, text: str) -> None:
        self.notice = {"id": outcomes.new_revision(), "text": text}

    def query(self) -> dict[str, str] | None:
        """The instance and variant as a link's query of any length; None if too large to pack."""
        token = self.version.token
        return {"i": token, **variant_query(self.variant)} if token else None

    def outcome(self) -> Outcome:
        """What to show now. While `status` is not empty, a better answer is on its way."""
        stage, _, number = self.step.partition(".")
        depth = min(_DEEPEST, int(number) + 1) if stage == "beyond" else 0
        self.status = ""
        if self._outcome is None or depth > self._depth:
            self._solve(depth)
        if self._outcome is None:
            text = "The picture will follow as soon as the solver has finished."
            self._outcome = self._unsolved("Solving…", text)
        return self._outcome

    def _advance(self, version: Version, gesture: str | None) -> None:
        if gesture is None or gesture != self._gesture:
            self.past.append(self.version)
            del self.past[:-MOST_UNDOS]
            while len(self.past) > 2 and sum(old.weight for old in self.past) > _HISTORY_WEIGHT:
                del self.past[0]
        self.future.clear()
        self._show(version, gesture)

    def _go_to(self, place: int) -> None:
        history = self.history
        try:
            _ = history[place].instance
        except PmatmedError:
            self.warn("The browser's copy of that version is damaged, so it cannot come back.")
            return
        self.past, self.future = history[:place], history[:place:-1]
        self._show(history[place], None)

    def _show(self, version: Version, gesture: str | None) -> None:
        self.version, self._gesture, self.notice = version, gesture, None
        if not version.instance.is_extended:
            self.variant, self._set_aside = self._set_aside or self.variant, None
        elif self.variant.name in PAPER_VARIANTS:
            self.variant, self._set_aside = default_variant(version.instance), self.variant
        self.jobs.drop()
        self.solve_again()

    def _solve(self, depth: int) -> None:
        instance, variant, projection = self.instance, self.variant, self.projection
        known = self._outcome.run if self._outcome else None

        def work(progress: Progress) -> Iterator[Outcome]:
            return solve_for_screen(instance, variant, depth, projection, progress, known)

        is_quick = is_small(instance) and depth < _DEEPEST
        token = is_quick and is_light(instance) and self.version.token
        key = token and (token, variant, depth, projection)
        if key and (outcome := _cache.get(key)):
            self._outcome, self._depth = outcome, depth
            return
        lane = Lane.EDIT if is_quick else Lane.LONG
        job: Job[Outcome] = self.jobs.get(_SOLVE, instance, (variant, depth), work, lane=lane)
        # A quick solve is waited for, unless the pool finds it slow and moves it to the long lane.
        while not (done := job.done(wait=0.15)) and job.lane is Lane.EDIT:
            pass
        if not done:
            self.status = job.status
            self._outcome = job.results[-1] if job.results else self._outcome
        elif job.error is None:
            self._outcome, self._depth = job.results[-1], depth
            if key:
                _cache.put(key, self._outcome)
        else:
            self._give_up(job)

    def _give_up(self, job: Job[Outcome]) -> None:
        """After a job failed or was cancelled, show the known run, or else its last outcome."""
        self.jobs.drop(_SOLVE)
        if known := self._outcome and self._outcome.run:
            self.warn(job.message)
            if self.step.startswith("beyond."):
                self.step = "beyond.0" if known.improved else "result.0"
        elif job.results:
            self.warn(job.message)
            self._outcome, self._depth = interrupted(job.results[-1]), _DEEPEST
        else:
            failed = self._unsolved("Not solved", verbatim(job.message))
            again = action("Solve again", "unsolved", type="retry")
            self._outcome, self._depth = replace(failed, actions=[again]), _DEEPEST

    def _unsolved(self, title: str, text: str) -> Outcome:
        """The instance with a message; or the message alone, if even that cannot be drawn."""
        rest = self.projection, title, text, self.variant
        try:
            return self.jobs.call(partial(unsolved, self.instance, *rest))
        except PmatmedError:
            return unsolved(edits.blank(), *rest)

"""A tab's jobs: those that it follows by name, and those that it waits for."""

from collections.abc import Callable, Hashable
from typing import Any

from pmatmed.model.instance import Instance
from pmatmed.ui.workers import pool
from pmatmed.ui.workers.job import Job, Lane, Result, Work


def call(
    function: Callable[[], Result],
    instance: Instance | None = None,
    owner: object = None,
    lane: Lane = Lane.EDIT,
) -> Result:
    """Run `function` in a worker, and wait. Any failure is raised as a `PmatmedError`."""
    job = pool.shared_pool().submit(Job(lambda _: [function()], instance, lane, owner))
    while not job.done(1):
        pass
    if job.error:
        raise job.error
    return job.results[0]


class Jobs:
    """Jobs by name. Asking for a name with other inputs cancels the old job."""

    def __init__(self) -> None:
        self.owner = object()
        """The same for all workspaces of a tab."""
        self._jobs: dict[str, tuple[Hashable, Job[Any]]] = {}

    def get(
        self, name: str, instance: Instance, inputs: Hashable, work: Work[Result], **options: Any
    ) -> Job[Result]:
        """`options` are those of `Job`."""
        known, job = self._jobs.get(name, (None, None))
        if job is None or job.instance is not instance or known != inputs:
            self.drop(name)
            job = pool.shared_pool().submit(Job(work, instance, owner=self.owner, **options))
            self._jobs[name] = inputs, job
        return job

    def call(
        self,
        function: Callable[[], Result],
        instance: Instance | None = None,
        lane: Lane = Lane.EDIT,
    ) -> Result:
        return call(function, instance, self.owner, lane)

    def find(self, name: str) -> Job[Any] | None:
        return self._jobs.get(name, (None, None))[1]

    def renew(self) -> None:
        """Renew every job's lease, as a poll does."""
        for _, job in self._jobs.values():
            job.done()

    def drop(self, *names: str) -> None:
        """Cancel and forget the named jobs, or all."""
        for name in names or [*self._jobs]:
            if entry := self._jobs.pop(name, None):
                entry[1].cancel()

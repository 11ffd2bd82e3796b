"""One state of an instance in an undo history, which the browser keeps as a token."""

import secrets
from functools import cached_property

from pmatmed.formats.links import pack, unpack
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance


def new_name() -> str:
    return secrets.token_hex(6)


class Version:
    """Made from an instance or from its token. The other is worked out when it is first needed.

    `document_id` is shared by an instance that was opened and all of its edits.
    """

    def __init__(
        self, source: Instance | str, projection: Projection, document_id: str, name: str = ""
    ) -> None:
        self._source, self.projection, self.document_id = source, projection, document_id
        self.name = name or new_name()

    @staticmethod
    def opened(instance: Instance) -> "Version":
        return Version(instance, Projection.of(instance), new_name())

    @cached_property
    def instance(self) -> Instance:
        return unpack(self._source) if isinstance(self._source, str) else self._source

    @cached_property
    def token(self) -> str | None:
        """None if the instance is too large for one."""
        return self._source if isinstance(self._source, str) else pack(self._source)

    @cached_property
    def sample(self) -> str | None:
        """The name of the sample that this is, unedited."""
        own = self.instance
        return next(
            (
                n
                for n in sample_names()
                if load_sample(n).name == own.name and load_sample(n) == own
            ),
            None,
        )

    @property
    def title(self) -> str:
        name = self.instance.name
        edited = not self.sample and any(load_sample(n).name == name for n in sample_names())
        return (name or "Your instance") + " (edited)" * edited

    @property
    def restored(self) -> bool:
        return isinstance(self._source, str)

    @property
    def weight(self) -> int:
        """Roughly its memory, in points. 200 entries of a table weigh as much as one."""
        if isinstance(self._source, str):
            return len(self._source) // 20
        clients, facilities = len(self._source.clients), len(self._source.facilities)
        table = clients * facilities // 200 * (self._source.metric == "matrix")
        return clients + facilities + table

"""An entry of the undo history. The browser stores it as a token: the instance, packed."""

import secrets
from functools import cached_property, partial

from pmatmed.formats.links import pack, unpack, unpack_bytes
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.geo.projection import Projection
from pmatmed.model.instance import Instance
from pmatmed.ui.workers import jobs
from pmatmed.ui.workers.job import is_small

# The server itself reads and edits only instances this small. Workers do it for the rest.
_LIGHT_BYTES, _LIGHT_POINTS = 32_000, 2000


def new_name() -> str:
    return secrets.token_hex(6)


def is_light(instance: Instance) -> bool:
    return is_small(instance) and len(instance.clients) + len(instance.facilities) <= _LIGHT_POINTS


def unpacked(token: str) -> Instance:
    is_short = len(token) <= _LIGHT_BYTES and len(unpack_bytes(token)) <= _LIGHT_BYTES
    return unpack(token) if is_short else jobs.call(partial(unpack, token))


class Version:
    """An instance, given as such or as its token. The other form is computed on first use.

    A *document* is an instance that was opened, with all its edits: they share a `document_id`.
    """

    def __init__(
        self, source: Instance | str, projection: Projection, document_id: str, name: str = ""
    ) -> None:
        self._source, self.projection, self.document_id = source, projection, document_id
        self.name = name or new_name()
        self._unpacked: Instance | None = None

    @staticmethod
    def opened(instance: Instance) -> "Version":
        return Version(instance, Projection.of(instance), new_name())

    @property
    def instance(self) -> Instance:
        # Not `cached_property`, whose lock before Python 3.12 would hold up every other tab.
        if isinstance(self._source, str):
            self._unpacked = self._unpacked or unpacked(self._source)
            return self._unpacked
        return self._source

    @cached_property
    def token(self) -> str | None:
        """None if the instance is too large for one."""
        return self._source if isinstance(self._source, str) else pack(self._source)

    @cached_property
    def sample(self) -> str | None:
        """The name of the sample that equals this instance, if there is one."""
        return next((n for n in self._namesakes() if load_sample(n) == self.instance), None)

    @property
    def title(self) -> str:
        name = self.instance.name or "Your instance"
        return f"{name} (edited)" if self._namesakes() and not self.sample else name

    @property
    def restored(self) -> bool:
        return isinstance(self._source, str)

    @property
    def weight(self) -> int:
        """An estimate of the memory used, in points. 200 entries of a matrix count as one point."""
        if isinstance(self._source, str):
            return len(self._source) // 20
        clients, facilities = len(self._source.clients), len(self._source.facilities)
        matrix = clients * facilities // 200 if self._source.metric == "matrix" else 0
        return clients + facilities + matrix

    def _namesakes(self) -> list[str]:
        """The samples whose instance has the same name as this one."""
        return [n for n in sample_names() if load_sample(n).name == self.instance.name]

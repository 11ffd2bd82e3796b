"""Serialises what passes between the server and a worker."""

import io
import pickle
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import cloudpickle
import numpy as np

from pmatmed.model.instance import Instance


def large_parts(instance: Instance | None) -> list[object]:
    """The objects that both sides have, so that a result can refer to them instead of copy them."""
    if instance is None:
        return []
    arrays = [part for _, part in sorted(vars(instance.space).items()) if _is_table(part)]
    parts = [instance, instance.space, instance.clients, instance.facilities, instance.backdrop]
    return [part for part in parts if part] + arrays


def _is_table(part: object) -> bool:
    return isinstance(part, np.ndarray) and part.ndim == 2


@cache
def _has_lazy_fields(kind: type) -> bool:
    return any(isinstance(v, cached_property) for base in kind.__mro__ for v in vars(base).values())


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        kind: type = type(value)
        if not _has_lazy_fields(kind):
            return super().reducer_override(value)
        # Another thread may add a lazy field meanwhile, and pickle fails if a dict changes size.
        reduced = value.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
        return tuple(part.copy() if isinstance(part, dict) else part for part in reduced)


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, known: Sequence[object]) -> None:
        super().__init__(io.BytesIO(data))
        self._known = known

    def persistent_load(self, position: int) -> object:
        return self._known[position]


def dumps(value: object, known: Sequence[object] = ()) -> memoryview:
    """Each of the `known` objects is written as its position in that list."""
    pickler = _Pickler(stream := io.BytesIO())
    if known:
        positions = {id(part): position for position, part in enumerate(known)}
        pickler.persistent_id = lambda part: positions.get(id(part))
    pickler.dump(value)
    return stream.getbuffer()


def loads(data: bytes, known: Sequence[object] = ()) -> Any:
    return _Unpickler(data, known).load()

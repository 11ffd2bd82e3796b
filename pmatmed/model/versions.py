"""Which fields each version of the instance document has, and where users' own fields go.

Version 2 took names that a version 1 file may use for fields of its own. In a version 2 document
such a field stands inside `own_fields`, so that an instance can pass between versions whole.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pmatmed.model import fields

VERSION = 2
OWN = "own_fields"

_TYPO_CHECKED = ("keep", "units_per_km")
"""Typos of these would change the answer, so are refused. `share`, near `shape`, is allowed."""


class FieldNames(NamedTuple):
    """The field names of one kind of record: those of version 1, and those added by version 2."""

    first: tuple[str, ...]
    added: tuple[str, ...]

    def newer(self, record: Mapping[str, Any], version: int) -> dict[str, Any]:
        """The fields of version 2 that `record` sets."""
        names = self.added if version > 1 else ()
        return {name: record[name] for name in names if record.get(name) is not None}

    def read_own(self, record: Mapping[str, Any], version: int, place: str) -> dict[str, Any]:
        """The fields of `record` that are its author's own."""
        if version == 1:
            return fields.extras(record, self.first, place)
        if not record.keys() - self.first:
            return {}
        rest = {key: value for key, value in record.items() if key not in (*self.added, OWN)}
        for key in rest.keys() - self.first:
            if meant := self._typo_of(key):
                fields.fail(place, f"unknown field {fields.shown(key)}. Did you mean '{meant}'?")
        apart = {} if record.get(OWN) is None else fields.mapping(record[OWN], f"{place}.{OWN}")
        for key in apart:
            if key in rest or key in self.first:
                fields.fail(f"{place}.{OWN}", f"the name {fields.shown(key)} is taken.")
        return fields.extras({**rest, **apart}, self.first, place)

    def write_own(self, own: Mapping[str, Any], version: int) -> dict[str, Any]:
        if version == 1:
            return dict(own)
        taken = (*self.added, OWN)
        apart = {key: value for key, value in own.items() if key in taken or self._typo_of(key)}
        rest = {key: value for key, value in own.items() if key not in apart}
        return rest | {OWN: apart} if apart else rest

    def _typo_of(self, key: str) -> str | None:
        return fields.typo_of(key, tuple(name for name in self.added if name in _TYPO_CHECKED))

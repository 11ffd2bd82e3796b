"""Which fields each version of the instance document has, and where users' own fields go.

Versions 2 and 3 took names that an older file may use for fields of its own. In a newer document
such a field stands inside `own_fields`, so that an instance can pass between versions whole.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pmatmed.model import fields

VERSION = 3
OWN = "own_fields"

_TYPO_CHECKED = ("keep", "units_per_km", "power", "minimums", "minimum")
"""Typos of these would change the answer, so are refused. `share`, near `shape`, is allowed."""


class FieldNames(NamedTuple):
    """The field names of one kind of record: those of version 1, and those that came later."""

    first: tuple[str, ...]
    second: tuple[str, ...] = ()
    third: tuple[str, ...] = ()

    def newer(self, record: Mapping[str, Any], version: int) -> dict[str, Any]:
        """The fields from after version 1 that `record` sets."""
        return {name: record[name] for name in self._added(version) if record.get(name) is not None}

    def read_own(self, record: Mapping[str, Any], version: int, place: str) -> dict[str, Any]:
        """The fields of `record` that are its author's own."""
        if not record.keys() - self.first:
            return {}
        if not (added := self._added(version)):
            return fields.extras(record, self.first, place)
        rest = {key: value for key, value in record.items() if key not in (*added, OWN)}
        for key in rest.keys() - self.first:
            if meant := _typo_of(key, added):
                fields.fail(place, f"unknown field {fields.shown(key)}. Did you mean '{meant}'?")
        apart = {} if record.get(OWN) is None else fields.mapping(record[OWN], f"{place}.{OWN}")
        for key in apart:
            if key in rest or key in self.first:
                fields.fail(f"{place}.{OWN}", f"the name {fields.shown(key)} is taken.")
        return fields.extras({**rest, **apart}, self.first, place)

    def write_own(self, own: Mapping[str, Any], version: int) -> dict[str, Any]:
        if not (added := self._added(version)):
            return dict(own)
        taken = (*added, OWN)
        apart = {key: value for key, value in own.items() if key in taken or _typo_of(key, added)}
        rest = {key: value for key, value in own.items() if key not in apart}
        return rest | {OWN: apart} if apart else rest

    def _added(self, version: int) -> tuple[str, ...]:
        return (*(self.second if version > 1 else ()), *(self.third if version > 2 else ()))


def _typo_of(key: str, added: tuple[str, ...]) -> str | None:
    return fields.typo_of(key, tuple(name for name in added if name in _TYPO_CHECKED))

"""Readers for single values of a JSON document. Every error names the place."""

import difflib
import json
import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from numbers import Real
from typing import Any, NoReturn

from pmatmed.errors import InputError
from pmatmed.model.limits import MAX_MAGNITUDE


def fail(place: str, problem: str) -> NoReturn:
    raise InputError(f"{place}: {problem}")


def shown(value: object) -> str:
    """A value as an error message quotes it."""
    written = "null" if value is None else repr(value)
    return written if len(written) <= 60 else written[:57] + "..."


def mapping(value: object, place: str) -> Mapping[str, Any]:
    if type(value) is not dict and not isinstance(value, Mapping):
        fail(place, f"expected an object, found {shown(value)}.")
    return value


def sequence(value: object, place: str) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        fail(place, f"expected a list, found {shown(value)}.")
    return value


def required(record: Mapping[str, Any], key: str, place: str) -> Any:
    if record.get(key) is None:
        fail(place, f"the field '{key}' is missing.")
    return record[key]


def optional(record: Mapping[str, Any], key: str, default: object) -> Any:
    return default if record.get(key) is None else record[key]


def text(value: object, place: str) -> str:
    if not isinstance(value, str):
        fail(place, f"expected text in quotes, found {shown(value)}.")
    try:
        value.encode()
    except UnicodeEncodeError:
        fail(place, f"{shown(value)} is not valid Unicode.")
    return value


def label(value: object, place: str) -> str:
    """Read a non-empty name. An integer is converted to its digits."""
    if type(value) is str and value.isascii() and value.strip():
        return value
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    name = text(value, place)
    if not name.strip():
        fail(place, "a name cannot be empty.")
    return name


def choice(value: object, options: Sequence[str], place: str) -> str:
    if not isinstance(value, str) or value not in options:
        fail(place, f"{shown(value)} is not one of {', '.join(options)}.")
    return value


def flag(value: object, place: str) -> bool:
    if not isinstance(value, bool):
        fail(place, f"expected true or false, found {shown(value)}.")
    return value


def number(value: object, place: str, *, signed: bool = False) -> float:
    if type(value) is float and 0 <= value <= MAX_MAGNITUDE:
        return value
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        fail(place, f"expected a number, found {shown(value)}.")
    amount: Any = value
    if amount != amount or abs(amount) == math.inf:
        fail(place, f"expected a finite number, found {amount}.")
    if abs(amount) > MAX_MAGNITUDE:
        fail(place, f"the number is too large; the limit is {MAX_MAGNITUDE:g}.")
    if amount < 0 and not signed:
        fail(place, f"cannot be negative, found {amount}.")
    return float(amount)


def whole(value: object, place: str, *, least: int = 0) -> int:
    amount = number(value, place)
    if not amount.is_integer() or amount < least:
        fail(place, f"expected a whole number of at least {least}, found {shown(value)}.")
    return int(amount)


def extras(record: Mapping[str, Any], known: Collection[str], place: str) -> dict[str, Any]:
    """The user's own fields: those not `known`. A likely typo of a known field is refused."""
    if all(map(known.__contains__, record)):
        return {}
    others = {key: value for key, value in record.items() if key not in known}
    try:
        json.dumps(others, allow_nan=False, ensure_ascii=False).encode()
    except (TypeError, ValueError, RecursionError):
        fail(place, f"the extra fields {shown([*others])} hold something that is not JSON.")
    absent = tuple(key for key in known if key not in record)
    for key in others:
        if meant := typo_of(key, absent):
            fail(place, f"unknown field {shown(key)}. Did you mean '{meant}'?")
    return others


@lru_cache(maxsize=1000)
def typo_of(key: str, names: tuple[str, ...]) -> str | None:
    """The one of `names` that `key` looks like a misspelling of."""
    return next(iter(difflib.get_close_matches(str(key).strip().lower(), names, 1, 0.8)), None)

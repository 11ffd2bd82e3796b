"""The letters beside a facility that tell its group, so that colour is never the only cue."""

import re
from collections.abc import Callable, Sequence
from itertools import count, islice, product
from string import ascii_uppercase


def group_tags(names: Sequence[str]) -> list[str]:
    """A distinct tag for each name. Tags have no digits, which would be read as an opening."""
    words = [re.findall(r"[^\W\d_]+", name) for name in names]
    rules: list[Callable[[list[str]], str]] = [
        lambda own: own[0][0].upper(),
        lambda own: "".join(word[0] for word in own[:2]).upper(),
        lambda own: own[0][:2].title(),
        lambda own: own[-1][:2].title(),
        lambda own: own[0][:3].title(),
        lambda own: own[0][0].upper() + _first_difference(own, words),
    ]
    for rule in rules if all(words) else ():
        tags = [*map(rule, words)]
        if len(set(tags)) == len(tags) and all(tag.isalpha() for tag in tags):
            return tags
    alphabet = ("".join(p) for size in count(1) for p in product(ascii_uppercase, repeat=size))
    return [*islice(alphabet, len(names))]


def group_label(name: str) -> str:
    """Put "group" before a name with no letters, since "3" would be read as an amount."""
    return name if any(map(str.isalpha, name)) else f"group {name}"


def _first_difference(own: list[str], every: list[list[str]]) -> str:
    """The first letter that sets a name apart: the "e" of "Northeast" beside "Northwest"."""
    mine, others = "".join(own).lower(), ["".join(w).lower() for w in every if w is not own]
    for end in range(2, len(mine) + 1):
        if not any(other.startswith(mine[:end]) for other in others):
            return mine[end - 1]
    return ""

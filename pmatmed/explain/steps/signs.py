"""Signs: the labels, lines and circles with which a question points at the picture."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from pmatmed.model.arrays import Floats
from pmatmed.model.wording import amount

MOST_SIGNS = 8

Place = tuple[Literal["clients", "facilities"], int]


class Sign(NamedTuple):
    """Something pointed out on the picture: a point, a line from it, or a ball around it."""

    at: Place
    text: str = ""
    """A few words, with no markup."""
    to: Place | None = None
    radius: float | None = None


def on_client(client: int, text: str = "", radius: float | None = None) -> Sign:
    return Sign(("clients", int(client)), text, radius=radius)


def on_site(facility: int, text: str = "") -> Sign:
    return Sign(("facilities", int(facility)), text)


def trip(client: int, facility: int, text: str = "") -> Sign:
    return Sign(("clients", int(client)), text, ("facilities", int(facility)))


def hop(client: int, other: int, text: str = "") -> Sign:
    return Sign(("clients", int(client)), text, ("clients", int(other)))


def amounts(opening: Floats, facilities: Iterable[int]) -> list[Sign]:
    """Signs that say how far each of `facilities` is open, up to `MOST_SIGNS` of them."""
    return [on_site(i, amount(opening[i])) for i in facilities if opening[i]][:MOST_SIGNS]

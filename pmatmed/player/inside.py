"""The part of a scene that is shown in place of the map. The rules are those of contract.py."""

from typing import Literal, TypedDict

InsideView = Literal["families", "walk", "corner", "charges", "hops"]


class Inside(TypedDict):
    views: list[InsideView]

"""The exceptions that pmatmed raises on purpose. Their messages are written for users."""

import re

_ALTERNATIVES = re.compile("\ue010([^\ue010-\ue012]*)\ue011([^\ue010-\ue012]*)\ue012")


def in_command(words: str, in_app: str = "") -> str:
    """A part of a message that names a flag. The app, which has none, shows `in_app` instead."""
    return f"\ue010{words}\ue011{in_app}\ue012"


def worded(message: str, *, for_app: bool) -> str:
    """`message` with one of the two wordings of each `in_command` part."""
    return _ALTERNATIVES.sub(r"\2" if for_app else r"\1", message)


class PmatmedError(Exception):
    """Base of every error below."""

    def __str__(self) -> str:
        return worded(super().__str__(), for_app=False)

    @property
    def in_app(self) -> str:
        """The message as the app shows it."""
        return worded(super().__str__(), for_app=True)


class InputError(PmatmedError, ValueError):
    """The input is malformed, or the chosen variant does not apply to it."""


class Infeasible(PmatmedError):
    """The LP has no solution: not even fractional facilities meet every radius."""


class Stopped(PmatmedError):
    """The work was cancelled, or reached its time limit, before it had an answer."""


class SolverError(PmatmedError):
    """The solver failed, or returned something that the theory rules out."""

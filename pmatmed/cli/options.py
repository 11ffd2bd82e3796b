"""Checks of options that several commands share."""

import re

from pmatmed.errors import InputError
from pmatmed.model.fields import shown


def app_address(given: str) -> str:
    """The value of --app, without a final slash."""
    if not re.fullmatch(r"https?://[^\s/?#][^\s?#]*", given):
        raise InputError(
            f"--app {shown(given)}: expected an address such as https://example.org/pmatmed."
        )
    return given.rstrip("/")

"""Share links. A link holds the whole instance, so the server stores nothing.

The query is `i=<version>.<base64url of the zlib-compressed document>`, then `variant`, `epsilon`
and `step`. zlib's checksum catches a damaged link.
"""

import base64
import json
import re
import zlib
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from pmatmed.errors import InputError
from pmatmed.formats.files import File
from pmatmed.formats.instance_json import plain_document, read_instance
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance, read_draft
from pmatmed.rounding.variants import DEFAULT_EPSILON, Variant, default_variant, stored_variant

LINK_VERSION = 1
MAX_LINK_CHARACTERS = 7500
"""Servers and proxies commonly refuse an address of over 8 KB."""
MAX_PACKED_DOCUMENT = 8_000_000
"""The largest document that a token may hold, in bytes."""

STEP = r"[a-z]+\.[0-9]{1,6}"
FIRST_STEP = "instance.0"

_ROOM_FOR_A_STEP = len("&step=integral.999999")
_DAMAGED = "This link is damaged, perhaps cut short when it was copied."


class SharedLink(NamedTuple):
    instance: Instance
    variant: Variant
    step: str
    """A stage, a full stop, and the step's number in that stage: 'filter.2'."""


def fits(query: Mapping[str, str]) -> bool:
    """Whether a link with this query, and any step, is short enough."""
    return len(urlencode(query)) + _ROOM_FOR_A_STEP <= MAX_LINK_CHARACTERS


def pack(instance: Instance) -> str | None:
    """The instance as a token; None if it is too large to be unpacked again."""
    pairs = len(instance.clients) * len(instance.facilities)
    if instance.metric == "matrix" and pairs > MAX_PACKED_DOCUMENT // 20:
        return None
    outlines = [c.shape for c in instance.clients] + [f.shape for f in instance.facilities]
    if sum(shape.corners for shape in outlines if shape) > MAX_PACKED_DOCUMENT // 10:
        return None
    text = json.dumps(plain_document(instance), separators=(",", ":"), ensure_ascii=False).encode()
    return pack_bytes(text) if len(text) <= MAX_PACKED_DOCUMENT else None


def pack_bytes(text: bytes) -> str:
    return f"{LINK_VERSION}.{base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip('=')}"


def unpack(token: str) -> Instance:
    return read_instance(File("The link", unpack_bytes(token)), read_draft)


def unpack_bytes(token: str) -> bytes:
    match = re.fullmatch(r"(\d{1,6})\.([\w-]+)", token.strip(), re.ASCII)
    if not match:
        raise InputError(_DAMAGED)
    if int(match[1]) > LINK_VERSION:
        raise InputError("This link was made by a newer pmatmed. Upgrade to open it.")
    stream = zlib.decompressobj()
    try:
        text = stream.decompress(base64.urlsafe_b64decode(match[2] + "=="), MAX_PACKED_DOCUMENT + 1)
    except (zlib.error, ValueError):
        raise InputError(_DAMAGED) from None
    if len(text) > MAX_PACKED_DOCUMENT:
        raise InputError(f"This link unpacks to over {MAX_PACKED_DOCUMENT // 10**6} MB, the limit.")
    if not stream.eof:
        raise InputError(_DAMAGED)
    return text


def variant_query(variant: Variant) -> dict[str, str]:
    epsilon = {} if variant.epsilon == DEFAULT_EPSILON else {"epsilon": repr(variant.epsilon)}
    return {"variant": variant.name, **epsilon}


def read_setting(
    query: Mapping[str, str], variant: Variant | None = None, step: str = FIRST_STEP
) -> tuple[Variant, str]:
    """Read a query's variant and step. The arguments `variant` and `step` are the defaults."""
    default = variant if variant and "variant" not in query else Variant()
    try:
        epsilon = float(query.get("epsilon", default.epsilon))
    except ValueError:
        raise InputError(f"epsilon must be a number, not {shown(query['epsilon'])}.") from None
    chosen = stored_variant(query.get("variant", default.name), epsilon)
    if "step" in query and not re.fullmatch(STEP, query["step"]):
        raise InputError(f"A step is written like filter.2, not {shown(query['step'])}.")
    return chosen, query.get("step", step)


def read_link(query: Mapping[str, str]) -> SharedLink:
    instance = unpack(query.get("i", ""))
    try:
        return SharedLink(instance, *read_setting(query, default_variant(instance)))
    except InputError:
        raise InputError(_DAMAGED) from None

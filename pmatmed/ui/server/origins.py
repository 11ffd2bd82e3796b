"""Refuses WebSockets from other sites' pages.

Streamlit would too, but only after asking an outside service for this machine's address.
"""

from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

_POLICY_VIOLATION = 1008


class RefuseForeignOrigins:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket" and not _is_allowed(Headers(scope=scope)):
            await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
        else:
            await self._app(scope, receive, send)


def _is_allowed(headers: Headers) -> bool:
    """Whether Streamlit would accept the origin without looking up an address."""
    if "origin" not in headers or not st.get_option("server.enableCORS"):
        return True
    listed = [*st.get_option("server.corsAllowedOrigins"), st.get_option("browser.serverAddress")]
    hosts = {"localhost", "127.0.0.1", *(_host_of(origin) for origin in listed)} - {None}
    origin = headers["origin"]
    return origin.partition("://")[2] == headers.get("host") or _host_of(origin) in hosts


def _host_of(origin: str) -> str | None:
    try:
        return urlsplit(origin if "://" in origin else f"//{origin}").hostname
    except ValueError:
        return None

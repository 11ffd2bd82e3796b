"""HTTP caching for the player and plotly.js.

Streamlit serves a component's files with no max-age, so each visit would fetch them all again, and
have five megabytes compressed for it. Upgrades change the URLs; see bridge/components.py.
"""

import gzip
import pkgutil
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

_Endpoint = Callable[[Any], Awaitable[Any]]
_PACKAGE = "streamlit.web.server.starlette"
_LARGE_BYTES = 1_000_000


def enable_http_caching() -> None:
    """Patch Streamlit's routes. Caching is optional, so this does nothing if they have moved."""
    with suppress(ImportError, AttributeError):
        usual = pkgutil.resolve_name(f"{_PACKAGE}.starlette_routes:create_component_routes")

        def routes(*arguments: Any, **options: Any) -> list[Any]:
            return [
                type(route)(route.path, _cacheable(route.endpoint), methods=route.methods)
                for route in usual(*arguments, **options)
            ]

        pkgutil.resolve_name(f"{_PACKAGE}.starlette_app").create_component_routes = routes


def _cacheable(endpoint: _Endpoint) -> _Endpoint:
    async def respond(request: Any) -> Any:
        response = await endpoint(request)
        headers, accepted = response.headers, request.headers.get("Accept-Encoding", "")
        if headers.get("Cache-Control") != "public":
            return response
        headers["Cache-Control"] = "public, max-age=31536000, immutable"
        if len(response.body) > _LARGE_BYTES and "gzip" in accepted:
            response.body = _compressed(response.body)
            headers.update({"Content-Length": str(len(response.body)), "Content-Encoding": "gzip"})
            headers.add_vary_header("Accept-Encoding")
        return response

    return respond


@lru_cache(maxsize=2)
def _compressed(body: bytes) -> bytes:
    return gzip.compress(body, 5)

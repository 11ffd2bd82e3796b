"""The parts from which app.py makes its `st.App`."""

import gc
import logging
import socket
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from pathlib import Path
from threading import Thread

import psutil
import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from pmatmed.ui.server.assets import folder_names, serve_asset
from pmatmed.ui.server.origins import RefuseForeignOrigins
from pmatmed.ui.server.preview_route import serve_preview
from pmatmed.ui.workers.pool import shared_pool

SCRIPT = Path(__file__).with_name("script.py")
"""It lies away from pages/, or Streamlit would start each fresh server on its own navigation."""
# `base` is whatever path the app is served under.
ROUTES = [
    Route("/{base:path}pmatmed/preview", serve_preview, methods=["POST"]),
    Route("/{base:path}pmatmed/{role}-{digest}/{name}", serve_asset),
]
MIDDLEWARE = [Middleware(RefuseForeignOrigins)]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    pool = shared_pool()
    import_module("pmatmed.ui.shell")
    folder_names()
    # A collection pauses every tab, so it should not have to go through the libraries' objects.
    gc.collect()
    gc.freeze()
    # An answer passes through several threads, and each waits this long if another is computing.
    sys.setswitchinterval(0.001)
    logging.getLogger("uvicorn.error").addFilter(is_not_a_closed_tab)
    _send_without_delay()
    _announce()
    try:
        yield
    finally:
        pool.close()


def is_not_a_closed_tab(record: logging.LogRecord) -> bool:
    """Filter out the harmless traceback that is logged when a tab closes during an answer."""
    return not (record.exc_info and type(record.exc_info[1]).__name__ == "WebSocketDisconnected")


def _send_without_delay() -> None:
    """Set TCP_NODELAY on the listening socket, from which connections inherit it.

    Streamlit has no setting for this. Without it, a response's body waits 40 ms behind its headers.
    """
    with suppress(OSError, psutil.Error):
        for found in psutil.Process().net_connections("tcp"):
            if found.status == psutil.CONN_LISTEN and found.fd >= 0:  # Windows gives no descriptor
                with socket.fromfd(found.fd, found.family, found.type) as listener:
                    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _announce() -> None:
    """Print the app's URL and open it. Streamlit's own message would look up outside addresses."""
    host, port, base = (
        st.get_option(f"server.{key}") for key in ("address", "port", "baseUrlPath")
    )
    host = "localhost" if host in (None, "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    url = f"{scheme}://{host}:{port}/{base.strip('/')}"
    print(f"pmatmed is at {url}", flush=True)
    if not st.get_option("server.headless"):
        Thread(target=webbrowser.open, args=[url], daemon=True).start()

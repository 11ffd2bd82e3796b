"""Starting Streamlit so that it listens where it is told, and makes no outside request."""

import gc
import logging
import pkgutil
import socket
from importlib import import_module
from importlib.metadata import version

from pmatmed.errors import InputError, PmatmedError
from pmatmed.formats.samples import HOME
from pmatmed.ui.caching import enable_http_caching

# Streamlit has no setting for these. Each is an object, its attribute, and the new value.
PATCHES: tuple[tuple[str, str, object], ...] = (
    # Streamlit would look up this machine's addresses, to print them and to vet origins.
    ("streamlit.net_util", "get_external_ip", lambda: None),
    ("streamlit.net_util", "get_internal_ip", lambda: None),
    # Otherwise the first visit starts with Streamlit's own navigation for pages/, then changes
    # to ours; if the browser reruns in between, it drops the link that it came with.
    ("streamlit.runtime.pages_manager:PagesManager", "uses_pages_directory", False),
)


def serve(host: str, port: int | None, headless: bool) -> None:
    from streamlit.web import cli

    _check_address(host, port)
    patch_streamlit()
    enable_http_caching()
    _preload()
    logging.getLogger("uvicorn.error").addFilter(_is_not_a_closed_tab)
    flags = {"server.address": host, "browser.gatherUsageStats": "false"}
    if port is not None:
        flags["server.port"] = str(port)
    if headless:
        flags["server.headless"] = "true"
    arguments = [f"--{name}={value}" for name, value in flags.items()]
    cli.main(["run", str(HOME / "app.py"), *arguments], standalone_mode=False)


def patch_streamlit() -> None:
    """Apply `PATCHES`. Each attribute is read first, since setting a missing one does not fail."""
    for owner, name, value in PATCHES:
        try:
            holder = pkgutil.resolve_name(owner)
            getattr(holder, name)
        except (ImportError, AttributeError):
            raise PmatmedError(
                f"Streamlit {version('streamlit')} has no {name} in {owner}. pmatmed replaces it "
                "so that the app asks nothing of the outside and loses no link, and does not "
                "start without. Upgrade pmatmed, or run: pip install 'streamlit==1.68.*'"
            ) from None
        setattr(holder, name, value)


def _preload() -> None:
    """Import the app and exempt its objects from garbage collection, which pauses every user."""
    import_module("pmatmed.ui.shell")
    gc.collect()
    gc.freeze()


def _is_not_a_closed_tab(record: logging.LogRecord) -> bool:
    """Filter out the harmless traceback that is logged when a tab closes during an answer."""
    return not (record.exc_info and type(record.exc_info[1]).__name__ == "WebSocketDisconnected")


def _check_address(host: str, port: int | None) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        where = host if port is None else f"{host}, port {port}"
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot listen on {where}: {reason}. Try another --host or --port."
        ) from None

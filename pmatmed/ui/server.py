"""Starting Streamlit so that it listens where it is told, and asks nothing of the outside."""

import socket

from pmatmed.errors import InputError
from pmatmed.formats.samples import HOME


def serve(host: str, port: int | None, headless: bool) -> None:
    from streamlit import net_util
    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web import cli

    _check_address(host, port)
    # Streamlit would look up this machine's public address, to print it and to vet origins.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    # Otherwise the first visit starts with Streamlit's own navigation for pages/, then changes
    # to ours; if the browser reruns in between, it drops the link that it came with.
    PagesManager.uses_pages_directory = False
    flags = {"server.address": host, "browser.gatherUsageStats": "false"}
    if port is not None:
        flags["server.port"] = str(port)
    if headless:
        flags["server.headless"] = "true"
    arguments = [f"--{name}={value}" for name, value in flags.items()]
    cli.main(["run", str(HOME / "app.py"), *arguments], standalone_mode=False)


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

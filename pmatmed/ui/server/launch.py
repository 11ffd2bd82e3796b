"""Starts app.py in Streamlit, for the command `pmatmed app`."""

import os
import socket

from pmatmed.errors import InputError
from pmatmed.formats.samples import HOME
from pmatmed.ui.workers import pool


def serve(host: str, port: int | None, headless: bool, workers: int | None = None) -> None:
    from streamlit.web import cli

    _check_address(host, port)
    if workers is not None:
        if not 1 <= workers <= pool.MOST_WORKERS:
            raise InputError(f"--workers must be from 1 to {pool.MOST_WORKERS}, not {workers}.")
        os.environ["PMATMED_WORKERS"] = str(workers)
    pool.settings()  # to report a bad setting before the server starts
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

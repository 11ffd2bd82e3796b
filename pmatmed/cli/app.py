"""The command `pmatmed app`."""

import argparse

HELP = "open the app in a browser"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    add("--port", type=int, help="port to listen on (8501, or the next free one)")
    add("--headless", action="store_true", help="do not open a browser")
    add("--workers", type=int, metavar="N", help="processes that solve (to suit the machine)")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.ui.server.launch import serve

    serve(options.host, options.port, options.headless, options.workers)

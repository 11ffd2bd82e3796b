"""The command line. Each command is one module of this package, and one entry in `COMMANDS`.

A command's module has `HELP`, `execute(options)` and, if it takes any, `add_arguments(parser)`.
Slow imports go inside `execute`, so that the other commands start without them.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from pmatmed import __version__
from pmatmed.cli import app, course, export, mark, report, samples, solve, worksheet
from pmatmed.cli.output import print_notice
from pmatmed.errors import Infeasible, InputError, PmatmedError

COMMANDS = (app, solve, export, report, course, worksheet, mark, samples)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0, or 2 for bad input, 3 for an infeasible LP, 1 for other errors."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        options.command(options)
        sys.stdout.flush()
    except PmatmedError as error:
        print_notice(str(error))
        return 2 if isinstance(error, InputError) else 3 if isinstance(error, Infeasible) else 1
    except MemoryError:
        print_notice("There is not enough memory for this instance.")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pmatmed", description="Bajpai and Chekuri's LP rounding for Priority Matroid Median."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in COMMANDS:
        command = commands.add_parser(module.__name__.rpartition(".")[2], help=module.HELP)
        command.set_defaults(command=module.execute)
        if hasattr(module, "add_arguments"):
            module.add_arguments(command)
    return parser

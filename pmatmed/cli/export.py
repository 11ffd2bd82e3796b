"""The command `pmatmed export`."""

import argparse

from pmatmed.cli.instances import add_instance_options
from pmatmed.cli.output import write
from pmatmed.cli.solve import run_from, warn_if_stranded

HELP = "write every step as one offline HTML file"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_options(parser)
    parser.add_argument("-o", "--output", default="walkthrough.html", help="(%(default)s)")


def execute(options: argparse.Namespace) -> None:
    from pmatmed.export.walkthrough import walkthrough_html

    warn_if_stranded(run := run_from(options))
    write(options.output, walkthrough_html(run).encode())
    print(f"Wrote {options.output}")

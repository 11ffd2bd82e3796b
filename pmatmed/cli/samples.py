"""The command `pmatmed samples`."""

import argparse

from pmatmed.formats.samples import load_sample, sample_names

HELP = "list the samples"


def execute(_: argparse.Namespace) -> None:
    for name in sample_names():
        print(f"{name:<20}{load_sample(name).name}")

"""python -m benchmarks [--data FOLDER] [PART ...]: see docs/benchmarks.md."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import (
    canvas,
    class_load,
    coverage,
    frontier,
    networks,
    objectives,
    responsiveness,
    roundings,
    solvers,
)
from benchmarks.serving import ROOT

NEED_DATA = {
    "lp": solvers.against_the_direct_lp,
    "spopt": solvers.against_spopt,
    "quality": solvers.quality,
    "scale": solvers.scale,
    "frontier": frontier.measure,
    "objectives": objectives.measure,
    "coverage": coverage.measure,
    "growth": solvers.growth,
    "sweeps": solvers.sweeps,
    "roundings": roundings.compare,
}
COMPARE = {"responsiveness": responsiveness.measure, "classroom": class_load.measure}
PARTS = [*NEED_DATA, "networks", "canvas", *COMPARE]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default"
    )
    parser.add_argument("--data", type=Path, help="the folder of public data")
    parser.add_argument("--against", type=Path, help="another checkout, to alternate with")
    options = parser.parse_args()
    parts = options.parts or PARTS
    for part in parts:
        if part not in PARTS:
            parser.error(f"there is no part '{part}'")
        if part in NEED_DATA and not (options.data and options.data.is_dir()):
            parser.error(f"the part '{part}' needs --data, an existing folder")
    machine = f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}")
    for part in parts:
        if part in NEED_DATA:
            NEED_DATA[part](options.data)
        elif part == "networks":
            networks.measure()
        elif part == "canvas":
            canvas.measure(options.data)
        else:
            other = {options.against.name: options.against.resolve()} if options.against else {}
            COMPARE[part]({"this": ROOT} | other)


if __name__ == "__main__":
    main()

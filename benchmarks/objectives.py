"""Times New York under each power and with minimums, against the paper's problem."""

import time
from pathlib import Path
from statistics import median

import pmatmed
from benchmarks.report import table

_REPEATS = 3


def measure(data: Path) -> None:
    tracts = data / "us-census" / "tract2020_new_york_city.csv"
    plain = pmatmed.load_tables(tracts, k=15, account=str)
    boroughs = {"group": "COUNTYFP"}
    cases = {f"p = {power}": plain.with_power(power) for power in (1, 2, 4, 8)}
    cases["p = 1, at least 2 a borough"] = pmatmed.load_tables(
        tracts, k=15, columns=boroughs, minimums={"*": 2}, account=str
    )
    times: dict[str, list[float]] = {name: [] for name in cases}
    certified = {}
    for _ in range(_REPEATS):
        for name, instance in cases.items():
            start = time.process_time()
            certified[name] = pmatmed.solve(instance, "shrink").lp.certified
            times[name].append(time.process_time() - start)
    base = median(times["p = 1"])
    rows = (
        [
            name,
            f"{median(own):.2f} s",
            f"{median(own) / base:.1f}",
            "yes" if certified[name] else "no",
        ]
        for name, own in times.items()
    )
    table("Powers and minimums", ["New York, k = 15", "Solve", "Ratio", "Certified"], rows)

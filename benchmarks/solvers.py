"""Our solver beside its peers: time, memory and cost."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path
from statistics import geometric_mean, mean

from benchmarks.datasets import pmed_optimum
from benchmarks.report import table
from benchmarks.serving import ROOT


@cache
def measured(solver: str, problem: str, data: Path) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.contenders", solver, problem, str(data.resolve())]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(
            f"{solver} failed on {problem}; is requirements-bench.txt installed?\n{done.stderr}"
        )
    result: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    return result


def _spent(result: dict[str, float]) -> str:
    return f"{result['seconds']:.3g} s, {result['peak']:.0f} MB"


def _race(
    title: str, numbers: range, pair: tuple[str, str], keys: tuple[str, str], data: Path
) -> None:
    rows, ratios = [], []
    for number in numbers:
        we, they = (measured(solver, f"pmed{number}", data) for solver in pair)
        ratios.append(they["seconds"] / we["seconds"])
        values = f"{we[keys[0]]:.6g}", f"{they[keys[1]]:.6g}"
        rows.append([f"pmed{number}", _spent(we), _spent(they), f"{ratios[-1]:.0f}", *values])
    rows.append(
        [
            "Least, geometric mean",
            "",
            "",
            f"{min(ratios):.0f}, {geometric_mean(ratios):.0f}",
            "",
            "",
        ]
    )
    table(title, ["Problem", "Ours", "Theirs", "Times faster", "Our value", "Their value"], rows)


def against_the_direct_lp(data: Path) -> None:
    _race(
        "The whole of solve against the direct LP alone",
        range(11, 26),
        ("ours", "direct"),
        ("lp", "lp"),
        data,
    )


def against_spopt(data: Path) -> None:
    _race(
        "solve(improve=True) against spopt with HiGHS",
        range(11, 16),
        ("improved", "spopt"),
        ("improved", "cost"),
        data,
    )


def quality(data: Path) -> None:
    rows = []
    for label, solver, key in (
        ("Rounded", "improved", "rounded"),
        ("Improved", "improved", "improved"),
        ("FasterPAM, one run", "fasterpam", "cost"),
    ):
        results = {number: measured(solver, f"pmed{number}", data) for number in range(1, 41)}
        gaps = [
            100 * (found[key] / pmed_optimum(data, number) - 1) for number, found in results.items()
        ]
        spent = [
            f"{sum(r['seconds'] for r in results.values()):.2f} s",
            f"{max(r['peak'] for r in results.values()):.0f} MB",
        ]
        optimal = sum(gap < 1e-9 for gap in gaps)
        rows.append(
            [
                label,
                f"{mean(gaps):.3f}%",
                f"{max(gaps):.3f}%",
                optimal,
                *(["", ""] if key == "rounded" else spent),
            ]
        )
    header = ["Solution", "Mean gap", "Worst gap", "Optimal, of 40", "Time for all", "Peak memory"]
    table("Gap to the published optimum, pmed1 to pmed40", header, rows)


def scale(data: Path) -> None:
    rows = []
    for name in (
        "rl1304:100",
        "pcb3038:100",
        "rl5934:300",
        "new-york",
        "100000:200:20",
        "10000:0:2",
    ):
        found, first = measured("ours", name, data), measured("ours", "rl1304:100", data)
        ratio, excess = found["seconds"] / first["seconds"], found["rounded"] / found["lp"]
        rows.append(
            [
                name,
                _spent(found),
                f"{ratio:.1f}",
                f"{1 - found['bound'] / found['lp']:.0e}",
                f"{excess:.3f}",
            ]
        )
    header = [
        "Problem",
        "Reading the document and solve",
        "Times rl1304",
        "Certified gap",
        "Rounded ÷ LP",
    ]
    table("Thousands of points", header, rows)


def growth(data: Path) -> None:
    rows = []
    for fewer in (2000, 10_000):
        small, large = (
            sum(
                measured("ours", f"{clients}:200:20" + f":{seed}" * bool(seed), data)["seconds"]
                for seed in range(3)
            )
            for clients in (fewer, 10 * fewer)
        )
        rows.append(
            [
                f"{fewer:,} to {10 * fewer:,}",
                f"{small:.3g} s",
                f"{large:.3g} s",
                f"{large / small:.1f}",
            ]
        )
    table(
        "Ten times the clients, three seeds together", ["Clients", "Fewer", "More", "Ratio"], rows
    )


def sweeps(data: Path) -> None:
    explained = measured("explained", "new-york:15:3", data)
    solved = measured("ours", "new-york:15:8", data)["seconds"]
    works = [
        ("The cause at 3 km, against solve at 8 km", explained["cause"], solved),
        ("The cause and the multiplier, against the same", explained["seconds"], solved),
    ]
    for words, name in (("k = 15 at 8 km", "new-york:15:8"), ("8 sites a borough", "new-york")):
        seconds = (measured(solver, name, data)["seconds"] for solver in ("curve", "improved"))
        works.append(
            (f"fairness_curve against solve with improve, {words}", next(seconds), next(seconds))
        )
    rows = [
        [words, f"{own:.3g} s", f"{base:.3g} s", f"{own / base:.1f}"] for words, own, base in works
    ]
    table("Many LPs of New York", ["Work", "Time", "Against", "Ratio"], rows)

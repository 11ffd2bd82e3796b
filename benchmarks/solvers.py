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

LARGE_PROBLEMS = ("rl1304:100", "pcb3038:100", "rl5934:300", "new-york", "100000:200:20")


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


def _compare(title: str, numbers: range, values: dict[str, str], data: Path) -> None:
    """Compare two solvers on pmed problems. `values` maps each, ours first, to the cost to show."""
    rows, ratios = [], []
    for name in (f"pmed{number}" for number in numbers):
        we, they = (measured(solver, name, data) for solver in values)
        ratios.append(they["seconds"] / we["seconds"])
        costs = (f"{measured(solver, name, data)[key]:.6g}" for solver, key in values.items())
        rows.append([name, _spent(we), _spent(they), f"{ratios[-1]:.0f}", *costs])
    summary = f"{min(ratios):.0f}, {geometric_mean(ratios):.0f}"
    rows.append(["Least, geometric mean", "", "", summary, "", ""])
    table(title, ["Problem", "Ours", "Theirs", "Times faster", "Our value", "Their value"], rows)


def against_the_direct_lp(data: Path) -> None:
    title = "The whole of solve against the direct LP alone"
    _compare(title, range(11, 26), {"ours": "lp", "direct": "lp"}, data)


def against_spopt(data: Path) -> None:
    title = "solve(improve=True) against spopt with HiGHS"
    _compare(title, range(11, 16), {"improved": "improved", "spopt": "cost"}, data)


def quality(data: Path) -> None:
    rows = []
    for label, solver, key in (
        ("Rounded", "improved", "rounded"),
        ("Improved", "improved", "improved"),
        ("FasterPAM, one run", "fasterpam", "cost"),
    ):
        results = {number: measured(solver, f"pmed{number}", data) for number in range(1, 41)}
        gaps = [100 * (found[key] / pmed_optimum(data, n) - 1) for n, found in results.items()]
        seconds = sum(found["seconds"] for found in results.values())
        peak = max(found["peak"] for found in results.values())
        spent = ["", ""] if key == "rounded" else [f"{seconds:.2f} s", f"{peak:.0f} MB"]
        optimal = sum(gap < 1e-9 for gap in gaps)
        rows.append([label, f"{mean(gaps):.3f}%", f"{max(gaps):.3f}%", optimal, *spent])
    header = ["Solution", "Mean gap", "Worst gap", "Optimal, of 40", "Time for all", "Peak memory"]
    table("Gap to the published optimum, pmed1 to pmed40", header, rows)


def scale(data: Path) -> None:
    rows = []
    for name in (*LARGE_PROBLEMS, "10000:0:2"):
        found, first = measured("ours", name, data), measured("ours", "rl1304:100", data)
        ratio, excess = found["seconds"] / first["seconds"], found["rounded"] / found["lp"]
        gap = 1 - found["bound"] / found["lp"]
        rows.append([name, _spent(found), f"{ratio:.1f}", f"{gap:.0e}", f"{excess:.3f}"])
    header = ["Problem", "Reading the document and solve", "Times rl1304", "Certified gap"]
    table("Thousands of points", [*header, "Rounded ÷ LP"], rows)


def growth(data: Path) -> None:
    def seconds(clients: int) -> float:
        problems = (f"{clients}:200:20{seed}" for seed in ("", ":1", ":2"))
        return sum(measured("ours", problem, data)["seconds"] for problem in problems)

    rows = []
    for fewer in (2000, 10_000):
        small, large = seconds(fewer), seconds(10 * fewer)
        times = f"{small:.3g} s", f"{large:.3g} s", f"{large / small:.1f}"
        rows.append([f"{fewer:,} to {10 * fewer:,}", *times])
    header = ["Clients", "Fewer", "More", "Ratio"]
    table("Ten times the clients, three seeds together", header, rows)


def sweeps(data: Path) -> None:
    explained = measured("explained", "new-york:15:3", data)
    solved = measured("ours", "new-york:15:8", data)["seconds"]
    works = [
        ("The cause at 3 km, against solve at 8 km", explained["cause"], solved),
        ("The cause and the multiplier, against the same", explained["seconds"], solved),
    ]
    for words, name in (("k = 15 at 8 km", "new-york:15:8"), ("8 sites a borough", "new-york")):
        curve, once = (measured(solver, name, data)["seconds"] for solver in ("curve", "improved"))
        works.append((f"fairness_curve against solve with improve, {words}", curve, once))
    rows = [[work, f"{t:.3g} s", f"{base:.3g} s", f"{t / base:.1f}"] for work, t, base in works]
    table("Many LPs of New York", ["Work", "Time", "Against", "Ratio"], rows)

"""The checks that every rounding shares: of the LP that it starts from, and the set it opens."""

from collections.abc import Iterator

import numpy as np

from pmatmed.model.arrays import Floats, blocks
from pmatmed.model.tolerances import AMOUNT, reaches
from pmatmed.rounding.check import Check, Claim, compare, count
from pmatmed.rounding.record import Run


def outside_matroid(run: Run, y: Floats) -> int:
    """How many limits and minimums `y` breaks once the kept sites are added to it."""
    outside_cube = int(((y < 0) | (y > 1 + AMOUNT)).sum())
    oracle, whole = run.instance.oracle, np.maximum(y, run.instance.kept)
    return outside_cube or len(oracle.violated(whole)) + len(oracle.missed(whole))


def lp_checks(run: Run) -> Iterator[Check]:
    instance, y = run.instance, run.lp.y
    clients, support = np.arange(len(instance.clients)), np.flatnonzero(y)
    in_reach = [
        reaches(instance.space.block(rows, support), instance.radii[rows, None]) @ y[support]
        for rows in blocks(clients, len(support))
    ]
    words = "each client has a whole facility's worth within its radius"
    claim = Claim("lp-cover", "lp", "Fact 1", words, "1 ≤ y(B(k, r_k))")
    yield from compare(claim, 1, np.concatenate(in_reach), clients)
    words = "y obeys every limit of the matroid"
    yield from count("lp-matroid", "lp", "Section 2.3", words, outside_matroid(run, y))
    words = "the bids prove the LP's value"
    claim = Claim("lp-optimal", "lp", "Duality", words, "LP ≤ Σ u_j − best profit", costs=True)
    yield from compare(claim, run.lp.value, run.lp.bound)


def opened_checks(run: Run, stage: str, source: str) -> Iterator[Check]:
    kept, oracle = run.instance.kept, run.instance.oracle
    if kept.any():
        closed = ~np.isin(np.flatnonzero(kept), run.rounded.open)
        yield from count("kept", stage, "Kept sites", "every kept site is open", closed)
    if oracle.minimums:
        missed = len(oracle.missed(run.rounded.opening(run.instance)))
        yield from count("minimums", stage, "Minimums", "every minimum is met", missed)
    words = "the open facilities are independent in the matroid"
    claim = Claim("independent", stage, source, words, "|S| ≤ rank(S)")
    yield from compare(claim, len(run.rounded.open), oracle.rank(run.rounded.open.tolist()))


def route_check(run: Run) -> Iterator[Check]:
    if run.instance.space.missing_routes:
        words = "every client has a route to an open facility"
        yield from count("has-route", "result", "Missing routes", words, run.rounded.stranded)

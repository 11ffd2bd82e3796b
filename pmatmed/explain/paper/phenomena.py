"""Counts the branches of the algorithm that a run took, for lessons and for the challenge."""

from collections import Counter

import numpy as np

from pmatmed.rounding.paper.integral import overlap_case
from pmatmed.rounding.paper.record import PaperRun

PHENOMENA = {
    "fractional": "Fractional facilities in the LP",
    "covered": "Clients that another client covers",
    "self_sufficient": "Self-sufficient centres (C_s)",
    "needy": "Centres that may borrow (C_b)",
    "half_open": "Half-open facilities",
    "own_pair": "Centres with two halves of their own",
    "borrowers": "Centres that borrow a half",
    "mutual": "Overlap (i): two centres borrow from each other",
    "borrows": "Overlap (ii): a follower borrows from its leader",
    "lends": "Overlap (ii): a leader borrows from its follower",
    "shared": "Overlap (iii): two centres borrow the same facility",
    "beyond": "Clients beyond their radius",
}


def count_phenomena(run: PaperRun) -> dict[str, int]:
    half = run.half
    positions = np.arange(len(run.balls))
    borrows, sufficient = half.lender != positions, sum(s.self_sufficient for s in run.balls)
    overlaps = Counter(
        overlap_case(half, leader, follower)
        for follower, leader in enumerate(run.integral.leader_of.tolist())
        if leader != follower
    )
    counts = {
        "fractional": np.count_nonzero(run.lp.y % 1),
        "covered": len(run.instance.clients) - len(positions),
        "self_sufficient": sufficient,
        "needy": len(positions) - sufficient,
        "half_open": (half.y == 0.5).sum(),
        "own_pair": (~borrows & (half.primary != half.secondary)).sum(),
        "borrowers": borrows.sum(),
        "beyond": run.rounded.beyond.sum(),
        **overlaps,
    }
    return {name: int(counts.get(name, 0)) for name in PHENOMENA}

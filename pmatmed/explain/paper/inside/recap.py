"""The whole run as six small pictures, one for each stage."""

import numpy as np

from pmatmed.explain.scene.overlays import Timeline
from pmatmed.model.wording import counted, figure
from pmatmed.player.inside import RecapFrame
from pmatmed.rounding.paper.record import PaperRun


def recap(run: PaperRun, timeline: Timeline) -> list[RecapFrame]:
    centres, half = len(run.balls), run.half
    fractions = counted(int(np.count_nonzero(run.lp.y % 1)), "facility")
    alone = sum(sets.self_sufficient for sets in run.balls)
    borrowing = counted(int((half.lender != np.arange(centres)).sum()), "centre")
    result = f"Cost: {figure(run.cost_factor(run.rounded))} times the LP's."
    if np.isfinite(run.instance.radii).any():
        result += f" Worst dilation: {figure(run.rounded.max_dilation)}."
    frames = (
        ("lp-bids", ["shares"], "LP", f"Fractions keep every radius. Partly open: {fractions}."),
        (
            "filter-done",
            ["cluster", "ball"],
            "Filter",
            f"The demand of {counted(len(run.instance.clients), 'client')} moves to "
            f"{counted(centres, 'centre')}.",
        ),
        (
            "balls-unit",
            ["core", "guarded"],
            "Balls",
            f"Each centre gets nested sets. Self-sufficient: {alone} of {centres}.",
        ),
        (
            "half-done",
            ["halves", "sigma"],
            "Halves",
            f"The cheapest corner of Q has only halves. Borrowing: {borrowing}.",
        ),
        (
            "integral-done",
            ["pair", "route"],
            "Wholes",
            f"One facility opens in each leader's pair. Leaders: {len(run.integral.leaders)}.",
        ),
        ("rounded", ["assignment", "catchment", "beyond"], "Result", result),
    )
    return [
        {"step": timeline.every(kind)[-1], "layers": layers, "title": title, "text": text}
        for kind, layers, title, text in frames
    ]

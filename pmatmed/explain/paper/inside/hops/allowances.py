"""The radius proof's bound on each hop, as a multiple of the client's radius, with its reason."""

from typing import NamedTuple

from pmatmed.rounding.paper.proof.radius import radius_bounds
from pmatmed.rounding.paper.settings import cut_share
from pmatmed.rounding.variants import Variant


class Allowance(NamedTuple):
    name: str
    parts: list[float]
    why: str
    known_from: str
    """The kind of step at which the hop is decided."""


def allowances(variant: Variant) -> list[list[Allowance]]:
    """The hops' bounds: one list for all clients or, in `tight`, one for C_b and one for C_s."""
    return _repaired(variant) if variant.name == "tight" else [_of_the_paper(variant)]


def _radii(factor: float) -> str:
    return "r" if factor == 1 else f"{factor:.4g}r"


def _of_the_paper(variant: Variant) -> list[Allowance]:
    bounds = radius_bounds(variant)
    hop, rho, near, far = (bounds[key].factor for key in ("hop", "rho", "primary", "secondary"))
    whole = (
        f"The LP opens a whole facility within r of the client, so within {_radii(hop)} + r = "
        f"{_radii(rho)} of the centre."
    )
    if variant.name == "uniform":
        whole = "The LP opens a whole facility within r of the centre, whose radius is no larger."
    return [
        Allowance(
            "To its centre",
            [hop],
            f"Filter covers a client only within twice its cover radius, which is at most "
            f"{_radii(near)}.",
            "filter-done",
        ),
        Allowance(
            "To one of the centre's pair",
            [rho] * 3,
            f"{whole} A borrowed half is at most twice that to the lender, and once more to its "
            f"facility: 3 × {_radii(rho)}.",
            "half-done",
        ),
        Allowance(
            "Across the leader's pair",
            [near, far],
            "If that facility closed, the other of the leader's pair opened. The leader's two "
            f"trips add up to no more than the centre's own two: {_radii(near)} + {_radii(far)}.",
            "integral-done",
        ),
    ]


def _repaired(variant: Variant) -> list[list[Allowance]]:
    cut, tiny = cut_share(variant), 2 * variant.epsilon
    first, second = "To its centre", "To the centre's facility"
    joined = (
        f"A client joins a centre that may borrow only within r + {_radii(cut)}: its own radius, "
        "and the reach of that centre's G."
    )
    borrowed = (
        "At most two hops of 2r lead from centre to centre, and the last one's primary facility "
        f"is within 2εr = {_radii(tiny)}."
    )
    covered = "A client joins a self-sufficient centre only within twice its radius."
    served = "A self-sufficient centre is served within its radius."
    return [
        [
            Allowance(first, [1, cut], joined, "filter-done"),
            Allowance(second, [2, 2, tiny], borrowed, "integral-done"),
        ],
        [
            Allowance(first, [2], covered, "filter-done"),
            Allowance(second, [1], served, "integral-done"),
        ],
    ]

"""Rounding by shrinking circles from any point, and the chains that test its rules hardest."""

import math

import numpy as np

import pmatmed
from pmatmed.rounding.relaxation import relaxation_from
from pmatmed.rounding.shrink import algorithm
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import cutting_plane_engine
from pmatmed.solver.progress import Progress
from tests.support.documents import document

VARIANTS = [Variant("shrink"), Variant("shrink-tight", 2), Variant("shrink-tight", 0.5)]


def from_point(doc, y, variant):
    """The rounding of any feasible `y`, run to its end."""
    instance = pmatmed.Instance.from_dict(doc)
    lp = relaxation_from(instance, np.array(y))
    engine = cutting_plane_engine()
    return algorithm.round_by_shrinking(instance, variant, lp, engine, Progress(), to_the_end=True)


def faults(run):
    return [c.claim.key for c in run.checks if not c.holds and c.claim.key != "lp-optimal"]


def chain(rng, shrinkage):
    """Circles of radius 1, 1, s, s², … on a line, each touching the last at a facility."""
    radii = [1, *(shrinkage**power for power in range(rng.randint(2, 9)))]
    ends, weight = np.append(0, np.cumsum(2 * np.array(radii))), rng.choice([0, 1, 2])
    clients = [
        (end + r, 0, None, 10 ** rng.uniform(-2, 2) / r**weight)
        for end, r in zip(ends, radii, strict=False)
    ]
    sites = [(end, 0, 10 ** rng.uniform(-4, 4) * rng.randint(0, 1)) for end in ends]
    y = [rng.uniform(0.34, 0.5) for _ in sites]
    return document(clients, sites, math.ceil(sum(y))), np.array(y)

"""Rules that turn an instance's data into one radius a client."""

from dataclasses import dataclass

import numpy as np

from pmatmed.model.arrays import Floats, blocks
from pmatmed.model.metrics import Space
from pmatmed.model.tolerances import within

RADIUS_RULES = ("own", "uniform", "none", "neighbourhood")


@dataclass(frozen=True)
class RadiusRule:
    """Where radii come from. Clients keep their own radii while another rule is in force."""

    type: str = "own"
    length: float | None = None
    """L, for the rule `uniform`."""
    k: int | None = None
    """For the rule `neighbourhood`, in which each radius holds 1/k of the demand."""
    multiplier: float = 1.0


def base_radii(rule: RadiusRule, own: Floats, demands: Floats, space: Space) -> Floats:
    """The radii under `rule`, before its multiplier. No limit is infinity."""
    if rule.type == "uniform":
        return np.full(len(own), rule.length, dtype=float)
    if rule.type == "none":
        return np.full(len(own), np.inf)
    if rule.type == "neighbourhood":
        return neighbourhood_radii(space, demands, rule.k or 1)
    return own


def neighbourhood_radii(space: Space, demands: Floats, k: int) -> Floats:
    """The smallest ball around each client that holds 1/k of the demand.

    This is the radius of Jung, Kannan and Lutz. With no demand at all, clients count equally.
    """
    weights = demands if demands.any() else np.ones(len(demands))
    share = weights.sum() / k
    radii = np.full(len(weights), np.nan)
    count = -(-len(weights) // k)
    while (waiting := np.flatnonzero(np.isnan(radii))).size:
        for clients in blocks(waiting, space.clients):
            distance, neighbour = space.nearest_clients(clients, count)
            enough = within(share, np.cumsum(weights[neighbour], axis=1))
            done = enough[:, -1]
            radii[clients[done]] = distance[done, enough[done].argmax(axis=1)]
        count = min(3 * count, len(weights))
    return radii

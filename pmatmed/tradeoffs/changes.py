"""Who gains and who pays between two solutions of the same clients."""

from typing import Any, NamedTuple

import numpy as np

from pmatmed.model.arrays import Flags, Floats, weighted_sum
from pmatmed.model.instance import Instance
from pmatmed.model.tolerances import within
from pmatmed.rounding.solution import Solution, dilations


class Change(NamedTuple):
    """Compares a solution that ignores the radii (`free`) with one that aims to meet them."""

    instance: Instance
    """The instance with its radii in force."""
    free: Solution
    fair: Solution

    @property
    def gainers(self) -> Flags:
        return ~within(self.free.distance, self.fair.distance)

    @property
    def losers(self) -> Flags:
        return ~within(self.fair.distance, self.free.distance)

    def measure(self, name: str) -> tuple[Floats, Floats]:
        """Each client's `distance` or `dilation`, ignoring radii and then respecting them."""
        if name == "distance":
            return self.free.distance, self.fair.distance
        return dilations(self.free.distance, self.instance.radii), self.fair.dilation

    def client_rows(self) -> list[dict[str, Any]]:
        columns = {
            f"{name}_{side}": values.tolist()
            for name in ("distance", "dilation")
            for side, values in zip(("ignoring", "respecting"), self.measure(name), strict=True)
        }
        return [
            {"client": client.id, "community": client.community, "demand": client.demand}
            | {key: values[j] for key, values in columns.items()}
            for j, client in enumerate(self.instance.clients)
        ]

    def community_rows(self, name: str, weighted: bool) -> list[dict[str, Any]]:
        """The mean and the worst of a measure in each community, if the clients have any."""
        labels = np.array([client.community or "" for client in self.instance.clients])
        rows = []
        for community in dict.fromkeys(labels.tolist()) if any(labels) else ():
            inside = labels == community
            row = {"community": community or "(none)", "clients": int(inside.sum())}
            shares = weights(self.instance.demands[inside], weighted)
            for side, values in zip(("ignoring", "respecting"), self.measure(name), strict=True):
                row[f"mean_{side}"] = weighted_sum(shares, values[inside])
                row[f"worst_{side}"] = float(values[inside].max())
            rows.append(row)
        return rows


def weights(demands: Floats, weighted: bool) -> Floats:
    """Return shares that add up to 1: by demand if `weighted` and there is any, else equal."""
    counts = demands if weighted and demands.any() else np.ones(len(demands))
    shares: Floats = counts / counts.sum()
    return shares


def distribution(values: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Return the cumulative distribution: the sorted values, and the share at or below each."""
    order = np.argsort(values, kind="stable")
    return values[order], np.cumsum(shares[order])

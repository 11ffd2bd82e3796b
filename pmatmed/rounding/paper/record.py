"""The record of a run of the paper's rounding."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pmatmed.model.arrays import Floats, Indices
from pmatmed.rounding.paper.balls import Balls
from pmatmed.rounding.paper.filtering import Filtering
from pmatmed.rounding.paper.half_integral import HalfIntegral
from pmatmed.rounding.paper.integral import Integral
from pmatmed.rounding.record import Run


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PaperRun(Run):
    filtering: Filtering
    balls: tuple[Balls, ...]
    half: HalfIntegral
    integral: Integral

    @property
    def representatives(self) -> Indices:
        return self.filtering.centre_of

    @property
    def foreign_distances(self) -> Floats:
        """γ, for each centre."""
        return np.array([sets.foreign_distance for sets in self.balls])

    def stages(self) -> dict[str, Any]:
        names, centres = [client.id for client in self.instance.clients], self.filtering.centres
        clusters = zip(centres, self.filtering.clusters, strict=True)
        lenders = zip(centres, centres[self.half.lender], strict=True)
        return {
            "filter": {"clusters": {names[j]: [names[k] for k in ks] for j, ks in clusters}},
            "half": {
                "y": self._openings(np.maximum(self.half.y, self.instance.kept)),
                "sigma": {names[j]: names[k] for j, k in lenders},
            },
        }

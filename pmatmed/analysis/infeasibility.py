"""Why an LP has no solution, and how much wider the radii must be."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pmatmed.errors import Infeasible
from pmatmed.model.arrays import Floats, blocks
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.oracle import Limit
from pmatmed.model.tolerances import LENGTH, within
from pmatmed.model.wording import at_least, counted, figure, listed
from pmatmed.rounding.relaxation import relaxation_from
from pmatmed.rounding.solution import dilations
from pmatmed.solver.covering import Covering
from pmatmed.solver.watch import Watch

WIDE_OPEN = 1e60
"""A multiplier under which only radii of zero still bind."""


@dataclass(frozen=True)
class Diagnosis:
    unreachable: dict[int, float]
    """Each client with no facility in reach, and the radius that it needs."""
    conflict: tuple[int, ...]
    """If all have one: clients that cannot all be served, though any fewer of them could."""
    limits: tuple[Limit, ...]
    """The capacities that those clients conflict with."""
    multiplier: float | None
    """The least factor on all radii that makes the LP feasible, if any does."""

    @property
    def clients(self) -> list[int]:
        return [*self.unreachable, *self.conflict]

    def cause(self, instance: Instance, quote: Callable[[str], str] = shown) -> str:
        """The reason as a sentence, with each name written by `quote`."""
        name = [quote(client.id) for client in instance.clients]
        if self.unreachable:
            needs = [
                f"{name[j]} needs radius {at_least(need)} (has {figure(instance.radii[j], 6)})"
                for j, need in self.unreachable.items()
            ]
            return (
                f"No facility is in reach of {counted(len(needs), 'client')}: {listed(needs, 8)}."
            )
        who = listed([name[client] for client in self.conflict], 8)
        rules = listed([_limit_words(instance, limit, quote) for limit in self.limits], 6)
        subject = "cannot be served within its radius"
        if len(self.conflict) > 1:
            together = "both" if len(self.conflict) == 2 else "all"
            subject = f"cannot {together} be served within their radii"
        return f"{who} {subject}, because {rules} may open."

    def remedy(self) -> str:
        if self.multiplier is None:
            return "No multiplier on the radii helps: raise a capacity, or a radius that is 0."
        return f"Multiplying every radius by {at_least(self.multiplier)} makes the LP feasible."


class Explained(Infeasible):
    """`Infeasible`, with the reason in its message."""

    def __init__(self, instance: Instance, diagnosis: Diagnosis) -> None:
        super().__init__(f"The LP is infeasible. {diagnosis.cause(instance)} {diagnosis.remedy()}")
        self.diagnosis = diagnosis

    def __reduce__(self) -> tuple[type[Infeasible], tuple[str]]:
        return Infeasible, (str(self),)


def diagnose(instance: Instance, watch: Watch) -> Diagnosis:
    """Explain an instance whose LP is infeasible."""
    watch.tick("The LP is infeasible; looking for the reason")
    nearest = _nearest_distances(instance)
    unreachable = {
        int(j): float(nearest[j]) for j in np.flatnonzero(~within(nearest, instance.radii))
    }
    clients: list[int] = []
    limits: list[Limit] = []
    if not unreachable and (covering := Covering(instance, watch)).solve() is None:
        clients, limits = covering.conflict()
    return Diagnosis(unreachable, tuple(clients), tuple(limits), least_multiplier(instance, watch))


def least_multiplier(instance: Instance, watch: Watch) -> float | None:
    """The least factor on all radii at which the LP is feasible; None if there is no such factor.

    It is a ratio d(i,j) / r_j. Bisection narrows it, and each feasible y names such a ratio.
    """

    def needed(multiplier: float) -> float | None:
        scaled = instance.scale_radii(multiplier)
        if (y := Covering(scaled, watch).solve()) is None:
            return None
        return float(dilations(relaxation_from(scaled, y).unit_radius, instance.radii).max())

    low = float(dilations(_nearest_distances(instance), instance.radii).max())
    if np.isinf(low) or (high := needed(WIDE_OPEN)) is None:
        return None
    if (found := needed(low)) is not None:
        return found
    for attempt in range(1, 200):
        watch.tick(f"The least multiplier is between {figure(low, 4)} and {figure(high, 4)}")
        just_below = high * (1 - 10 * LENGTH)
        last_try = attempt % 3 == 0 and high < 1.02 * low
        trial = just_below if last_try or low >= just_below else np.sqrt(max(low, high / 4) * high)
        if (found := needed(trial)) is not None:
            high = found
        elif trial == just_below:
            break
        else:
            low = trial
    return high


def _nearest_distances(instance: Instance) -> Floats:
    pieces = blocks(np.arange(len(instance.clients)), len(instance.facilities))
    return np.concatenate([instance.space.nearest_facilities(rows, 1)[0][:, 0] for rows in pieces])


def _limit_words(instance: Instance, limit: Limit, quote: Callable[[str], str]) -> str:
    if limit.name == TOTAL or (not limit.name and len(limit.members) == len(instance.facilities)):
        return f"at most {counted(limit.capacity, 'facility')} in all"
    if limit.name:
        return f"at most {limit.capacity} of {quote(limit.name)}"
    members = listed(quote(instance.facilities[i].id) for i in limit.members)
    return f"at most {limit.capacity} among {members}"

"""Why an LP has no solution, and how much wider the radii must be."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pmatmed.errors import Infeasible, SolverError
from pmatmed.model.arrays import Floats, Indices, blocks
from pmatmed.model.fields import shown
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.matroids.oracle import Limit, Minimum
from pmatmed.model.tolerances import LENGTH, reaches, within
from pmatmed.model.wording import at_least, counted, figure, listed
from pmatmed.rounding.certificate import Certificate, refute
from pmatmed.rounding.solution import dilations
from pmatmed.solver.covering import Covering
from pmatmed.solver.neighbours import unit_distances
from pmatmed.solver.progress import Progress

WIDE_OPEN = 1e60
"""A multiplier under which only radii of zero still bind."""


@dataclass(frozen=True)
class Diagnosis:
    certificate: Certificate
    """Prices that no independent set can collect in full."""
    unreachable: dict[int, float]
    """Each client with no facility in reach, and the radius that it needs."""
    conflict: tuple[int, ...]
    """If none is unreachable: a minimal set of clients that cannot all be served."""
    limits: tuple[Limit, ...]
    """The capacities that those clients conflict with, less what the kept sites take."""
    radii_bind: bool
    """Whether any of these clients has a radius. If not, missing routes or the limits are why."""
    multiplier: float | None = None
    """The least factor on all radii that makes the LP feasible, if any does."""
    pending: bool = True
    """Whether `multiplier`, which takes longer to find than the cause, is still to be sought."""
    minimums: tuple[Minimum, ...] = ()
    """The minimums that take up those capacities, less what the kept sites give."""

    @property
    def clients(self) -> list[int]:
        return [*self.unreachable, *self.conflict]

    def cause(self, instance: Instance, quote: Callable[[str], str] = shown) -> str:
        """The reason as a sentence, with each name written by `quote`."""
        name = [quote(client.id) for client in instance.clients]
        if self.unreachable:
            unit = unit_words(instance, quote)
            needs = [
                f"{name[j]} needs radius {at_least(need)}{unit} "
                f"(has {figure(instance.radii[j], 6)})"
                if need < np.inf
                else f"{name[j]} has no route to any"
                for j, need in self.unreachable.items()
            ]
            return (
                f"No facility is in reach of {counted(len(needs), 'client')}: {listed(needs, 8)}."
            )
        who, count = listed([name[client] for client in self.conflict], 8), len(self.conflict)
        rules = listed([_limit_words(instance, limit, quote) for limit in self.limits], 6)
        served = {1: "cannot", 2: "cannot both"}.get(count, "cannot all") + " be served"
        if self.radii_bind:
            served += " within its radius" if count == 1 else " within their radii"
        if instance.space.missing_routes:
            served += " by the routes that there are"
        besides = " besides the kept sites" if instance.kept.any() else ""
        due = listed([f"{least:,} of {quote(group)}" for _, least, group in self.minimums], 6)
        must = f", and at least {due} must" if self.minimums else ""
        return f"{who} {served}, because {rules} may open{besides}{must}."

    def proof(self) -> str:
        """What the certificate shows, with the prices as shares of their sum."""
        found = self.certificate
        share = found.earnings[found.chosen].sum() / found.prices.sum()
        most = (
            f"at most {at_least(100 * share, 4 if share < 0.999 else 12)}%" if share else "nothing"
        )
        priced = counted(int((found.prices > 0).sum()), "client")
        return (
            f"The solver gives a weight to {priced}, 100% in all, and we check the rest. Let each "
            "facility score the weights of the clients that can reach it. To serve everyone, the "
            "open facilities must score 100% together, even if they open in part. But those that "
            f"may open together score {most}."
        )

    def remedy(self) -> str:
        if self.pending:
            return "Looking for the least multiplier on the radii that would help…"
        if np.inf in self.unreachable.values():
            return "No multiplier on the radii helps: such a client needs a route, or must go."
        cure = f"{'lower a minimum, or ' if self.minimums else ''}raise a capacity"
        if self.multiplier is None and not self.radii_bind:
            return f"No multiplier on the radii helps, as these clients have none: {cure}."
        if self.multiplier is None:
            return f"No multiplier on the radii helps: {cure}, or a radius that is 0."
        return f"Multiplying every radius by {at_least(self.multiplier)} makes the LP feasible."


class DiagnosedInfeasible(Infeasible):
    """`Infeasible`, with the reason in its message, and the remedy once that is known."""

    def __init__(self, instance: Instance, diagnosis: Diagnosis) -> None:
        remedy = "" if diagnosis.pending else f" {diagnosis.remedy()}"
        reason = f"{diagnosis.cause(instance)} {diagnosis.proof()}"
        super().__init__(f"The LP is infeasible. {reason}{remedy}")
        self.instance, self.diagnosis = instance, diagnosis

    def with_remedy(self, progress: Progress) -> "DiagnosedInfeasible":
        multiplier = least_multiplier(self.instance, progress, self.diagnosis.certificate)
        diagnosis = replace(self.diagnosis, multiplier=multiplier, pending=False)
        return DiagnosedInfeasible(self.instance, diagnosis)

    def __reduce__(self) -> tuple[type[Infeasible], tuple[str]]:
        return Infeasible, (str(self),)


def diagnose(instance: Instance, certificate: Certificate, progress: Progress) -> Diagnosis:
    """The cause of an infeasible LP, from the prices that refuted it."""
    progress.tick("The LP is infeasible; looking for the reason")
    nearest = _nearest_distances(instance)
    if (lost := np.flatnonzero(~reaches(nearest, instance.radii))).size:
        prices = np.isin(np.arange(len(nearest)), lost).astype(float)
        unreachable = {int(j): float(nearest[j]) for j in lost}
        return Diagnosis(refute(instance, prices) or certificate, unreachable, (), (), True)
    priced = np.flatnonzero(certificate.prices)
    covering = Covering(instance, progress).start_from(priced, certificate.chosen)
    if covering.solve().y is not None:
        raise SolverError("The LP is infeasible by too little to tell the reason.")
    clients, limits, minimums, prices = covering.conflict()
    proof, radii_bind = refute(instance, prices), bool(np.isfinite(instance.radii[clients]).any())
    conflict = tuple(clients), tuple(limits)
    return Diagnosis(proof or certificate, {}, *conflict, radii_bind, minimums=tuple(minimums))


def least_multiplier(
    instance: Instance, progress: Progress, refutation: Certificate | None = None
) -> float | None:
    """The least factor on all radii at which the LP is feasible; None if there is no such factor.

    The answer is one of the ratios d(i,j) / r_j, found by bisection. A feasible trial lowers the
    upper end to the largest ratio that its y uses. An infeasible one raises the lower end to the
    next ratio of a client with a price. Each trial starts from the last one's active set.
    """
    everyone, radii = np.arange(len(instance.clients)), instance.radii

    def needed(y: Floats) -> float:
        return float(dilations(unit_distances(instance.space, everyone, y), radii).max())

    low = float(dilations(_nearest_distances(instance), radii).max())
    y = None if np.isinf(low) else Covering(instance.scale_radii(WIDE_OPEN), progress).solve().y
    if y is None:
        return None
    high, trial, active_set = needed(y), low, (everyone[:0], np.flatnonzero(y))
    if refutation:
        active_set = np.flatnonzero(refutation.prices), refutation.chosen
    ratios = np.empty(0)
    while low * (1 + 2 * LENGTH) < high:
        progress.tick(f"The least multiplier is between {figure(low, 4)} and {figure(high, 4)}")
        covering = Covering(instance.scale_radii(trial), progress).start_from(*active_set)
        y, prices = covering.solve()
        if y is None:
            ratios = _ratios_above(instance, np.flatnonzero(prices), trial, high)
            low = float(ratios.min(initial=high))
        else:
            high = min(trial, needed(y))
        active_set, ratios = covering.active_set(), ratios[ratios * (1 + 2 * LENGTH) < high]
        trial = float(ratios[len(ratios) // 2]) if ratios.size else low
    return high


def _ratios_above(instance: Instance, clients: Indices, low: float, high: float) -> Floats:
    """These clients' ratios d(i,j) / r_j that are over `low` and under `high`, in rising order."""
    everything, pieces = np.arange(len(instance.facilities)), []
    for rows in blocks(clients, len(everything)):
        ratios = dilations(instance.space.block(rows, everything), instance.radii[rows, None])
        pieces.append(ratios[~within(ratios, low) & (ratios < high)])
    return np.unique(np.concatenate(pieces))


def _nearest_distances(instance: Instance) -> Floats:
    pieces = blocks(np.arange(len(instance.clients)), len(instance.facilities))
    return np.concatenate([instance.space.nearest_facilities(rows, 1)[0][:, 0] for rows in pieces])


def unit_words(instance: Instance, quote: Callable[[str], str]) -> str:
    """The unit, to append to a length. It is the user's text, so all but plain words are quoted."""
    unit = instance.length_unit
    return f" {unit if unit.isalpha() else quote(unit)}" if unit else ""


def _limit_words(instance: Instance, limit: Limit, quote: Callable[[str], str]) -> str:
    if limit.name == TOTAL or (not limit.name and len(limit.members) == (~instance.kept).sum()):
        return f"at most {counted(limit.capacity, 'facility')} in all"
    if limit.name:
        return f"at most {limit.capacity} of {quote(limit.name)}"
    members = listed(quote(instance.facilities[i].id) for i in limit.members)
    return f"at most {limit.capacity} among {members}"

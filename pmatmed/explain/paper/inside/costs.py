"""The cost bound as a chain from the LP's value to the result: what each link allows and took."""

from typing import NamedTuple

import numpy as np

from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.scene.overlays import Timeline
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.wording import figure
from pmatmed.player.contract import PointKind
from pmatmed.player.inside import CostLink, Costs, Payer
from pmatmed.rounding.paper.proof.cost import leader_charges
from pmatmed.rounding.paper.proof.structure import trimmed_lp
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.rounding.paper.settings import cut_share
from pmatmed.rounding.variants import Variant

_MOST_PAYERS = 12
_MOVING = {
    "radius": "A client's demand moves to its centre. No trip in the LP is beyond a radius, so "
    "the centre's C̄ is at most its λ. Filter takes small λ first, so that is at most the client's "
    "λ, which is at most twice the client's C̄.",
    "other": "A client's demand moves to its centre. This variant chooses centres by C̄, so the "
    "centre's is no larger than the client's.",
}
_PROXY = (
    "T overestimates on purpose. It counts a trip inside G twice. A trip that leaves G is at least "
    "γ long, and counts as 4γ. So no trip counts more than four times."
)
_PROXY_OF_TIGHT = (
    "T counts a trip inside G twice, and one that leaves G as 4γ. Our repair may cut G short of γ, "
    "so such a trip counts up to {} times."
)
_DETOUR = (
    "Each client goes by way of its centre. That is at most 2λ away, and λ ≤ 2C̄. So all these "
    "detours together add at most four times the LP's value."
)
_DETOUR_OF_TIGHT = (
    "Each client goes by way of its centre. Our repair bounds this detour together with the "
    "centre's part of T, since no client pays the most for both."
)


class Allowances(NamedTuple):
    """The factor that each link of the bound may cost."""

    moving: float
    proxy: float
    detours: float
    """This one is added, where the others multiply."""

    @staticmethod
    def of(variant: Variant) -> "Allowances":
        moving = 2 if variant.name == "radius" else 1
        proxy = 4 / cut_share(variant) if variant.name == "tight" else 4
        return Allowances(moving, proxy, variant.guarantee.cost - moving * proxy)


class _Bill(NamedTuple):
    """Who pays what at one link."""

    y: Floats
    fees: Floats
    """What each facility pays to open."""
    clients: Indices
    trips: Floats
    """What each of `clients` pays."""
    to: tuple[PointKind, Indices] | None = None
    """Where each client's trip leads, if it is drawn as a line."""
    earlier: float = 0
    """What is carried over from the last link, and not drawn."""

    @property
    def total(self) -> float:
        return self.earlier + float(self.fees.sum() + self.trips.sum())

    def payers(self) -> list[Payer]:
        """The largest payments."""
        amounts, payers = np.concatenate([self.trips, self.fees]), list[Payer]()
        for at in np.argsort(-amounts, kind="stable")[:_MOST_PAYERS].tolist():
            text = figure(amounts[at])
            if not amounts[at] > 0:
                break
            if at >= len(self.trips):
                payers.append({"at": ("facilities", at - len(self.trips)), "text": text})
                continue
            payers.append({"at": ("clients", int(self.clients[at])), "text": text})
            if self.to and amounts[at] < np.inf:
                payers[-1]["to"] = self.to[0], int(self.to[1][at])
        return payers


def costs(writer: PaperStepWriter, timeline: Timeline) -> Costs:
    run = writer.run
    text = (
        "The proof follows the cost from the LP to the result. Each outline is what it allows so "
        "far, in multiples of the LP's value. The filled part is what this instance took."
    )
    note = "Choose a link to see who pays for it."
    if not run.guarantee:
        note = f"**No guarantee holds on this instance, so a link may take more.** {note}"
    steps = [timeline.first("rounded")]
    return {"steps": steps, "links": _links(run), "text": text, "note": note}


def _links(run: PaperRun) -> list[CostLink]:
    instance, filtering, proxy = run.instance, run.filtering, run.half.proxy
    moving, slack, detours = Allowances.of(run.variant)
    tight, everyone = run.variant.name == "tight", np.arange(len(instance.clients))
    trimmed, whole, (per_leader,) = (
        trimmed_lp(run),
        run.integral.y,
        leader_charges(run, run.integral.y),
    )

    def link(name: str, change: str, allowed: float, why: str, bill: _Bill) -> CostLink:
        total = bill.total
        took = total / run.lp.value if run.lp.value else np.inf if total else 1
        return {
            "name": name,
            "change": change,
            "allowed": allowed,
            "took": took if took < np.inf else None,
            "amount": figure(total, 4),
            "why": why,
            "opening": [(i, round(float(bill.y[i]), 4)) for i in np.flatnonzero(bill.y).tolist()],
            "payers": bill.payers(),
        }

    def bill(y: Floats, clients: Indices, per_unit: Floats, demand: Floats) -> _Bill:
        y = np.maximum(y, instance.kept)
        return _Bill(y, instance.costs * y, clients, demand * np.where(demand > 0, per_unit, 0))

    def at_centres(y: Floats, per_unit: Floats) -> _Bill:
        return bill(y, filtering.centres, per_unit, filtering.demand)

    of_wholes, bound = at_centres(whole, per_leader), moving * slack
    way_back = bill(whole, everyone, filtering.hop, instance.demands)._replace(
        fees=np.zeros(len(whole)), to=("clients", filtering.centre_of), earlier=of_wholes.total
    )
    result = bill(run.rounded.opening(instance), everyone, run.rounded.distance, instance.demands)
    return [
        link(
            "The LP",
            "",
            1,
            "Each facility pays for as much as is open, and each client its demand times its C̄.",
            bill(run.lp.y, everyone, run.lp.lp_distance, instance.demands),
        ),
        link(
            "Demand moves to the centres",
            f"× {moving}",
            moving,
            _MOVING["radius" if moving > 1 else "other"],
            at_centres(run.lp.y, run.lp.lp_distance[filtering.centres]),
        ),
        link(
            "T, at the trimmed LP",
            f"× {figure(slack)}",
            bound,
            _PROXY_OF_TIGHT.format(figure(slack)) if slack > 4 else _PROXY,
            at_centres(trimmed, proxy.per_centre(trimmed)),
        ),
        link(
            "T, at the halves",
            "× 1",
            bound,
            "The halves are the cheapest corner of Q. The trimmed LP lies in Q, so T cannot rise.",
            at_centres(run.half.y, proxy.per_centre(run.half.y)),
        ),
        link(
            "H, at the wholes",
            "× 1",
            bound,
            "At the halves H is at most T, which overestimated for just this purpose. The cheapest "
            "corner of R is no dearer, and H covers every centre's real trip.",
            of_wholes,
        ),
        link(
            "With each client's detour",
            f"+ {figure(detours)}",
            bound + detours,
            _DETOUR_OF_TIGHT if tight else _DETOUR,
            way_back,
        ),
        link(
            "The result",
            "",
            bound + detours,
            "In fact each client goes straight to its nearest open facility, which is no farther.",
            result._replace(to=("facilities", run.rounded.facility)),
        ),
    ]

"""What stands under the two maps: the sites, the communities, and what was assumed. Plain text."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmatmed.geo.atlas.place_names import towns_near, whereabouts
from pmatmed.geo.georeference import degrees_of
from pmatmed.model.arrays import Flags
from pmatmed.model.instance import Instance
from pmatmed.model.matroids.document import TOTAL
from pmatmed.model.wording import counted, figure, listed
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.changes import Change
from pmatmed.tradeoffs.named_plans import Choices
from pmatmed.tradeoffs.plans import has_radii, inhabited
from pmatmed.tradeoffs.wording.quantities import Amounts

_DISTANCES = {
    "euclidean": "are straight lines",
    "haversine": "are as the crow flies, not by road",
    "manhattan": "run along a grid",
    "matrix": "come from the given table",
}


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""


def sites_table(amounts: Amounts, old: Solution, new: Solution, most: int) -> Table:
    """The sites of `new`, the busiest first."""
    instance, people = amounts.instance, inhabited(amounts.instance) & ~new.stranded
    load = np.bincount(new.facility[people], instance.demands[people], len(instance.facilities))
    sites = sorted(new.open.tolist(), key=lambda site: -load[site])
    points, rows = [instance.facilities[i] for i in sites[:most]], []
    places = zip(points, whereabouts(instance, points), strict=True)
    names = [f"{near} ({point.id})" if near else point.id for point, near in places]
    for site, name in zip(sites, names, strict=False):
        served = people & (new.facility == site)
        status = (
            "always" if instance.kept[site] else "also in A" if site in old.open else "only in B"
        )
        longest = amounts.length(new.distance[served].max()) if served.any() else "–"
        rows.append([name, figure(load[site], 4), longest, status])
    rest = f"And {counted(len(sites) - most, 'smaller site')}; the CSV has all." * (
        len(sites) > most
    )
    return Table(
        "The sites of plan B", ["Site", _heads(amounts), "Longest trip", "Open"], rows, rest
    )


def communities_table(amounts: Amounts, old: Solution, new: Solution, most: int) -> Table:
    """Those whose average trip changes most, from the greatest gain to the greatest loss."""
    instance, change = amounts.instance, Change(amounts.instance, old, new)
    kind, labels = _communities(instance, new)
    people = inhabited(instance)
    names, number = np.unique(labels[people], return_inverse=True)
    weight = instance.demands[people] if instance.demands.any() else np.ones(len(number))
    # A route gained or lost outweighs any change of length.
    before, after = (np.minimum(s.distance[people], 1e100) for s in (old, new))
    shift = np.bincount(number, weight * (after - before)) / np.bincount(number, weight)
    order = np.argsort(shift, kind="stable")
    if len(order) > most:
        gains, losses = order[shift[order] < 0], order[shift[order] > 0][::-1]
        turns = np.concatenate([np.arange(len(gains)), np.arange(len(losses))])
        picked = np.concatenate([gains, losses])[np.argsort(turns, kind="stable")[:most]]
        order = order[np.isin(order, picked)]

    def row(name: str, inside: Flags) -> list[str]:
        trips = (amounts.length(amounts.mean_trip(s, inside)) for s in (old, new))
        counts = (inside, inside & change.gainers, inside & change.losers)
        total, gain, lose = (figure(instance.demands[who].sum(), 4) for who in counts)
        return [name, total, " → ".join(trips), gain, lose]

    rows = [row(str(names[k]), people & (labels == names[k])) for k in order]
    note = f"Of {len(names):,} rows, those that gain and lose most." * (len(rows) < len(names))
    if not (change.gainers | change.losers)[people].any():
        rows, note = [], "Nobody's trip changes."
    header = [kind, _heads(amounts), "Average trip, A → B", "Who gain", "Who lose"]
    return Table("Who gains and who loses", header, rows, note)


def _communities(instance: Instance, new: Solution) -> tuple[str, NDArray[np.str_]]:
    """The clients' own; with none, their nearest towns, or else the sites that serve them."""
    if any(client.community for client in instance.clients):
        return "Community", np.array([c.community or "(none)" for c in instance.clients])
    spots = degrees_of(instance, instance.clients)
    if not np.isnan(spots).any() and len(set(towns := towns_near(spots))) > 1:
        return "Around", np.array([town or "(no town)" for town in towns])
    sites = np.array([facility.id for facility in instance.facilities])
    return "Served in B by", np.where(new.stranded, "(no route)", sites[new.facility])


def _heads(amounts: Amounts) -> str:
    return "People" if amounts.counts_people else "Demand"


def assumptions(choices: Choices) -> list[str]:
    instance, amounts = choices.instance, choices.amounts
    people = inhabited(instance)
    empty = f", {int((~people).sum()):,} of them empty" * (not people.all())
    said = [
        f"{counted(len(people), 'place')}{empty}, with a demand of "
        f"{figure(instance.demands.sum(), 6)} in all{', read as people' * amounts.counts_people}.",
        f"Of {counted(len(instance.facilities), 'possible site')}, {_limits(instance)}.",
        "Everyone goes to the nearest open site, and no site is ever full.",
        f"Trips {_DISTANCES[instance.metric]}{', which names no unit' * (not amounts.unit)}."
        if instance.metric == "matrix"
        else f"Trips {_DISTANCES[instance.metric]}.",
        "The cost adds each open site's own to every trip times its demand."
        if instance.costs.any()
        else "Opening a site costs nothing.",
    ]
    if instance.kept.any():
        said.append(f"Kept open in every plan: {counted(int(instance.kept.sum()), 'site')}.")
    if has_radii(instance):
        limit = amounts.length(amounts.radius) if amounts.radius else "each place's own"
        freed = np.isinf(instance.radii[~people]).all() and not people.all()
        said.append(f"The limit on trips is {limit}{'; empty places have none' * bool(freed)}.")
    if missing := instance.space.missing_routes:
        said.append(f"There is no route for {counted(missing, 'pair')} of a place and a site.")
    return [*said, proof_sentence(choices)]


def proof_sentence(choices: Choices) -> str:
    count, proven = len(choices.steps), sum(choices.frontier.proven)
    if choices.complete and count == 1:
        return "It is proven that no allowed plan is cheaper or fairer."
    if choices.complete:
        return f"It is proven that any allowed plan is matched or beaten by one of these {count}."
    return (
        f"The search is not complete: of {counted(count, 'plan')} found, {proven or 'none'} "
        f"{'is' if proven <= 1 else 'are'} proven best. Hollow dots may yet be beaten."
    )


def _limits(instance: Instance) -> str:
    groups = [
        f"{limit.capacity} of “{limit.name}”"
        for limit in instance.oracle.limits
        if limit.name and limit.name != TOTAL
    ]
    words = f"at most {instance.oracle.full_rank:,} may open"
    if groups:
        return f"{words}, with no more than {listed(groups)}"
    return words if instance.matroid["type"] == "uniform" else f"{words}, in some combinations only"

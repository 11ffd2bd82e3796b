"""The tables under the two maps, of sites and of communities. Plain text."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmatmed.geo.atlas.place_names import towns_near, whereabouts
from pmatmed.geo.georeference import degrees_of
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.instance import Instance
from pmatmed.model.wording import counted, figure, percent
from pmatmed.rounding.solution import Solution
from pmatmed.tradeoffs.changes import Change
from pmatmed.tradeoffs.plans import inhabited
from pmatmed.tradeoffs.questions.closures import trips_without
from pmatmed.tradeoffs.wording.quantities import Amounts


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""


def sites_table(amounts: Amounts, old: Solution, new: Solution, most: int) -> TextTable:
    """List the sites of `new`, the busiest first, with what the loss of each would cost."""
    instance, people = amounts.instance, inhabited(amounts.instance) & ~new.stranded
    sites = busiest_first(instance, new)
    points, rows = [instance.facilities[i] for i in sites[:most]], []
    places = zip(points, whereabouts(instance, points), strict=True)
    names = [f"{near} ({point.id})" if near else point.id for point, near in places]
    losses = trips_without(instance, new, sites[:most])
    for site, name, trips in zip(sites, names, losses, strict=False):
        served = people & (new.facility == site)
        shared = "also in A" if site in old.open else "only in B"
        status = "always" if instance.kept[site] else shared
        longest = amounts.length(new.distance[served].max()) if served.any() else "–"
        load = figure(instance.demands[served].sum(), 4)
        rows.append([name, load, _loss(amounts, new, trips), longest, status])
    rest = len(sites) - most
    note = f"And {counted(rest, 'smaller site')}; the CSV has all." if rest > 0 else ""
    header = ["Site", _demand_heading(amounts), "If it closes", "Longest trip", "Open"]
    return TextTable("The sites of plan B", header, rows, note)


def busiest_first(instance: Instance, plan: Solution) -> list[int]:
    people = inhabited(instance) & ~plan.stranded
    load = np.bincount(plan.facility[people], instance.demands[people], len(instance.facilities))
    return sorted(plan.open.tolist(), key=lambda site: -load[site])


def _loss(amounts: Amounts, plan: Solution, trips: Floats) -> str:
    """How much the average trip grows if the trips become `trips`."""
    before, after = amounts.mean_trip(plan), amounts.mean_trip(replace(plan, distance=trips))
    if math.isinf(after):
        return "some have no route"
    return (
        f"+{percent(after / before - 1)} travel" if before else f"+{amounts.length(after)} a trip"
    )


def communities_table(amounts: Amounts, old: Solution, new: Solution, most: int) -> TextTable:
    """List the communities whose average trip changes most, from greatest gain to loss."""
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
    is_cut = len(rows) < len(names)
    note = f"Of {len(names):,} rows, those that gain and lose most." if is_cut else ""
    if not (change.gainers | change.losers)[people].any():
        rows, note = [], "Nobody's trip changes."
    header = [kind, _demand_heading(amounts), "Average trip, A → B", "Who gain", "Who lose"]
    return TextTable("Who gains and who loses", header, rows, note)


def _communities(instance: Instance, new: Solution) -> tuple[str, NDArray[np.str_]]:
    """Return a heading, and each client's community, or else nearest town, or else site."""
    if any(client.community for client in instance.clients):
        return "Community", np.array([c.community or "(none)" for c in instance.clients])
    spots = degrees_of(instance, instance.clients)
    if not np.isnan(spots).any() and len(set(towns := towns_near(spots))) > 1:
        return "Around", np.array([town or "(no town)" for town in towns])
    sites = np.array([facility.id for facility in instance.facilities])
    return "Served in B by", np.where(new.stranded, "(no route)", sites[new.facility])


def _demand_heading(amounts: Amounts) -> str:
    return "People" if amounts.counts_people else "Demand"

"""What each stage says about each point: the rows of a hover, and of a followed client."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pmatmed.geo.atlas.place_names import whereabouts
from pmatmed.model.arrays import Floats, Indices
from pmatmed.model.instance import Instance
from pmatmed.model.metrics import TableSpace
from pmatmed.model.shown_costs import part_text
from pmatmed.model.wording import amount, counted, figure, length, promised
from pmatmed.rounding.record import Run


class Fact(NamedTuple):
    """One row of a hover, for all clients or for all facilities."""

    label: str
    known_from: str
    """The kind of step at which the row first appears, or "" if it is always shown."""
    values: list[str]
    """Plain text for each point; empty where it says nothing."""
    about: Indices | None = None
    """If each centre has a step of that kind: for each point, the position of its centre."""


def client_facts(instance: Instance, run: Run | None, own: Iterable[Fact] = ()) -> Iterator[Fact]:
    """`own` are the rounding's rows, which go between those of the LP and those of the result."""
    radii = lengths(instance, instance.radii, 4)
    yield Fact("where", "", whereabouts(instance, instance.clients))
    yield Fact("demand (a)", "", figures(instance.demands, 6))
    yield Fact("radius (r)", "", [radius.replace("∞", "no limit") for radius in radii])
    yield Fact("community", "", [client.community or "" for client in instance.clients])
    yield from _missing_routes(instance, "facility", axis=1)
    if run is None:
        return
    yield Fact("LP distance (C̄)", "lp-serve", lengths(instance, run.lp.lp_distance))
    yield Fact("bid (u)", "lp-bids", _bids(run, run.lp.certificate.prices))
    yield from own
    facility, limited = [point.id for point in instance.facilities], instance.radii < np.inf
    for name, solution in run.solutions.items():
        distances = lengths(instance, solution.distance)
        trips = zip(solution.facility, distances, figures(solution.dilation), limited, strict=True)
        words = [
            "no route to any open facility"
            if d == "∞"
            else f"to {facility[i]}, {d} away" + (f" = {x}·r" if has_radius else "")
            for i, d, x, has_radius in trips
        ]
        yield Fact(f"{name} trip", name, words)
        if name == "rounded" and run.guarantee:
            factor = run.guarantee.radius
            bounds = zip(distances, lengths(instance, factor * instance.radii), strict=True)
            words = [f"{d} ≤ {promised(factor)}·r = {b}" if b != "∞" else "" for d, b in bounds]
            yield Fact("against the bound", name, words)


def facility_facts(instance: Instance, run: Run | None, own: Iterable[Fact] = ()) -> Iterator[Fact]:
    yield Fact("where", "", whereabouts(instance, instance.facilities))
    yield Fact("opening cost (f)", "", figures(instance.costs, 6))
    yield Fact("kept", "", ["open in every solution" if kept else "" for kept in instance.kept])
    yield from _missing_routes(instance, "client", axis=0)
    if run is None:
        return

    yield Fact("open in the LP (y)", "lp-open", _amounts(run.lp.y))
    yield Fact("offered by the bids", "lp-bids", _bids(run, run.lp.certificate.earnings))
    yield from own


def _bids(run: Run, amounts: Floats) -> list[str]:
    if run.instance.power == 1:
        return figures(amounts, 4)
    shares = (part_text(run.instance, amount, run.lp.value) for amount in amounts.tolist())
    return [f"{share} of the LP's value" for share in shares]


def _missing_routes(instance: Instance, other: str, axis: int) -> Iterator[Fact]:
    if isinstance(instance.space, TableSpace) and instance.space.missing_routes:
        table = instance.space.distances
        everyone = counted(table.shape[axis], other)
        counts = np.isinf(table).sum(axis=axis).tolist()
        label = "no route to" if axis else "no route from"
        yield Fact(label, "", [f"{count:,} of {everyone}" if count else "" for count in counts])


def used(instance: Instance, y: Floats) -> list[str]:
    """How far `y` opens each facility, in words. A kept site is open whatever `y` says."""
    spare = (instance.kept & (y < 1)).tolist()
    amounts = zip(_amounts(y), spare, strict=True)
    return [f"1, kept; the rounding uses {a}" if kept else a for a, kept in amounts]


def figures(values: Floats, digits: int = 3) -> list[str]:
    return [figure(value, digits) for value in values.tolist()]


def lengths(instance: Instance, values: Floats, digits: int = 3) -> list[str]:
    unit = instance.length_unit
    return [length(value, unit, digits) for value in values.tolist()]


def _amounts(values: Floats) -> list[str]:
    return [amount(value) if value else "0" for value in values.tolist()]

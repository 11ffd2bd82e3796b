"""What each stage says about each point: the rows of a hover, and of a followed client."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.model.metrics import TableSpace
from pmatmed.model.wording import amount, counted, figure
from pmatmed.rounding.balls import guardians
from pmatmed.rounding.record import Run


class Fact(NamedTuple):
    label: str
    known_from: str
    """The kind of step from which on it is shown."""
    values: list[str]
    """Plain text for each point; empty where it says nothing."""


def client_facts(instance: Instance, run: Run | None) -> Iterator[Fact]:
    yield Fact("demand (a)", "", _figures(instance.demands, 6))
    yield Fact("radius (r)", "", [r.replace("∞", "no limit") for r in _figures(instance.radii, 4)])
    yield Fact("community", "", [client.community or "" for client in instance.clients])
    yield from _missing_routes(instance, "facility", axis=1)
    if run is None:
        return
    filtering, half, centres = run.filtering, run.half, run.filtering.centres
    client = [point.id for point in instance.clients]
    facility = [point.id for point in instance.facilities]
    own, centre_of = filtering.cluster_of, filtering.centre_of

    def by_centre(values: Iterable[str]) -> list[str]:
        listed = [*values]
        return [listed[position] for position in own]

    yield Fact("LP distance (C̄)", "lp-serve", _figures(run.lp.lp_distance))
    yield Fact("bid (u)", "lp-bids", _figures(run.lp.certificate.prices, 4))
    yield Fact("cover radius (λ)", "filter-radii", _figures(filtering.cover_radius))
    hops = enumerate(zip(centre_of, _figures(filtering.hop), strict=True))
    yield Fact(
        "centre (j)",
        "filter-pick",
        ["itself" if j == k else f"{client[j]}, {d} away" for k, (j, d) in hops],
    )
    classes = (
        f"{'self-sufficient' if sets.self_sufficient else 'may borrow'}; "
        f"γ = {figure(sets.foreign_distance)}, ρ = {figure(sets.unit_radius)}"
        for sets in run.balls
    )
    yield Fact("its centre", "balls-unit", by_centre(classes))
    pairs = zip(half.primary, half.secondary, strict=True)
    uses = (facility[i] if i == k else f"½ {facility[i]}, ½ {facility[k]}" for i, k in pairs)
    yield Fact("its centre uses", "half-vertex", by_centre(uses))
    served = run.integral.served_by
    route = _figures(filtering.hop + instance.space.pairs(centres, served)[own])
    ways = [
        f"{client[j]} → " * (j != k)
        + f"{facility[served[own[k]]]}, "
        + (f"{route[k]} in all" if route[k] != "∞" else "but it has no route")
        for k, j in enumerate(centre_of.tolist())
    ]
    yield Fact("the proof's route", "integral-pairs", ways)
    for name, solution in run.solutions.items():
        trips = zip(
            solution.facility,
            _figures(solution.distance),
            _figures(solution.dilation),
            instance.radii,
            strict=True,
        )
        words = [
            "no route to any open facility"
            if d == "∞"
            else f"{facility[i]}, {d} away" + f" = {x}·r" * bool(r < np.inf)
            for i, d, x, r in trips
        ]
        yield Fact(f"{name} trip", name, words)
        if name == "rounded" and run.guarantee:
            factor = run.guarantee.radius
            bounds = zip(
                _figures(solution.distance), _figures(factor * instance.radii), strict=True
            )
            words = [f"{d} ≤ {figure(factor)}·r = {b}" * (b != "∞") for d, b in bounds]
            yield Fact("against the bound", name, words)


def facility_facts(instance: Instance, run: Run | None) -> Iterator[Fact]:
    yield Fact("opening cost (f)", "", _figures(instance.costs, 6))
    yield Fact("kept", "", ["open in every solution" * kept for kept in instance.kept.tolist()])
    yield from _missing_routes(instance, "client", axis=0)
    if run is None:
        return

    def used(y: Floats) -> list[str]:
        spare = (instance.kept & (y < 1)).tolist()
        return [
            f"1, kept; the rounding uses {a}" if s else a
            for a, s in zip(_amounts(y), spare, strict=True)
        ]

    yield Fact("open in the LP (y)", "lp-open", _amounts(run.lp.y))
    yield Fact("offered by the bids", "lp-bids", _figures(run.lp.certificate.earnings, 4))
    owners = guardians(run.balls, len(instance.facilities))
    yield Fact(
        "in the G of", "half-vertex", [instance.clients[j].id if j >= 0 else "" for j in owners]
    )
    yield Fact("half-integral (ŷ)", "half-vertex", used(run.half.y))
    yield Fact("in the end (ỹ)", "integral-done", used(run.integral.y))


def _missing_routes(instance: Instance, other: str, axis: int) -> Iterator[Fact]:
    if isinstance(instance.space, TableSpace) and instance.space.missing_routes:
        table = instance.space.distances
        everyone = counted(table.shape[axis], other)
        counts = np.isinf(table).sum(axis=axis).tolist()
        label = "no route to" if axis else "no route from"
        yield Fact(label, "", [f"{count:,} of {everyone}" * bool(count) for count in counts])


def _figures(values: Floats, digits: int = 3) -> list[str]:
    return [figure(value, digits) for value in values.tolist()]


def _amounts(values: Floats) -> list[str]:
    return [amount(value) if value else "0" for value in values.tolist()]

"""Drafts of exercises: villages round a hub on a street grid, so every distance is whole.

Each village reaches its own site and the hub, and there is one site too few to go round, so the LP
opens a little of the hub. A village is strictly in C_b only if another centre's facility is nearer
than the hub. Those facilities are the decoys: too costly for the LP, and placed for that purpose.
"""

from collections.abc import Sequence
from random import Random
from typing import Any, NamedTuple

from pmatmed.model.instance import FORMAT, Instance

Spot = tuple[int, int]

CLIENTS = ("Ash", "Elm", "Fir", "Oak", "Teak", "Yew")
FACILITIES = ("Barn", "Dock", "Gate", "Hall", "Inn", "Kiln", "Mill", "Pier")
"""No two names share an initial, so a student can write just that."""

_HUB = (0, 0)
_ARMS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_TRIES = 60


class TownPattern(NamedTuple):
    villages: int
    sharing: int
    """How many of the villages share the hub. Each of the rest has a whole site to itself."""
    matroid: str
    hub_share: float
    """How far the LP is meant to open the hub."""


ONE_LIMIT = TownPattern(4, 4, "uniform", 1 / 3)
TWO_GROUPS = TownPattern(4, 4, "partition", 1 / 4)
THREE_VILLAGES = TownPattern(3, 3, "partition", 1 / 3)
NESTED = TownPattern(4, 4, "laminar", 1 / 3)
ONE_APART = TownPattern(4, 3, "laminar", 1 / 3)


class Town(NamedTuple):
    pattern: TownPattern
    clients: list[Spot]
    """The villages, then their neighbours."""
    radii: list[int]
    sites: list[Spot]
    """Each village's own, then the hub, then the rest."""


def draw_town(rng: Random, pattern: TownPattern, twins: bool) -> Town:
    """With `twins`, the first two villages are each other's nearest, and neither has the hub."""
    while True:
        villages, own = _villages(rng, pattern)
        fits = len(villages) == pattern.villages and (not twins or _are_twins(villages))
        if fits and (town := _complete_town(rng, pattern, villages, own)):
            return town


def instance_from(rng: Random, town: Town, costly: int, lopsided: bool) -> Instance:
    """Give `town` costs and demands.

    The first `costly` sites cost so much that their villages borrow. If demand is `lopsided`, the
    village nearest the hub has so little that it may get only half of the hub.
    """
    pattern, sites = town.pattern, town.sites
    costs = [
        10 * (rng.randint(20, 45) if home < costly else rng.randint(1, 6))
        for home in range(pattern.villages)
    ]
    # Much cheaper, and the LP would open the whole hub in place of the villages' sites.
    together = sum(costs)
    costs.append(together + 10 * rng.randint(-2, 2))
    costs += [together + 10 * rng.randint(5, 15) for _ in sites[len(costs) :]]
    central = min(range(pattern.villages), key=lambda home: _blocks(town.clients[home], _HUB))
    demands = [rng.randint(1, 3) for _ in town.clients]
    if lopsided:
        demands = [2 if home == central else rng.randint(4, 5) for home in range(pattern.villages)]
        demands += [1] * (len(town.clients) - pattern.villages)
    left, bottom = (min(spot[axis] for spot in town.clients + sites) for axis in (0, 1))
    names = _in_reading_order(sites, FACILITIES)
    matroid, groups = _matroid(pattern, names)
    clients = [
        {"id": name, "x": x - left, "y": y - bottom, "radius": radius, "demand": demand}
        for name, (x, y), radius, demand in zip(
            _in_reading_order(town.clients, CLIENTS), town.clients, town.radii, demands, strict=True
        )
    ]
    facilities = [
        {"id": name, "x": x - left, "y": y - bottom, "cost": cost, "group": groups.get(name)}
        for name, (x, y), cost in zip(names, sites, costs, strict=True)
    ]
    return Instance.from_dict(
        {"format": FORMAT, "version": 1, "metric": "manhattan", "matroid": matroid}
        | {"clients": sorted(clients, key=_name), "facilities": sorted(facilities, key=_name)}
    )


def _name(point: dict[str, Any]) -> str:
    return str(point["id"])


def _blocks(one: Spot, other: Spot) -> int:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def _village(rng: Random, arm: Spot) -> Spot:
    aside = rng.randint(-5, 5)
    out = rng.randint(13, 22) - abs(aside)
    return arm[0] * out - arm[1] * aside, arm[1] * out + arm[0] * aside


def _step(rng: Random, start: Spot, length: int) -> Spot:
    across = rng.randint(-length, length)
    return start[0] + across, start[1] + rng.choice((-1, 1)) * (length - abs(across))


def _average_trip(pattern: TownPattern, spot: Spot, own: list[Spot], home: int) -> float:
    """The LP distance C̄ that the draft aims for."""
    share = pattern.hub_share if home < pattern.sharing else 0
    return round((1 - share) * _blocks(spot, own[home]) + share * _blocks(spot, _HUB), 6)


def _villages(rng: Random, pattern: TownPattern) -> tuple[list[Spot], list[Spot]]:
    """Place as many villages and sites as fit over 4C̄ apart, so that Filter keeps them apart."""
    villages: list[Spot] = []
    own: list[Spot] = []
    trips: list[float] = []
    for home, arm in enumerate(rng.sample(_ARMS, pattern.villages)):
        for _ in range(_TRIES):
            spot = _village(rng, arm)
            site = _step(rng, spot, rng.randint(2, 4))
            trip = _average_trip(pattern, spot, [*own, site], home)
            earlier = zip(villages, trips, strict=True)
            if all(t != trip and _blocks(v, spot) > 4 * max(t, trip) for v, t in earlier):
                villages, own, trips = [*villages, spot], [*own, site], [*trips, trip]
                break
        else:
            break
    return villages, own


def _are_twins(villages: list[Spot]) -> bool:
    one, two, *rest = villages
    has_hub = min(villages, key=lambda village: _blocks(village, _HUB))
    return has_hub in rest and all(
        _blocks(one, two) < min(_blocks(one, other), _blocks(two, other)) for other in rest
    )


def _complete_town(
    rng: Random, pattern: TownPattern, villages: list[Spot], own: list[Spot]
) -> Town | None:
    """Add the decoys, spare sites and neighbours, each where it is clear of the other points."""
    sites, clients = [*own, _HUB], [*villages]

    def owner(spot: Spot) -> Spot | None:
        (first, nearest), (second, _), *_ = sorted((_blocks(spot, v), v) for v in villages)
        return nearest if first < second else None

    def clear(spot: Spot) -> bool:
        return all(_blocks(spot, other) >= 3 for other in sites + clients)

    def is_decoy(spot: Spot, village: Spot) -> bool:
        return _blocks(spot, village) < _blocks(village, _HUB) and owner(spot) != village

    if owner(_HUB) is None:
        return None
    for village in villages[: pattern.sharing]:
        if owner(_HUB) != village and not any(is_decoy(site, village) for site in sites):
            spots = (_step(rng, _HUB, rng.randint(3, 12)) for _ in range(_TRIES))
            decoy = next((s for s in spots if is_decoy(s, village) and owner(s) and clear(s)), None)
            if decoy is None:
                return None
            sites.append(decoy)
    while len(sites) < len(FACILITIES):
        if clear(spot := _step(rng, rng.choice(villages), rng.randint(4, 9))) and owner(spot):
            sites.append(spot)

    homes = [*range(len(villages))]
    while len(clients) < len(CLIENTS):
        home = rng.randrange(len(villages))
        spot = _step(rng, villages[home], rng.randint(3, 9))
        if clear(spot) and _blocks(spot, _HUB) <= _blocks(villages[home], _HUB) + 2:
            clients.append(spot)
            homes.append(home)
    trips = [_average_trip(pattern, c, own, home) for c, home in zip(clients, homes, strict=True)]
    if len({*trips}) < len(trips):
        return None
    # A neighbour that came before its village in Filter would be a centre, and cover the others.
    if any(trip < trips[home] for trip, home in zip(trips, homes, strict=True)):
        return None
    radii = [
        max(_blocks(spot, own[home]), _blocks(spot, _HUB) if home < pattern.sharing else 0)
        + rng.randint(0, 2)
        for spot, home in zip(clients, homes, strict=True)
    ]
    return Town(pattern, clients, radii, sites)


def _in_reading_order(spots: list[Spot], names: Sequence[str]) -> list[str]:
    """A name for each spot, so that the alphabet runs down the map and hints at no role."""
    ordered = sorted(spots, key=lambda spot: (-spot[1], spot[0]))
    return [names[ordered.index(spot)] for spot in spots]


def _matroid(pattern: TownPattern, names: list[str]) -> tuple[dict[str, Any], dict[str, str]]:
    """A matroid that allows one site too few for the hub's villages, and each site's group."""
    own, others = names[: pattern.villages], names[pattern.villages :]
    if pattern.matroid == "uniform":
        return {"type": "uniform", "rank": len(own) - 1}, {}
    if pattern.matroid == "partition":
        groups = dict.fromkeys(own, "public") | dict.fromkeys(others, "private")
        return {"type": "partition", "capacities": {"public": len(own) - 1, "private": 1}}, groups
    leased = {"name": "leased", "members": sorted(own[:3]), "capacity": 2}
    if pattern.sharing == len(own):
        return {"type": "laminar", "sets": [leased], "total": 3}, {}
    public = {"name": "public", "members": sorted(own + others[1:2]), "capacity": 3}
    return {"type": "laminar", "sets": [public, leased], "total": 4}, {}

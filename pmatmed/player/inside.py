"""The part of a scene that is shown in place of the map. The rules are those of contract.py."""

from typing import Literal, TypedDict

InsideView = Literal["families", "walk", "corner", "charges", "hops"]


class Box(TypedDict):
    """A set with a bound on its load. It holds `count` rows or ports, from `first` on."""

    name: str
    symbol: str
    relation: Literal["≤", "=", "≥"]
    bound: float
    first: int
    count: int
    depth: int
    """How many boxes it lies in."""
    unseen: float
    """The load of its facilities that have no row."""
    colour: tuple[str, str]
    style: Literal["solid", "dashed", "dotted"]


class Owner(TypedDict):
    """The centre of `count` rows, from `first` on."""

    name: str
    first: int
    count: int


class Families(TypedDict):
    """A row for each facility, the centres' sets round the rows, and the limits round ports."""

    facilities: list[int]
    start: list[float]
    """How far each row is open."""
    owners: list[Owner]
    sets: list[Box]
    ports: list[int]
    """The rows that are in some limit, in an order that keeps each limit together."""
    limits: list[Box]
    text: str
    note: str


class PushEnd(TypedDict):
    distance: float
    value: float
    label: str
    text: str


class Push(TypedDict):
    start: list[float]
    signs: list[int]
    """For each row: 1 if it opens further downhill, -1 if it closes, or 0."""
    links: list[tuple[Literal["centres", "matroid"], int, int]]
    """Two rows that meet in a tight set of that family."""
    value: float
    level: bool
    text: str
    downhill: PushEnd
    uphill: PushEnd


class Walk(TypedDict):
    pushes: list[Push]
    end: list[float]
    text: str
    """About the end, or why there is no walk."""
    possible: bool
    note: str


class Point(TypedDict):
    name: str
    opening: list[float]
    value: str


class Corners(TypedDict):
    facilities: list[int]
    points: list[Point]
    """The start, the walk's corner if there is one, and the cheapest."""
    text: str
    note: str


class Charge(TypedDict):
    facility: int
    sets: str
    """The inner sets of its centre that hold it."""
    terms: list[list[tuple[str, str]]]
    """For each column, its entries: the working, and the amount."""
    total: str
    share: float
    """The total against the largest, from -1 to 1."""
    opening: float


class ChargeGroup(TypedDict):
    name: str
    charges: list[Charge]


class Charges(TypedDict):
    columns: list[tuple[str, str]]
    """A term's name and formula."""
    groups: list[ChargeGroup]
    text: str
    outcome: str
    """What the charges lead to. It is withheld while a question is open."""
    note: str


class Region(TypedDict):
    name: str
    cost: str
    stage: str
    steps: list[int]
    """Those that offer a look inside."""
    families: Families
    walk: Walk
    corners: Corners
    charges: Charges


class Allowance(TypedDict):
    """What the proof allows one hop, in radii."""

    name: str
    parts: list[float]
    why: str
    since: int


class Way(TypedDict):
    """A centre's hops. Lengths are in the instance's unit, and None for no route."""

    centre: int
    hops: list[tuple[str, float | None]]
    """Where each goes, and its length."""
    allowances: int
    """A place in `Hops.allowances`."""


class Hops(TypedDict):
    steps: list[int]
    guarantee: float
    allowances: list[list[Allowance]]
    ways: list[Way]
    clients: list[int]
    """Those with a radius, from the longest way for its radius to the shortest."""
    way: list[int]
    """For each of those, a place in `ways`. So too `first` and `trip` follow `clients`."""
    first: list[float | None]
    trip: list[float | None]
    tripSince: int
    text: str
    note: str


class Inside(TypedDict):
    regions: list[Region]
    hops: Hops

"""The schema of the inside views, which replace the map. It follows the rules of contract.py."""

from typing import Literal, NotRequired, TypedDict

InsideView = Literal["families", "walk", "corner", "charges", "chain", "hops", "costs", "recap"]


class Box(TypedDict):
    """A set with a bound on its load. It spans `count` rows (or ports), starting at `first`."""

    name: str
    symbol: str
    relation: Literal["≤", "=", "≥"]
    bound: float
    first: int
    count: int
    depth: int
    """How many other boxes contain this one."""
    unseen: float
    """The load of those facilities in the set that the diagram leaves out."""
    colour: tuple[str, str]
    style: Literal["solid", "dashed", "dotted"]


class Owner(TypedDict):
    """The centre whose sets hold `count` rows, starting at `first`."""

    name: str
    first: int
    count: int


class Families(TypedDict):
    """A diagram with a row for each facility. `sets` enclose rows, and `limits` enclose ports."""

    facilities: list[int]
    start: list[float]
    """The opening of each row's facility at the starting point."""
    owners: list[Owner]
    sets: list[Box]
    ports: list[int]
    """The rows that belong to some limit, reordered so that each limit's rows are consecutive."""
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
    """Each link is a family and two rows that lie in one of its tight sets."""
    value: float
    level: bool
    text: str
    downhill: PushEnd
    uphill: PushEnd


class Walk(TypedDict):
    pushes: list[Push]
    end: list[float]
    text: str
    """Describes the corner at which the walk ends, or says why there is no walk."""
    possible: bool
    note: str


class ComparedPoint(TypedDict):
    name: str
    opening: list[float]
    value: str


class Corners(TypedDict):
    facilities: list[int]
    points: list[ComparedPoint]
    """The start, the walk's corner if there is one, and the cheapest."""
    text: str
    note: str


class Charge(TypedDict):
    facility: int
    sets: str
    """The names of the centre's inner sets that contain the facility."""
    terms: list[list[tuple[str, str]]]
    """For each column, a list of terms, each as its calculation and its value."""
    total: str
    share: float
    """The total divided by the largest total in size, so from -1 to 1."""
    opening: float


class ChargeGroup(TypedDict):
    name: str
    charges: list[Charge]


class Charges(TypedDict):
    columns: list[tuple[str, str]]
    """The name and the formula of each column."""
    groups: list[ChargeGroup]
    text: str
    outcome: str
    """What the charges lead to. It is withheld while a question is open."""
    note: str


class Region(TypedDict):
    name: str
    cost: str
    grain: float
    """Every bound is a multiple of this."""
    stage: str
    steps: list[int]
    """The steps at which the panel offers this region's views."""
    families: Families
    walk: Walk
    corners: Corners
    charges: Charges


class Allowance(TypedDict):
    """The length that the proof allows for one hop, as a sum of multiples of the radius."""

    name: str
    parts: list[float]
    why: str
    since: int


class Way(TypedDict):
    """A centre's hops. Lengths are in the instance's unit, and None for no route."""

    centre: int
    hops: list[tuple[str, float | None]]
    """Each hop's destination and length."""
    allowances: int
    """An index into `Hops.allowances`."""


class Hops(TypedDict):
    steps: list[int]
    guarantee: float
    allowances: list[list[Allowance]]
    ways: list[Way]
    clients: list[int]
    """The clients that have a radius, by decreasing ratio of path length to radius."""
    way: list[int]
    """For each of `clients`, an index into `ways`. `first` and `trip` are in the same order."""
    first: list[float | None]
    trip: list[float | None]
    tripSince: int
    text: str
    note: str


class Payer(TypedDict):
    """A `Sign` of contract.py: a point, or a line from it to `to`, with what is paid there."""

    at: tuple[Literal["clients", "facilities"], int]
    text: str
    to: NotRequired[tuple[Literal["clients", "facilities"], int]]


class CostLink(TypedDict):
    """One link of the cost bound. `allowed` and `took` are multiples of the LP's value."""

    name: str
    change: str
    """What the link does to the bound, such as "× 2"."""
    allowed: float
    took: float | None
    """None if that is infinite."""
    amount: str
    why: str
    opening: list[tuple[int, float]]
    """The facilities that are open at this link, and how far."""
    payers: list[Payer]


class Costs(TypedDict):
    steps: list[int]
    links: list[CostLink]
    text: str
    note: str


class RecapFrame(TypedDict):
    """A small picture of one stage: a step, with these overlays."""

    step: int
    layers: list[str]
    title: str
    text: str


class Inside(TypedDict):
    regions: list[Region]
    hops: Hops
    costs: Costs
    recap: list[RecapFrame]

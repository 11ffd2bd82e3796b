"""The schema of a scene: the JSON that Python sends to the player.

This module and inside.py are its only definition. mypy checks the code that builds scenes against
these types, scripts/javascript.py derives the JavaScript's types from them, and
tests/player/test_contract.py checks real scenes. To add a field, declare it here and fill it in
explain/. Use only what JSON can hold: TypedDict, dict with string keys, list, Sequence, tuple,
Literal, unions, str, int, float (finite), bool and None.

A point is an index into `clients` or `facilities`, and a step an index into `steps`. Coordinates
are the picture's unless stated otherwise. Sentences use the markup of explain/steps/markup.py.
"""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

from pmatmed.player.inside import Inside, InsideView

PointKind = Literal["clients", "facilities"]

Shape = (
    tuple[Literal["ring", "node", "pin", "cross"], float, float]
    | tuple[Literal["circle", "diamond"], float, float, float]
    | tuple[Literal["line", "arrow", "capsule"], float, float, float, float]
    | tuple[Literal["label", "value"], float, float, str]
    | tuple[Literal["polygon"], *tuple[float, ...]]
)
"""A kind, then coordinates, then a size or a text. See `SHAPES` in web/render/paths.js."""

# A tooltip row with a value for each point. It shows from step `from`, or from the point's `since`.
Fact = TypedDict(
    "Fact", {"label": str, "from": int, "since": NotRequired[list[int]], "values": list[str]}
)


class Hop(TypedDict):
    """One leg of the path that the proof follows from each client. The lists are by client."""

    kind: PointKind
    to: list[int]
    """The point at which the leg ends, or -1 if the client's path has no such leg."""
    since: list[int]


class PointColumns(TypedDict):
    """What clients and facilities have in common, as lists with an entry for each point."""

    id: list[str]
    x: list[float]
    y: list[float]
    place: list[tuple[float | None, float | None]]
    """The coordinates that the instance gives, if any."""
    facts: list[Fact]


class Clients(PointColumns):
    """The fields from `decided` on are present only in the scene of a run."""

    demand: list[float]
    radius: list[float | None]
    community: list[str]
    ball: list[Shape | None]
    outlines: NotRequired[list[int]]
    """How many consecutive shapes of the layer `area` belong to each client."""
    decided: NotRequired[list[int]]
    """The step at which the client gets its centre or anchor."""
    rings: NotRequired[list[tuple[int, int, int]]]
    """Each centre or anchor, with the steps at which it starts and stops being one."""
    way: NotRequired[list[Hop]]
    trips: NotRequired[dict[str, list[int | None]]]
    """For each kind of step that shows trips: each client's facility, or None for no route."""


class Facilities(PointColumns):
    cost: list[float]
    keep: list[bool]
    group: list[int]
    """An index into `groups`, or -1 for no group."""
    near: list[str]
    short: NotRequired[list[str]]
    """If given, what the picture calls each open site, where their names would not fit."""
    """A description such as 'near Providence' for a site whose id is a code; otherwise empty."""


class Group(TypedDict):
    name: str
    colour: str
    letter: str


class QuotaMinimum(TypedDict):
    least: int
    span: int
    """The most that can open in the group, which is the length of its bar."""


class Quota(TypedDict):
    """A limit of the matroid, and its use at each step."""

    name: str
    kind: Literal["group", "total"] | None
    """None if its capacity is not a number that can be edited."""
    colour: str | None
    capacity: int
    depth: int
    """How many limits contain this one. Quotas are listed in preorder."""
    used: list[float]
    words: list[str]
    minimum: NotRequired[QuotaMinimum]


class Mark(TypedDict):
    """Shapes of one layer, which exist from step `born` and before step `until`."""

    layer: str
    shapes: Sequence[Shape]
    born: int
    until: NotRequired[int]
    bright: NotRequired[list[int]]
    """The steps at which the mark has full strength. It is dimmed at all others."""
    weight: float
    lingers: NotRequired[bool]
    """Keep the mark while step `until` asks its question, as removing it would give the answer."""
    was: NotRequired[Sequence[Shape]]
    """At step `born`, the mark is animated from these shapes to its own."""


class Inequality(TypedDict):
    stage: str
    source: str
    words: str
    formula: str
    numbers: str
    holds: bool
    who: str | None


class Sign(TypedDict):
    """A ring that highlights the point `at` or, if `to` is given, a line between the two."""

    at: tuple[PointKind, int]
    text: str
    """Plain text, without markup."""
    to: NotRequired[tuple[PointKind, int]]
    ball: NotRequired[Shape]


class Exhibit(TypedDict):
    """What a question, an answer or a lesson's plan draws over a step's picture."""

    signs: list[Sign]
    opening: NotRequired[list[float]]
    """Openings that replace the step's. They come with `quotas`, whose lists have one entry."""
    quotas: NotRequired[list[Quota]]
    marks: NotRequired[list[Mark]]


class Option(TypedDict):
    label: str
    correct: bool
    feedback: str
    point: int | None
    why: Exhibit


class Question(TypedDict):
    prompt: str
    about: PointKind | None
    given: Exhibit
    options: list[Option]


class Meter(TypedDict):
    label: str
    value: float
    words: str
    bound: float | None
    promise: str


class Band(TypedDict):
    label: str
    colour: tuple[str, str]


class Shading(TypedDict):
    """A colour for each client's area or, if it has none, for its dot."""

    title: str
    bands: list[Band]
    band: list[int]
    """For each client, an index into `bands`, or -1 for no colour."""


class Step(TypedDict):
    kind: str
    stage: str
    lines: list[int]
    """The marked lines of the stage's pseudocode."""
    layers: list[str]
    spotlight: list[str]
    """Layers of which only the bright marks are shown."""
    title: str
    text: str
    alt: str
    clients: Sequence[int] | None
    """The highlighted clients, or None for all of them. Likewise `facilities`."""
    facilities: Sequence[int] | None
    changes: list[tuple[int, float]]
    """Each facility whose opening changes here, and how far it is open now."""
    check: Inequality | None
    symbols: list[int]
    """Indices into `glossary`."""
    codeSymbols: list[int]
    question: NotRequired[Question]
    meters: NotRequired[list[Meter]]
    source: str
    """Where the paper has this step, or that it does not."""
    folds: NotRequired[list[tuple[str, str]]]
    """Details that are folded away, each under its heading."""
    surprises: NotRequired[list[tuple[str, str]]]
    """Things that may look like mistakes, each as a question and its answer."""
    shading: NotRequired[Shading]


class Stage(TypedDict):
    label: str
    code: list[str]


class Term(TypedDict):
    symbol: str
    name: str
    meaning: str


class LineStyle(TypedDict):
    dash: str
    width: float


class Layer(TypedDict):
    label: str
    colour: str
    """A key of `colours`."""
    line: LineStyle
    fill: float


class LessonPlan(TypedDict):
    """Open sites that a lesson shows in place of the step's."""

    picture: Exhibit
    tally: list[tuple[str, str]]
    byHand: bool
    """Whether a click on a site opens or closes it."""


class Goal(TypedDict):
    task: str
    done: str
    hint: str
    reached: bool
    corner: bool
    """Whether the reader must also finish the stop's walk or chain. Only the player can tell."""


class Stop(TypedDict):
    """A step at which a lesson halts. Each comes from a part: see docs/lessons.md."""

    step: int
    part: int
    """The part's id, by which links and the stored progress know it."""
    title: str
    """If the stop has a title, the step's own text and inequality are folded away."""
    lesson: str
    after: str
    table: list[tuple[str, str]]
    ask: bool
    symbols: list[int]
    introduces: list[tuple[str, str]]
    spotlight: bool
    claims: bool
    overlays: NotRequired[dict[str, str]]
    """Layers that replace the step's, each with its legend label, or "" for the usual one."""
    question: NotRequired[Question]
    """The lesson's own question. Unlike a step's question, it does not hide the step's outcome."""
    plan: NotRequired[LessonPlan]
    goal: NotRequired[Goal]
    inside: NotRequired[InsideView]
    """The view that replaces the map until the reader closes it."""
    controls: NotRequired[list[str]]
    """The optional controls that are shown. All of them, if this is absent."""
    follow: NotRequired[int]
    """A client that is pointed out."""


class ClaimResult(TypedDict):
    words: str
    holds: bool


FeatureKind = Literal["sea", "land", "lake", "region", "border", "area", "line"]
"""Areas and lines come from the instance's own backdrop, and the rest from the offline map."""


class Feature(TypedDict):
    kind: FeatureKind
    paths: list[list[float]]
    """Each path is a flat list x, y, x, y and so on. Rings are filled by the even-odd rule."""


class Town(TypedDict):
    name: str
    x: float
    y: float
    people: int


class Graticule(TypedDict):
    """Where street tiles go: a box of the web Mercator square, whose sides run from 0 to 1."""

    left: float
    right: float
    top: float
    bottom: float
    knots: list[list[float]]
    """A regular n-by-n grid on the box, in picture coordinates: rows of x, y, x, y, top first."""


class Backdrop(TypedDict):
    credit: str
    features: list[Feature]
    """In drawing order."""
    places: list[Town]
    """The largest first."""
    graticule: Graticule | None


class Scene(TypedDict):
    name: str
    note: str
    ruler: str | None
    """The unit of the scale bar, or None if the picture has no true scale."""
    rulerScale: float
    """That unit's length in the picture."""
    backdrop: Backdrop | None
    unit: str
    """The unit of length, or "" if the instance has none."""
    metric: str
    globe: bool
    clients: Clients
    facilities: Facilities
    groups: list[Group]
    quotas: list[Quota]
    marks: list[Mark]
    steps: list[Step]
    stages: dict[str, Stage]
    glossary: list[Term]
    layers: dict[str, Layer]
    colours: dict[str, tuple[str, str]]
    """Each named colour, in the light theme and in the dark theme."""
    checks: NotRequired[list[Inequality]]
    """Every inequality of the proof. Present only for a run."""
    inside: NotRequired[Inside]
    """Present only for a run of a rounding that has inside views."""
    route: NotRequired[list[Stop]]
    """The lesson's stops. Present only in a lesson, as is `claims`."""
    claims: NotRequired[list[ClaimResult]]

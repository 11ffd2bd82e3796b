"""The shape of a scene: all that Python tells the player.

With inside.py, this is the only statement of it. mypy holds figures/ to these types,
scripts/javascript.py derives the JavaScript's types from them, and tests/test_contract.py holds
real scenes to those. To add a field, add it here and fill it in figures/. Use only what JSON has:
TypedDict, dict with string keys, list, Sequence, tuple, Literal, unions, str, int, float (finite),
bool and None.

A point is a place in `clients` or `facilities`, and a step a place in `steps`. Coordinates are the
picture's, unless said otherwise. Sentences are in the markup of story/markup.py.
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
"""Its kind, then its places, then its size or text: see `SHAPES` in web/paths.js."""

# A row of a hover: a text for each point, known from step `from` on, or from its own in `since`.
Fact = TypedDict(
    "Fact", {"label": str, "from": int, "since": NotRequired[list[int]], "values": list[str]}
)


class Hop(TypedDict):
    """One leg of every client's way in the proof, with an entry for each client."""

    kind: PointKind
    to: list[int]
    """-1 where the client's way has no such leg."""
    since: list[int]


class Points(TypedDict):
    """Columns, with an entry for each point."""

    id: list[str]
    x: list[float]
    y: list[float]
    place: list[tuple[float | None, float | None]]
    """The coordinates that the instance gives, if any."""
    facts: list[Fact]


class Clients(Points):
    """The columns from `decided` on exist only for a run."""

    demand: list[float]
    radius: list[float | None]
    community: list[str]
    ball: list[Shape | None]
    outlines: NotRequired[list[int]]
    """How many shapes of the layer `area`, taken in order, are each client's."""
    decided: NotRequired[list[int]]
    """The step at which the client gets its centre or anchor."""
    rings: NotRequired[list[tuple[int, int, int]]]
    """A centre or an anchor, the step from which it is one, and that from which it is not."""
    way: NotRequired[list[Hop]]
    trips: NotRequired[dict[str, list[int | None]]]
    """The client's own facility (None for no route), by the kind of step that shows it."""


class Facilities(Points):
    cost: list[float]
    keep: list[bool]
    group: list[int]
    """A place in `groups`, or -1."""
    near: list[str]
    """'near Providence' for a site whose id is a code, or nothing."""


class Group(TypedDict):
    name: str
    colour: str
    letter: str


class Quota(TypedDict):
    """A limit of the matroid, and its use at each step."""

    name: str
    colour: str | None
    capacity: int
    depth: int
    """How many limits hold this one. It comes after the nearest of them."""
    used: list[float]
    words: list[str]


class Mark(TypedDict):
    """Shapes of one layer, which exist from step `born` and before step `until`."""

    layer: str
    shapes: Sequence[Shape]
    born: int
    until: NotRequired[int]
    bright: NotRequired[list[int]]
    """The steps outside which it recedes."""
    weight: float
    lingers: NotRequired[bool]
    """It stays while the question of step `until` is open, since its going is the answer."""
    was: NotRequired[Sequence[Shape]]
    """At step `born`, its shapes move into place from these."""


class Inequality(TypedDict):
    stage: str
    source: str
    words: str
    formula: str
    numbers: str
    holds: bool
    who: str | None


class Sign(TypedDict):
    """A point that is pointed out or, with `to`, a line from it."""

    at: tuple[PointKind, int]
    text: str
    """Plain."""
    to: NotRequired[tuple[PointKind, int]]
    ball: NotRequired[Shape]


class Exhibit(TypedDict):
    """What is laid over a step's picture."""

    signs: list[Sign]
    opening: NotRequired[list[float]]
    """In place of the step's. `quotas` comes with it, and has that one step."""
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
    """For each client, a place in `bands`, or -1."""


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
    """The bright ones; None is all of them."""
    facilities: Sequence[int] | None
    changes: list[tuple[int, float]]
    """Each facility whose opening changes here, and how far it is open now."""
    check: Inequality | None
    symbols: list[int]
    """Places in `glossary`."""
    codeSymbols: list[int]
    question: NotRequired[Question]
    meters: NotRequired[list[Meter]]
    surprises: NotRequired[list[tuple[str, str]]]
    """What may look like a mistake, as a question, and the reason."""
    shading: NotRequired[Shading]


class Stage(TypedDict):
    label: str
    code: list[str]


class Term(TypedDict):
    symbol: str
    name: str
    meaning: str


class Line(TypedDict):
    dash: str
    width: float


class Layer(TypedDict):
    label: str
    colour: str
    """A key of `colours`."""
    line: Line
    fill: float


class LessonPlan(TypedDict):
    """Open sites that a lesson shows in place of the step's."""

    picture: Exhibit
    tally: list[tuple[str, str]]
    byHand: bool
    """A click on a site opens or closes it."""


class Goal(TypedDict):
    task: str
    done: str
    hint: str
    reached: bool
    corner: bool
    """It also takes pushing the walk to its corner, which only the player sees."""


class Stop(TypedDict):
    """A step at which a lesson halts. docs/lessons.md describes the parts that these come from."""

    step: int
    part: int
    title: str
    """If there is one, the step's own words and inequality are folded away."""
    lesson: str
    after: str
    table: list[tuple[str, str]]
    ask: bool
    symbols: list[int]
    introduces: list[tuple[str, str]]
    spotlight: bool
    claims: bool
    overlays: NotRequired[dict[str, str]]
    """In place of the step's layers, each with its words in the legend if those differ."""
    question: NotRequired[Question]
    """Unlike the step's, it holds nothing back."""
    plan: NotRequired[LessonPlan]
    goal: NotRequired[Goal]
    inside: NotRequired[InsideView]
    """What is shown in place of the map, until the reader goes back to it."""


class Claim(TypedDict):
    words: str
    holds: bool


FeatureKind = Literal["sea", "land", "lake", "region", "border", "area", "line"]
"""The last two are the instance's own."""


class Feature(TypedDict):
    kind: FeatureKind
    paths: list[list[float]]
    """Each is x, y, x, y and so on. Rings are filled by the even-odd rule."""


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
    """An even, square grid over the box, in the picture: rows of x, y, x, y, from the top."""


class Backdrop(TypedDict):
    credit: str
    features: list[Feature]
    """From the bottom of the picture to the top."""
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
    """Of lengths, or nothing."""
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
    """For the light theme, then for the dark one."""
    checks: NotRequired[list[Inequality]]
    """The whole proof; only for a run."""
    inside: NotRequired[Inside]
    """Only for a run of an algorithm that has something to look into."""
    route: NotRequired[list[Stop]]
    """Only in a lesson, as is `claims`."""
    claims: NotRequired[list[Claim]]

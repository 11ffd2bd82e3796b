"""Lesson files (see docs/lessons.md): what one holds, and how it is read and copied."""

import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pmatmed.errors import InputError
from pmatmed.explain.steps.narrative import KINDS
from pmatmed.formats.files import File, find_encoding
from pmatmed.formats.instance_json import instance_text, read_instance
from pmatmed.formats.samples import load_sample
from pmatmed.lessons.plans import PLANS
from pmatmed.lessons.questions.registry import QUESTION_NAMES
from pmatmed.lessons.values.paper import CENTRE_KINDS
from pmatmed.lessons.values.registry import NAMES
from pmatmed.model import fields
from pmatmed.model.instance import Instance, read_draft
from pmatmed.rounding.variants import DEFAULT_EPSILON, Variant, stored_variant

FORMAT, VERSION = "pmatmed-lesson", 2
PLACEHOLDER = re.compile(r"\{\{\s*(.*?)\s*\}\}")
VIEWS = ("families", "walk", "corner", "charges", "hops")

_MOST_BYTES = 1_000_000
_ONLY = ["any", *CENTRE_KINDS]
_STEP_KINDS = [
    kind
    for kind in KINDS
    if kind not in ("unsolved", "infeasible", "map", "difference", "improved", "exact")
]
_OVERLAYS = sorted(
    {
        name
        for kind in _STEP_KINDS
        for key in ("layers", "spotlight")
        for name in KINDS[kind].get(key, ())
    }
)
_FIRST_KEYS = (
    "format",
    "version",
    "title",
    "sample",
    "instance",
    "variant",
    "epsilon",
    "part",
    "claim",
)
_FIRST_PART_KEYS = ("at", "only", "skip", "steps", "ask", "text")


class Comparison(NamedTuple):
    left: str
    relation: str
    right: str


class Claim(NamedTuple):
    words: str
    test: Comparison


class Goal(NamedTuple):
    """It is reached when all of `test`, `opens` and `corner` are satisfied."""

    task: str
    done: str
    hint: str
    test: Sequence[Comparison]
    opens: Sequence[str]
    corner: bool


class Part(NamedTuple):
    """The fields from `title` on came with version 2."""

    at: str
    only: str
    skip: int
    steps: int
    ask: bool
    text: str
    title: str = ""
    after: str = ""
    table: Sequence[tuple[str, str]] = ()
    symbols: Sequence[tuple[str, str]] = ()
    overlays: Mapping[str, str] | None = None
    """Each with the legend's words for it, or nothing for the usual ones."""
    spotlight: bool = True
    inside: str = ""
    plan: str = ""
    question: str = ""
    goal: Goal | None = None
    needs: Sequence[Comparison] = ()
    claims: bool = False


@dataclass(frozen=True)
class Lesson:
    title: str
    instance: Instance
    variant: Variant
    parts: Sequence[Part]
    claims: Sequence[Claim]
    source: str
    version: int


def read_lesson(file: File) -> Lesson:
    if len(file.data) > _MOST_BYTES:
        raise file.error(f"a lesson may have {_MOST_BYTES // 10**6} MB at most.")
    source = file.data.decode(find_encoding(file)[0], errors="replace").replace("\r\n", "\n")
    try:
        return _lesson(tomllib.loads(source), source)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise file.error(f"not valid TOML: {error}.") from None
    except InputError as error:
        raise file.error(str(error)) from None


def _lesson(document: Mapping[str, Any], source: str) -> Lesson:
    fields.choice(fields.required(document, "format", "lesson"), [FORMAT], "format")
    version = fields.whole(fields.required(document, "version", "lesson"), "version")
    if version > VERSION:
        fields.fail("version", "this lesson is for a newer pmatmed. Upgrade to open it.")
    (fields.extras if version < 2 else _only)(document, _FIRST_KEYS, "lesson")
    if "instance" in document:
        instance = read_instance(
            File("instance", fields.text(document["instance"], "instance").encode()), read_draft
        )
    else:
        instance = load_sample(fields.text(fields.required(document, "sample", "lesson"), "sample"))
    variant = stored_variant(
        document.get("variant", "radius"), document.get("epsilon", DEFAULT_EPSILON)
    )
    parts = fields.sequence(fields.required(document, "part", "lesson") or None, "part")
    claims = fields.sequence(document.get("claim", []), "claim")
    return Lesson(
        fields.label(fields.required(document, "title", "lesson"), "title"),
        instance,
        variant,
        [_part(entry, f"part {number}", version) for number, entry in enumerate(parts, 1)],
        [_claim(entry, f"claim {number}") for number, entry in enumerate(claims, 1)],
        source,
        max(version, 1),
    )


def _only(entry: Mapping[str, Any], known: Sequence[str], place: str) -> None:
    """Version 1 passes over a key that it does not know; since then it is refused."""
    for key in fields.extras(entry, known, place):
        fields.fail(place, f"unknown field {fields.shown(key)}; docs/lessons.md lists them.")


def _part(value: object, place: str, version: int) -> Part:
    entry = fields.mapping(value, place)
    if version < 2:
        fields.extras(entry, _FIRST_PART_KEYS, place)
    else:
        _only(entry, Part._fields, place)
    part = Part(
        fields.choice(fields.required(entry, "at", place), _STEP_KINDS, f"{place}, at"),
        fields.choice(entry.get("only", "any"), _ONLY, f"{place}, only"),
        fields.whole(entry.get("skip", 0), f"{place}, skip"),
        fields.whole(entry.get("steps", 1), f"{place}, steps", least=1),
        entry.get("ask") is True,
        _prose(fields.required(entry, "text", place), f"{place}, text"),
    )
    return part if version < 2 else _with_later_keys(part, entry, place)


def _with_later_keys(part: Part, entry: Mapping[str, Any], place: str) -> Part:
    def one_of(options: Sequence[str]) -> Any:
        return lambda value, where: fields.choice(value, options, where)

    readers = {
        "ask": fields.flag,
        "title": _prose,
        "after": _prose,
        "table": _table,
        "symbols": _symbols,
        "overlays": _overlays,
        "spotlight": fields.flag,
        "inside": one_of(VIEWS),
        "plan": one_of(PLANS),
        "question": one_of(QUESTION_NAMES),
        "goal": _goal,
        "needs": _comparisons,
        "claims": fields.flag,
    }
    given = {
        key: read(entry[key], f"{place}, {key}") for key, read in readers.items() if key in entry
    }
    part = part._replace(**given)
    if part.ask and part.question:
        fields.fail(place, "give 'ask' or 'question', but not both.")
    if part.goal and part.goal.corner and part.inside != "walk":
        fields.fail(f"{place}, goal", 'a corner can be reached only with inside = "walk".')
    return part


def _table(value: object, place: str) -> list[tuple[str, str]]:
    rows = [fields.sequence(row, place) for row in fields.sequence(value, place)]
    for row in rows:
        if len(row) != 2:
            fields.fail(place, f"expected rows of two cells, found {fields.shown(row)}.")
    return [(_prose(left, place), _prose(right, place)) for left, right in rows]


def _symbols(value: object, place: str) -> list[tuple[str, str]]:
    return [(key, fields.text(name, place)) for key, name in fields.mapping(value, place).items()]


def _overlays(value: object, place: str) -> dict[str, str]:
    entries = (fields.text(entry, place).partition(":") for entry in fields.sequence(value, place))
    return {
        fields.choice(name.strip(), _OVERLAYS, place): words.strip() for name, _, words in entries
    }


def _goal(value: object, place: str) -> Goal:
    entry = fields.mapping(value, place)
    _only(entry, Goal._fields, place)
    opens = fields.sequence(entry.get("opens", []), f"{place}, opens")
    goal = Goal(
        _prose(fields.required(entry, "task", place), f"{place}, task"),
        _prose(entry.get("done", ""), f"{place}, done"),
        _prose(entry.get("hint", ""), f"{place}, hint"),
        _comparisons(entry.get("test", []), f"{place}, test"),
        [fields.label(name, f"{place}, opens") for name in opens],
        fields.flag(entry.get("corner", False), f"{place}, corner"),
    )
    if not (goal.test or goal.opens or goal.corner):
        fields.fail(place, "say when it is reached, with 'test', 'opens' or 'corner'.")
    return goal


def _claim(value: object, place: str) -> Claim:
    entry = fields.mapping(value, place)
    test = _comparison(fields.required(entry, "test", place), f"{place}, test")
    return Claim(_prose(fields.required(entry, "words", place), f"{place}, words"), test)


def _comparisons(value: object, place: str) -> list[Comparison]:
    return [_comparison(test, place) for test in (value if isinstance(value, list) else [value])]


def _comparison(value: object, place: str) -> Comparison:
    test = fields.text(value, place)
    if not (match := re.fullmatch(r"\s*([\w.]+)\s*(<=|>=|<|>|=)\s*([\w.]+)\s*", test)):
        fields.fail(place, f"expected something like 'cost <= 100', found {fields.shown(test)}.")
    for side in (match[1], match[3]):
        if not re.fullmatch(r"\d+(\.\d+)?", side):
            _known_measure(side, place)
    return Comparison(*match.groups())


def _prose(value: object, place: str) -> str:
    text = fields.text(value, place).strip()
    for name in PLACEHOLDER.findall(text):
        _known_measure(name, place)
    return text


def _known_measure(name: str, place: str) -> None:
    if name not in NAMES:
        fields.fail(place, f"unknown value {fields.shown(name)}; docs/lessons.md lists them.")


def copy_with_instance(lesson: Lesson, instance: Instance, variant: Variant) -> str:
    """The lesson's file, standing alone: its instance and variant are written into it.

    Its parts are copied as they were written, so it keeps its version.
    """
    embedded = instance_text(instance).replace("'", "\\u0027")
    header = (
        f'format = "{FORMAT}"\nversion = {lesson.version}\n'
        f"title = {json.dumps(lesson.title, ensure_ascii=False)}\n"
        f'variant = "{variant.name}"\n'
        f"epsilon = {variant.epsilon}\ninstance = '''\n{embedded}'''\n\n"
    )
    body = re.search(r"^\s*\[\[\W*(part|claim)\b", lesson.source, re.MULTILINE)
    return header + lesson.source[body.start() :].lstrip() if body else lesson.source

"""Lesson files (see docs/lessons.md): what one holds, and how it is read and copied."""

import json
import re
import sys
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
from pmatmed.model.limits import MAX_NESTING
from pmatmed.rounding.variants import (
    DEFAULT_EPSILON,
    VARIANTS,
    Variant,
    default_variant,
    stored_variant,
)

FORMAT, VERSION = "pmatmed-lesson", 3
PLACEHOLDER = re.compile(r"\{\{\s*+([^{}\n]*+)\s*+\}\}")
"""Its group is a value's name, perhaps with spaces after it."""
VIEWS = ("families", "walk", "corner", "charges", "chain", "hops", "costs", "recap")
CONTROLS = ("edit", "variant", "guarantee", "save")

_MOST_BYTES = 1_000_000
_MOST_CHOICES = 8
_CHOICE_FIELDS = {
    "clients": ("x", "y", "demand", "radius"),
    "facilities": ("x", "y", "cost", "group", "keep"),
}
# tomllib takes quadratic time and memory in the number of a key's parts.
_KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+(?:{_KEY_PART})[ \t]*+){{{MAX_NESTING}}}", re.ASCII)
_ONLY = ["any", *CENTRE_KINDS]
_OTHER_KINDS = ("unsolved", "infeasible", "map", "difference", "improved", "exact")
_STEP_KINDS = [kind for kind in KINDS if kind not in _OTHER_KINDS]
_OVERLAY_LISTS = [KINDS[k].get(key, ()) for k in _STEP_KINDS for key in ("layers", "spotlight")]
_OVERLAYS = sorted({name for names in _OVERLAY_LISTS for name in names})
_SUBJECT_KEYS = ("sample", "instance", "variant", "epsilon")
_LESSON_KEYS = ("format", "version", "title", *_SUBJECT_KEYS, "part", "claim")
_VERSION_1_PART_KEYS = ("at", "only", "skip", "steps", "ask", "text")


class Comparison(NamedTuple):
    left: str
    relation: str
    right: str


class LessonClaim(NamedTuple):
    words: str
    test: Comparison


class Choice(NamedTuple):
    """A change to a lesson's example, which an exported course solves ahead of time."""

    label: str
    clients: Mapping[str, Mapping[str, Any]]
    """The new fields of each client that changes, by its id. Likewise `facilities`."""
    facilities: Mapping[str, Mapping[str, Any]]
    capacities: Mapping[str, int]
    variant: Variant | None


class Goal(NamedTuple):
    """It is reached when all of `test`, `opens` and `corner` are satisfied."""

    task: str
    done: str
    hint: str
    test: Sequence[Comparison]
    opens: Sequence[str]
    corner: bool
    choose: str = ""
    """The task as it is put to a reader who has only the `choices`."""
    choices: Sequence[Choice] = ()


class Part(NamedTuple):
    """The fields from `title` on came with version 2, and those from `id` on with version 3."""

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
    """Maps each overlay to show to its label in the legend. An empty label means the usual one."""
    spotlight: bool = True
    inside: str = ""
    plan: str = ""
    question: str = ""
    goal: Goal | None = None
    needs: Sequence[Comparison] = ()
    claims: bool = False
    id: int = 0
    """The number by which links and stored progress know the part. By default, its position."""
    controls: Sequence[str] | None = None
    """None shows all, as the versions before 3 do."""
    follow: str = ""


@dataclass(frozen=True)
class Lesson:
    title: str
    instance: Instance
    variant: Variant
    parts: Sequence[Part]
    claims: Sequence[LessonClaim]
    source: str
    version: int


def read_lesson(file: File) -> Lesson:
    if len(file.data) > _MOST_BYTES:
        raise file.error(f"a lesson may have {_MOST_BYTES // 10**6} MB at most.")
    source = file.data.decode(find_encoding(file)[0], errors="replace").replace("\r\n", "\n")
    if _DEEP_KEY.search(source):
        raise file.error(f"a dotted key has over {MAX_NESTING} parts, the limit.")
    try:
        return _lesson(tomllib.loads(source), source)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise file.error(f"not valid TOML: {error}.") from None
    except InputError as error:
        raise file.error(str(error)) from None
    except ValueError:  # Python's own limit on converting an integer to or from text
        digits = sys.get_int_max_str_digits()
        raise file.error(f"a number has over {digits:,} digits, the limit.") from None


def _lesson(document: Mapping[str, Any], source: str) -> Lesson:
    fields.choice(fields.required(document, "format", "lesson"), [FORMAT], "format")
    version = fields.whole(fields.required(document, "version", "lesson"), "version")
    if version > VERSION:
        fields.fail("version", "this lesson is for a newer pmatmed. Upgrade to open it.")
    _check_keys(document, _LESSON_KEYS, "lesson", version)
    if "instance" in document:
        instance = read_instance(
            File("instance", fields.text(document["instance"], "instance").encode()), read_draft
        )
    else:
        instance = load_sample(fields.text(fields.required(document, "sample", "lesson"), "sample"))
    variant = stored_variant(
        document.get("variant", default_variant(instance).name),
        document.get("epsilon", DEFAULT_EPSILON),
    )
    parts = fields.sequence(fields.required(document, "part", "lesson") or None, "part")
    parts = [_part(entry, number, version) for number, entry in enumerate(parts, 1)]
    if len({part.id for part in parts}) < len(parts):
        fields.fail("part", "two parts have the same id. A part with none has its position as id.")
    claims = fields.sequence(document.get("claim", []), "claim")
    return Lesson(
        fields.label(fields.required(document, "title", "lesson"), "title"),
        instance,
        variant,
        parts,
        [_claim(entry, f"claim {number}") for number, entry in enumerate(claims, 1)],
        source,
        max(version, 1),
    )


def _check_keys(entry: Mapping[str, Any], known: Sequence[str], place: str, version: int) -> None:
    """Refuse an unknown key, except in version 1, which ignored such keys."""
    for key in fields.extras(entry, known, place):
        if version > 1:
            fields.fail(place, f"unknown field {fields.shown(key)}; docs/lessons.md lists them.")


def _part(value: object, number: int, version: int) -> Part:
    entry = fields.mapping(value, place := f"part {number}")
    _check_keys(entry, Part._fields if version > 1 else _VERSION_1_PART_KEYS, place, version)
    part = Part(
        fields.choice(fields.required(entry, "at", place), _STEP_KINDS, f"{place}, at"),
        fields.choice(entry.get("only", "any"), _ONLY, f"{place}, only"),
        fields.whole(entry.get("skip", 0), f"{place}, skip"),
        fields.whole(entry.get("steps", 1), f"{place}, steps", least=1),
        entry.get("ask") is True,
        _prose(fields.required(entry, "text", place), f"{place}, text"),
        id=number,
        controls=() if version > 2 else None,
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
        "id": lambda value, where: fields.whole(value, where, least=1),
        "controls": lambda value, where: [
            fields.choice(name, CONTROLS, where) for name in fields.sequence(value, where)
        ],
        "follow": fields.label,
    }
    given = {
        key: read(entry[key], f"{place}, {key}") for key, read in readers.items() if key in entry
    }
    part = part._replace(**given)
    if part.ask and part.question:
        fields.fail(place, "give 'ask' or 'question', but not both.")
    if part.goal and part.goal.corner and part.inside not in ("walk", "chain"):
        fields.fail(f"{place}, goal", 'a corner needs inside = "walk" or "chain".')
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
    _check_keys(entry, Goal._fields, place, VERSION)
    opens = fields.sequence(entry.get("opens", []), f"{place}, opens")
    goal = Goal(
        _prose(fields.required(entry, "task", place), f"{place}, task"),
        _prose(entry.get("done", ""), f"{place}, done"),
        _prose(entry.get("hint", ""), f"{place}, hint"),
        _comparisons(entry.get("test", []), f"{place}, test"),
        [fields.label(name, f"{place}, opens") for name in opens],
        fields.flag(entry.get("corner", False), f"{place}, corner"),
        _prose(entry.get("choose", ""), f"{place}, choose"),
        _choices(entry.get("choices", []), f"{place}, choices"),
    )
    if not (goal.test or goal.opens or goal.corner):
        fields.fail(place, "say when it is reached, with 'test', 'opens' or 'corner'.")
    return goal


def _choices(value: object, place: str) -> list[Choice]:
    entries = fields.sequence(value, place)
    if len(entries) > _MOST_CHOICES:
        fields.fail(place, f"there are {len(entries):,}; the limit is {_MOST_CHOICES}.")
    return [_choice(entry, f"{place}, {number}") for number, entry in enumerate(entries, 1)]


def _choice(value: object, place: str) -> Choice:
    entry = fields.mapping(value, place)
    _check_keys(entry, (*Choice._fields, "epsilon"), place, VERSION)

    def points(kind: str) -> dict[str, Mapping[str, Any]]:
        changes = fields.mapping(entry.get(kind, {}), f"{place}, {kind}")
        for name, values in changes.items():
            where = f"{place}, {fields.shown(name)}"
            for key in fields.mapping(values, where):
                fields.choice(key, _CHOICE_FIELDS[kind], where)
        return dict(changes)

    variant = None
    if "variant" in entry or "epsilon" in entry:
        name = fields.choice(fields.required(entry, "variant", place), VARIANTS, place)
        variant = stored_variant(name, entry.get("epsilon", DEFAULT_EPSILON))
    capacities = fields.mapping(entry.get("capacities", {}), f"{place}, capacities")
    return Choice(
        fields.label(fields.required(entry, "label", place), f"{place}, label"),
        points("clients"),
        points("facilities"),
        {name: fields.whole(size, f"{place}, capacities") for name, size in capacities.items()},
        variant,
    )


def _claim(value: object, place: str) -> LessonClaim:
    entry = fields.mapping(value, place)
    test = _comparison(fields.required(entry, "test", place), f"{place}, test")
    return LessonClaim(_prose(fields.required(entry, "words", place), f"{place}, words"), test)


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
    if re.search(r"\{\{\s{1001}", text):
        fields.fail(place, "a {{ is followed by over 1,000 spaces, the limit.")
    for name in PLACEHOLDER.findall(text):
        _known_measure(name.rstrip(), place)
    return text


def _known_measure(name: str, place: str) -> None:
    if name not in NAMES:
        fields.fail(place, f"unknown value {fields.shown(name)}; docs/lessons.md lists them.")


def copy_with_instance(lesson: Lesson, instance: Instance, variant: Variant) -> str:
    """Return the lesson's file with `instance` and `variant` written into it.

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

"""Lesson files (see docs/lessons.md): read, copied, and laid over the steps of a run."""

import operator
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pmatmed.errors import InputError
from pmatmed.formats.files import File, find_encoding, open_file
from pmatmed.formats.instance_json import instance_text, read_instance
from pmatmed.formats.samples import load_sample
from pmatmed.model import fields
from pmatmed.model.instance import Instance, read_draft
from pmatmed.model.wording import figure
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import DEFAULT_EPSILON, Variant, stored_variant
from pmatmed.story.measures import MEASURES, measurer
from pmatmed.story.script import KINDS, TELLINGS, stages_of, telling_of
from pmatmed.story.step import Step

FORMAT, VERSION = "pmatmed-lesson", 1

_MOST_BYTES = 1_000_000
_PLACEHOLDER = re.compile(r"\{\{\s*(.*?)\s*\}\}")
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
_ONLY = ["any", *(name for telling in TELLINGS.values() for name in telling.only)]
_STEP_KINDS = [
    kind
    for kind in KINDS
    if kind not in ("unsolved", "infeasible", "map", "difference", "improved", "exact")
]


class Part(NamedTuple):
    at: str
    only: str
    skip: int
    steps: int
    ask: bool
    text: str


class Claim(NamedTuple):
    words: str
    left: str
    relation: str
    right: str


@dataclass(frozen=True)
class Lesson:
    title: str
    instance: Instance
    variant: Variant
    parts: Sequence[Part]
    claims: Sequence[Claim]
    source: str


class Taught(NamedTuple):
    stops: list[tuple[int, str, bool]]
    """For each stop: the step of the story, the lesson's words, and whether to ask first."""
    claims: list[tuple[str, bool]]


@cache
def built_in_lessons() -> dict[str, Lesson]:
    files = (Path(__file__).parent / "lesson_files").glob("*.toml")
    paths = sorted(files, key=lambda path: int(path.stem.partition("-")[0]))
    return {path.stem: read_lesson(open_file(path)) for path in paths}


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
    if fields.whole(fields.required(document, "version", "lesson"), "version") > VERSION:
        fields.fail("version", "this lesson is for a newer pmatmed. Upgrade to open it.")
    known = (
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
    fields.extras(document, known, "lesson")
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
        [_part(entry, f"part {number}") for number, entry in enumerate(parts, 1)],
        [_claim(entry, f"claim {number}") for number, entry in enumerate(claims, 1)],
        source,
    )


def _part(value: object, place: str) -> Part:
    entry = fields.mapping(value, place)
    fields.extras(entry, Part._fields, place)
    return Part(
        fields.choice(fields.required(entry, "at", place), _STEP_KINDS, f"{place}, at"),
        fields.choice(entry.get("only", "any"), _ONLY, f"{place}, only"),
        fields.whole(entry.get("skip", 0), f"{place}, skip"),
        fields.whole(entry.get("steps", 1), f"{place}, steps", least=1),
        entry.get("ask") is True,
        _prose(fields.required(entry, "text", place), f"{place}, text"),
    )


def _claim(value: object, place: str) -> Claim:
    entry = fields.mapping(value, place)
    test = fields.text(fields.required(entry, "test", place), f"{place}, test")
    if not (match := re.fullmatch(r"\s*([\w.]+)\s*(<=|>=|<|>|=)\s*([\w.]+)\s*", test)):
        fields.fail(
            f"{place}, test", f"expected something like 'cost <= 100', found {fields.shown(test)}."
        )
    for side in (match[1], match[3]):
        if not re.fullmatch(r"\d+(\.\d+)?", side):
            _known_measure(side, f"{place}, test")
    return Claim(_prose(fields.required(entry, "words", place), f"{place}, words"), *match.groups())


def _prose(value: object, place: str) -> str:
    text = fields.text(value, place).strip()
    for name in _PLACEHOLDER.findall(text):
        _known_measure(name, place)
    return text


def _known_measure(name: str, place: str) -> None:
    if name not in MEASURES:
        fields.fail(place, f"unknown value {fields.shown(name)}; docs/lessons.md lists them.")


def copy_with_instance(lesson: Lesson, instance: Instance, variant: Variant) -> str:
    """The lesson's file, standing alone: its instance and variant are written into it."""
    embedded = instance_text(instance).replace("'", "\\u0027")
    title = lesson.title.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    header = (
        f'format = "{FORMAT}"\nversion = {VERSION}\ntitle = "{title}"\nvariant = "{variant.name}"\n'
        f"epsilon = {variant.epsilon}\ninstance = '''\n{embedded}'''\n\n"
    )
    body = re.search(r"^\s*\[\[", lesson.source, re.MULTILINE)
    return header + lesson.source[body.start() :].lstrip() if body else lesson.source


def teach(lesson: Lesson, run: Run, steps: Sequence[Step]) -> Taught:
    measure = measurer(run)

    def filled(text: str) -> str:
        return _PLACEHOLDER.sub(
            lambda name: "(none here)" if (v := measure(name[1])) is None else figure(v, 4), text
        )

    def holds(claim: Claim) -> bool:
        left, right = (
            measure(side) if side in MEASURES else float(side) for side in (claim.left, claim.right)
        )
        if left is None or right is None:
            return False
        return bool(_RELATIONS[claim.relation](*(float(f"{side:.7g}") for side in (left, right))))

    stages = stages_of(run.variant)
    elsewhere = (
        f"This stop is about a stage that the variant {run.variant.name} does not have. Choose "
        f"{lesson.variant.name} again to see it."
    )
    stops = [
        (step, filled(part.text) if KINDS[part.at]["stage"] in stages else elsewhere, part.ask)
        for part in lesson.parts
        for step in _steps_of(part, run, steps)
    ]
    return Taught(stops, [(filled(claim.words), holds(claim)) for claim in lesson.claims])


def _steps_of(part: Part, run: Run, steps: Sequence[Step]) -> list[int]:
    """An edited instance may lack the step that a part is about; the nearest one stands in."""
    fits = telling_of(run).only.get(part.only)
    of_kind = [at for at, step in enumerate(steps) if step.kind == part.at]
    fitting = [
        at
        for at in of_kind
        if not (fits and steps[at].centres) or any(fits(run, c) for c in steps[at].centres)
    ]
    stage = [
        at for at, step in enumerate(steps) if KINDS[step.kind]["stage"] == KINDS[part.at]["stage"]
    ]
    return (
        fitting[part.skip :][: part.steps] or (fitting or of_kind or stage or [len(steps) - 1])[-1:]
    )

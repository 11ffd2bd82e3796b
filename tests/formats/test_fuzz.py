"""Seeded fuzzing of our own parsers: any input gives a result or an `InputError`."""

import json
import os
from contextlib import suppress
from random import Random

import pytest
import shapely

import pmatmed
from pmatmed import InputError
from pmatmed.formats.files import File, read_json
from pmatmed.formats.links import pack, pack_bytes, read_link, unpack
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.options import Options
from pmatmed.formats.tables import Reader, read_datasets
from pmatmed.lessons.file_format import read_lesson
from tests.support.documents import case
from tests.support.paths import STORED

ROUNDS = 300 * int(os.environ.get("PMATMED_SWEEPS", 1))
PIECES = [
    *"\"'\\{}[](),;:=.-+e \t\n\r\0#%0159",
    *("{{", "}}", "null", "nan", "inf", "1e999", "true", "[]", "{}", '""', "\ufeff", "\ue000", "é"),
    *("\\ud800", "²", "٣", "9" * 400, "EMPTY", "ff", "07000000", "08", "SRID=1;", "CIRCULARSTRING"),
]
VALUES = [*("[]", "{}", "[[]]", "[1]", "-1", "0", "1e308", "true", '""', '"x"', '["x"]', "9" * 400)]
POLYGON = shapely.box(0, 0, 2, 3)
COLLECTION = shapely.GeometryCollection([POLYGON, shapely.Point(1, 2)])


def mutated(rng, text):
    """Insert, delete, repeat or replace a few characters."""
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 8])
        text = (
            text[:start]
            + rng.choice(["", text[start:end] * 2, *rng.sample(PIECES, 4)])
            + text[end:]
        )
    return text


def with_another_value(rng, text, separator):
    """Keep the syntax valid, so that the checks behind the parser are reached."""
    lines = text.splitlines()
    at = rng.choice([k for k, line in enumerate(lines) if separator in line])
    key, _, old = lines[at].partition(separator)
    lines[at] = key + separator + rng.choice(VALUES) + ("," if old.endswith(",") else "")
    return "\n".join(lines)


def fuzz(parse, change):
    rng, accepted = Random(0), 0
    for _ in range(ROUNDS):
        text = change(rng)
        try:
            with suppress(InputError):
                parse(text)
                accepted += 1
        except Exception as error:
            error.add_note(f"The input was {text!r}")
            raise
    assert 0 < accepted < ROUNDS, "the inputs should fall on both sides"


def test_links():
    token = pack(pmatmed.Instance.from_dict(case("own-pair")))
    query = {"i": token, "variant": "tight", "epsilon": "0.25", "step": "half.0"}

    def change(rng):
        key = rng.choice([*query])
        return query | {key: mutated(rng, query[key])}

    fuzz(read_link, change)


@pytest.mark.parametrize("name", ["instance-1", "instance-2-backdrop"])
def test_the_document_in_a_link(name):
    text = json.dumps(json.loads((STORED / f"{name}.json").read_text()), indent=0)
    fuzz(
        lambda changed: unpack(pack_bytes(changed.encode())),
        lambda rng: rng.choice([mutated(rng, text), with_another_value(rng, text, ": ")]),
    )


def test_the_json_guard_changes_no_document():
    def parse(text):
        assert repr(read_json(File("a.json", text.encode()))) == repr(
            json.loads(text.lstrip("\ufeff"))
        )

    fuzz(parse, lambda rng: mutated(rng, json.dumps({"a\\": ['"' + "[" * 40, {"b": [1.5, None]}]})))


@pytest.mark.parametrize("version", [1, 2])
def test_lessons(version):
    text = (STORED / f"lesson-{version}.toml").read_text(encoding="utf-8")
    text = text.replace("\n[[part]]", "\nepsilon = 0.25\n[[part]]", "epsilon" not in text)
    fuzz(
        lambda changed: read_lesson(File("a.toml", changed.encode())),
        lambda rng: rng.choice([mutated(rng, text), with_another_value(rng, text, " = ")]),
    )


def test_a_lessons_text_and_tests():
    start = (STORED / "lesson-1.toml").read_text(encoding="utf-8")

    def change(rng):
        words, test = "It costs {{ cost }}, **at most**.", "cost <= 100.5"
        words, test = (
            (mutated(rng, words), test) if rng.random() < 0.5 else (words, mutated(rng, test))
        )
        return f"{start}\n[[claim]]\nwords = {json.dumps(words)}\ntest = {json.dumps(test)}"

    fuzz(lambda text: read_lesson(File("a.toml", text.encode())), change)


def read_table(text):
    Reader(read_datasets({"clients": File("a.csv", text.encode())})).read(Options(1), Account())


@pytest.mark.parametrize(
    "table",
    [
        'name;x;y;demand\n"Ash, upper";1,5;2;10\nElm;3;4,5;1 000\nOak;0;0;3\n',
        "from,to,minutes\na,m,1\na,q,0:02:30\nb,m,3\nb,q,4\n",
        ",m,q\na,1,2\nb,3,4\n",
    ],
    ids=["points", "long", "wide"],
)
def test_delimited_text(table):
    fuzz(read_table, lambda rng: mutated(rng, table))


@pytest.mark.parametrize(
    "cell",
    [f"SRID=27700;{POLYGON.wkt}", COLLECTION.wkt, COLLECTION.wkb_hex, "60.3 N, 10.9 E"],
    ids=["polygon", "collection", "hexadecimal", "pair"],
)
def test_geometry_cells(cell):
    def change(rng):
        at = rng.randrange(len(cell))
        digit = cell[:at] + rng.choice("0123478CF") + cell[at + 1 :]
        return f'id,geometry\na,"{cell}"\nb,"{rng.choice([digit, mutated(rng, cell)])}"\n'

    fuzz(read_table, change)

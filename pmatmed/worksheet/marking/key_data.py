"""The data in a key that marking uses: how it is written into the page, and read back."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, cast, get_args

from pmatmed.errors import InputError
from pmatmed.export.offline import script_json
from pmatmed.formats.files import File, read_json
from pmatmed.model import fields
from pmatmed.worksheet.documents import mark_of
from pmatmed.worksheet.questions import Answer, AnswerTable, CellKind, Exercise, Question, Row

FORMAT, VERSION = "pmatmed-key", 1
_OPENING = '<script type="application/json" id="marking">'
_DAMAGED = "this key is damaged. Use a copy of it as `pmatmed worksheet` wrote it."


class Key(NamedTuple):
    title: str
    questions: Sequence[Question]
    exercises: Sequence[Exercise]


def key_element(key: Key) -> str:
    return (
        f"{_OPENING}{script_json({'format': FORMAT, 'version': VERSION, **_plain(key)})}</script>"
    )


def _plain(value: Any) -> Any:
    """`value` with each named tuple as a dict."""
    if hasattr(value, "_asdict"):
        return {name: _plain(part) for name, part in value._asdict().items()}
    return [*map(_plain, value)] if isinstance(value, list | tuple) else value


def read_key(file: File) -> Key:
    _, found, rest = file.data.partition(_OPENING.encode())
    if not found:
        raise file.error(_why_not_a_key(file.data))
    try:
        document = fields.mapping(
            read_json(File("its data", rest.partition(b"</script>")[0])), "key"
        )
        version = fields.whole(document["version"], "version")
        key = _key(document) if version <= VERSION else None
    except (InputError, KeyError, TypeError, ValueError):
        raise file.error(_DAMAGED) from None
    if key is None:
        raise file.error("this key was made by a newer pmatmed. Upgrade to mark with it.")
    return key


def _why_not_a_key(page: bytes) -> str:
    def is_a(kind: str) -> bool:
        return mark_of(kind).encode() in page[:500]

    if not is_a("key"):
        what = "the students' sheet" if is_a("sheets") or is_a("form") else "not an answer key"
        return f"this is {what}. Give the key that `pmatmed worksheet` wrote with the sheets."
    if b"script-src" in page[:500]:  # Keys have had this since they have had data.
        return _DAMAGED
    return (
        "this key is from an earlier pmatmed, whose keys hold no data to mark by, and whose sheets "
        "were for paper only. Make new sheets and a new key with `pmatmed worksheet --each FOLDER`."
    )


def _key(document: Any) -> Key:
    questions = [
        Question(*_texts(map(one.__getitem__, Question._fields))) for one in document["questions"]
    ]
    exercises = [
        Exercise(
            fields.text(one["student"], "student"),
            fields.text(one["code"], "code"),
            [fields.label(name, "clients") for name in one["clients"]],
            [fields.label(name, "facilities") for name in one["facilities"]],
            [_answer(answer) for answer, _ in zip(one["answers"], questions, strict=True)],
        )
        for one in document["exercises"]
    ]
    return Key(fields.text(document["title"], "title"), questions, exercises)


def _answer(answer: Any) -> Answer:
    tables = []
    for table in answer["tables"]:
        columns = _texts(table["columns"])
        rows = [
            Row(
                fields.text(row["id"], "id"),
                _markup(row["label"]),
                cast(CellKind, fields.choice(row["kind"], get_args(CellKind), "kind")),
                _texts(cell for cell, _ in zip(row["cells"], columns, strict=True)),
            )
            for row in table["rows"]
        ]
        tables.append(AnswerTable(columns, rows))
    return Answer(tables, [*map(_markup, answer["working"])])


def _texts(values: Iterable[object]) -> list[str]:
    return [fields.text(value, "text") for value in values]


def _markup(value: object) -> str:
    """HTML from the key, in which only subscripts and bold are left as elements."""
    return re.sub("<(?!/?(sub|b)>)", "&lt;", fields.text(value, "text"))

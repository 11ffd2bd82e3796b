"""Reads and writes instance files, which are JSON."""

import json
import os
import re
from collections.abc import Callable
from typing import Any

from pmatmed.errors import InputError
from pmatmed.formats.files import File, looks_like_json, open_file, read_json
from pmatmed.model.instance import Instance


def load(path: str | os.PathLike[str]) -> Instance:
    """Read an instance file. Raises `InputError`, naming the file and the place, if it is bad."""
    return read_instance(open_file(path))


def is_instance_file(file: File) -> bool:
    """Whether the file is JSON, and not GeoJSON."""
    ends = (file.data[:100_000] + file.data[-1000:]).replace(b"\0", b"")
    return looks_like_json(file) and not re.search(rb'"type"\s*:\s*"Feature(Collection)?"', ends)


def read_instance(file: File, read: Callable[[Any], Instance] = Instance.from_dict) -> Instance:
    document = read_json(file)
    try:
        return read(document)
    except InputError as error:
        raise file.error(str(error)) from None


def instance_text(instance: Instance) -> str:
    """The instance as JSON, with a line for each point and each row of distances."""

    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    def entry(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {line(row)}" for row in value) + "\n  ]"
        return line(value)

    fields = plain_document(instance).items()
    return "{\n" + ",\n".join(f"  {line(key)}: {entry(value)}" for key, value in fields) + "\n}\n"


def plain_document(instance: Instance) -> dict[str, Any]:
    """The instance's document, with the points' whole numbers as integers (3, not 3.0)."""
    document = instance.to_dict()
    for point in document["clients"] + document["facilities"]:
        for key, value in point.items():
            if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
                point[key] = int(value)
    return document

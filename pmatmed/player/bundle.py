"""Joins JavaScript modules into one file when it is needed, so there is no build step.

Fetching seventy modules one by one is slow, and a page opened from a disk may load none at all.
Each module becomes a function that returns its exports, so our modules keep to named, constant
exports, and import in no cycle.
"""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

_IMPORT = re.compile(r'^import (\{[^}]*\}|\* as \w+) from "(\.[^"]+)";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:const|class|(?:async )?function) (\w+))", re.MULTILINE)
_OTHER = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def bundle(entries: Mapping[str, Path]) -> str:
    """One module, whose default export maps each name in `entries` to that file's exports."""
    code, variables = _joined(entries.values())
    exports = [f"{json.dumps(name)}: {variables[path.resolve()]}" for name, path in entries.items()]
    return f"{code}\nexport default {{ {', '.join(exports)} }};"


def classic_script(entry: Path) -> str:
    """A script that runs the module `entry`, for a plain <script> element."""
    return f'(() => {{\n"use strict";\n{_joined([entry])[0]}\n}})();\n'


def _joined(entries: Iterable[Path]) -> tuple[str, dict[Path, str]]:
    """The code of `entries` and all that they import, and the variable of each one's exports."""
    variables: dict[Path, str] = {}
    pieces: list[str] = []

    def include(path: Path, importers: tuple[Path, ...] = ()) -> str:
        """Add a module after those that it imports, and return the variable of its exports."""
        if path in importers:
            raise ValueError(f"{path.name} imports itself, through {importers[-1].name}.")

        def binding(found: re.Match[str]) -> str:
            source = include((path.parent / found[2]).resolve(), (*importers, path))
            return f"const {found[1].removeprefix('* as ').replace(' as ', ': ')} = {source};"

        if path not in variables:
            text = _IMPORT.sub(binding, path.read_text(encoding="utf-8"))
            names = ", ".join(name for _, name in _EXPORT.findall(text))
            if other := _OTHER.search(text := _EXPORT.sub(r"\1", text)):
                raise ValueError(f"{path.name}: this form cannot be bundled: {other[0]}")
            variables[path] = variable = f"$module{len(variables)}"
            pieces.append(f"const {variable} = (() => {{ // {path.name}\n{text}")
            pieces.append(f"return {{ {names} }};\n}})();")
        return variables[path]

    for entry in entries:
        include(entry.resolve())
    return "\n".join(pieces), variables

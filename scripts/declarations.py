"""TypeScript declarations for the JSON that a Python module's types describe."""

import json
from collections import ChainMap
from collections.abc import Mapping, Sequence
from types import ModuleType, NoneType, UnionType
from typing import Any, Literal, Union, Unpack, get_args, get_origin, get_type_hints, is_typeddict

_SCALARS = {str: "string", int: "number", float: "number", bool: "boolean", NoneType: "null"}


def declarations(*modules: ModuleType) -> str:
    """An interface for each of the modules' TypedDicts, and a type for each of their aliases."""
    lines = []
    for name, kind in ChainMap(*map(vars, modules)).items():
        if is_typeddict(kind):
            optional = kind.__optional_keys__
            fields = [
                f"  {json.dumps(key)}{'?' if key in optional else ''}: {_typescript(field)};"
                for key, field in get_type_hints(kind).items()
            ]
            lines += [f"export interface {name} {{", *fields, "}"]
        elif get_origin(kind):
            lines.append(f"export type {name} = {_typescript(kind)};")
    return "\n".join(lines) + "\n"


def _typescript(kind: Any) -> str:
    origin, parts = get_origin(kind), get_args(kind)
    if kind is None or kind in _SCALARS:
        return _SCALARS[kind or NoneType]
    if is_typeddict(kind):
        return str(kind.__name__)
    if origin is Literal:
        return " | ".join(map(json.dumps, parts))
    if origin in (Union, UnionType):
        return " | ".join(map(_typescript, parts))
    if origin is Unpack:
        return f"...{_typescript(parts[0])}"
    if origin in (list, Sequence) or (origin is tuple and parts[-1] is ...):
        spread = "..." if getattr(kind, "__unpacked__", False) else ""
        return f"{spread}Array<{_typescript(parts[0])}>"
    if origin is tuple:
        return f"[{', '.join(map(_typescript, parts))}]"
    if origin in (dict, Mapping) and parts[0] is str:
        return f"Record<string, {_typescript(parts[1])}>"
    raise TypeError(f"{kind} does not say what JSON it stands for.")

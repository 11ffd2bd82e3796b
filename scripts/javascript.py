"""Lint all the JavaScript, and check its JSDoc types: `python -m scripts.javascript`.

A file gets the types of pmatmed/player/contract.py with
`/** @import { Scene } from "pmatmed/contract" */`. Nothing is built: the checks work on a copy.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from pmatmed.player import contract, inside
from scripts.declarations import declarations

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("pmatmed", "benchmarks", "scripts", "tests")

UNTYPED = frozenset(
    [
        "benchmarks/timing.js",
        "pmatmed/ui/web/bridge/loader.js",
        *(
            f"pmatmed/player/web/{name}.js"
            for name in (
                *("player", "dom", "text"),
                *("interact/editor", "interact/keys", "interact/pointer"),
                *("panels/controls", "panels/inspector", "panels/legend", "panels/panel"),
                *("render/labels", "render/moment", "render/paths"),
                *("render/picture", "render/view"),
            )
        ),
    ]
)
"""Files that have no JSDoc types. Every other file is checked, and this list may only shrink."""

_DENO_SETTINGS = {
    "compilerOptions": {"checkJs": True, "strict": True, "lib": ["es2023", "dom", "dom.iterable"]},
    "imports": {"pmatmed/contract": "./contract.d.ts"},
    "lock": False,
}


def sources(root: Path = ROOT) -> dict[str, str]:
    """The text of each JavaScript file, by its path from `root`."""
    paths = [path for folder in FOLDERS for path in (root / folder).rglob("*.js")]
    return {p.relative_to(root).as_posix(): p.read_text(encoding="utf-8") for p in sorted(paths)}


def lint_faults(names: Iterable[str], root: Path = ROOT) -> str:
    """What oxlint finds in the files with these paths, or nothing."""
    settings = str(ROOT / ".oxlintrc.json")
    return _faults("oxlint", ["--config", settings, "--deny-warnings", *names], root)


def type_faults(files: Mapping[str, str]) -> str:
    """What TypeScript finds in these files, given as path and text, or nothing."""
    copies = {**files, **{name: f"// @ts-nocheck\n{files[name]}" for name in UNTYPED & {*files}}}
    copies["contract.d.ts"] = declarations(contract, inside)
    copies["deno.json"] = json.dumps(_DENO_SETTINGS)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        for name, text in copies.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        arguments = ["check", "--quiet", "--no-remote", "--no-npm", "contract.d.ts", *files]
        faults = _faults("deno", arguments, folder, DENO_DIR=str(folder / "cache"))
    return faults.replace(f"{folder.as_uri()}/", "")


def _faults(tool: str, arguments: list[str], folder: Path, **environment: str) -> str:
    program = shutil.which(tool, path=sysconfig.get_path("scripts"))
    if program is None:
        raise SystemExit(f"{tool} is missing; install requirements-dev.txt.")
    done = subprocess.run(
        [program, *arguments],
        cwd=folder,
        env={**os.environ, "NO_COLOR": "1", "DENO_NO_UPDATE_CHECK": "1", **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return f"{done.stdout}{tool} failed.\n" if done.returncode else ""


def main() -> int:
    files = sources()
    faults = lint_faults(files) + type_faults(files)
    for name in sorted(UNTYPED - files.keys()):
        faults += f"{name} is gone; take it off UNTYPED in scripts/javascript.py.\n"
    typed = len(files.keys() - UNTYPED)
    print(faults or f"JavaScript: {len(files)} files linted, {typed} type-checked, no faults")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())

"""The player and its scenes as HTML that needs no network: a file, or a notebook's output."""

import base64
import gzip
import html
import json
import re
from collections.abc import Iterable
from pathlib import Path
from string import Template
from typing import Any

from pmatmed.player import WEB
from pmatmed.player.contract import Scene

_TEMPLATES = Path(__file__).parent / "templates"


def offline_page(scene: Scene, title: str, subtitle: str, steps: Iterable[str]) -> str:
    """`steps` are plain sentences, for a reader whose browser runs no scripts."""
    return Template(_read(_TEMPLATES / "walkthrough.html")).substitute(
        title=html.escape(title),
        subtitle=html.escape(subtitle, quote=False),
        steps=_items(steps),
        style=player_styles(),
        scene=script_json(scene),
        modules=import_map(),
    )


def notebook_output(
    scene: Scene, title: str, subtitle: str, steps: Iterable[str], summary: str
) -> str:
    """A self-contained iframe, since some notebooks isolate each output from the others.

    Its content is compressed. An untrusted notebook removes the iframe, and then shows the plain
    `steps` and the HTML `summary`.
    """
    style = player_styles() + _read(WEB / "notebook" / "notebook.css")
    parts = script_json({"modules": _modules(), "style": style, "scene": scene})
    shared = {"title": html.escape(title), "summary": summary}
    page = Template(_read(_TEMPLATES / "notebook.html")).substitute(
        shared,
        packed=base64.b64encode(gzip.compress(parts.encode(), 6, mtime=0)).decode(),
        unpack=_read(WEB / "notebook" / "unpack.js"),
    )
    return Template(_read(_TEMPLATES / "output.html")).substitute(
        shared, subtitle=html.escape(subtitle), steps=_items(steps), page=html.escape(page)
    )


def _items(sentences: Iterable[str]) -> str:
    return "".join(f"<li>{html.escape(sentence)}</li>" for sentence in sentences)


def player_styles() -> str:
    """The text of all the style sheets that the player's styles.css imports."""
    names = re.findall(r'@import "(.+)";', _read(WEB / "styles.css"))
    return "".join(_read(WEB / name) for name in names)


def import_map() -> str:
    """The player's modules, inlined. With svg-renderer.js among them, plotly.js is not needed."""
    return script_json({"imports": {name: _data_url(text) for name, text in _modules().items()}})


def _modules() -> dict[str, str]:
    """The source of each JavaScript module, by its name in the import map."""
    return {_module_name(path): _with_mapped_imports(path) for path in sorted(WEB.rglob("*.js"))}


def _module_name(path: Path) -> str:
    return f"pmatmed/{path.resolve().relative_to(WEB.resolve()).as_posix()}"


def _with_mapped_imports(path: Path) -> str:
    """A module in a data URL has no folder, so its relative imports become import-map names."""
    return re.sub(
        r'from "(\.[^"]+)"',
        lambda found: f'from "{_module_name(path.parent / found[1])}"',
        _read(path),
    )


def _data_url(source: str) -> str:
    return f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(source.encode()).decode()}"


def script_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")

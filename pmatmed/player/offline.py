"""The player and its scenes as HTML that needs no network: a file, or a notebook's output."""

import base64
import gzip
import html
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from string import Template
from typing import Any

from pmatmed.player import PLOTLY_FOLDER, WEB
from pmatmed.player.contract import Scene

_PLAYER_STYLES = ("player", "quotas", "inside")


def offline_page(scene: Scene, title: str, subtitle: str, steps: Iterable[str]) -> str:
    """`steps` are plain sentences, for a reader whose browser runs no scripts."""
    return Template(_read(WEB / "walkthrough.html")).substitute(
        title=html.escape(title),
        subtitle=html.escape(subtitle, quote=False),
        steps=_items(steps),
        style=_styles(*_PLAYER_STYLES),
        scene=_script_json(scene),
        **_scripts(),
    )


def report_page(scenes: Sequence[Scene], parts: Mapping[str, str]) -> str:
    """`parts` are HTML, by their names in web/report.html."""
    style = _styles("player", "staircase", "report")
    return Template(_read(WEB / "report.html")).substitute(
        parts, style=style, scenes=_script_json(scenes), **_scripts()
    )


def notebook_output(
    scene: Scene, title: str, subtitle: str, steps: Iterable[str], summary: str
) -> str:
    """A frame that holds all it needs, since some notebooks keep each output apart.

    It is compressed, and web/drawing.js stands in for plotly.js. An untrusted notebook removes the
    frame, which uncovers the `steps` and the `summary`, which is HTML.
    """
    style = _styles(*_PLAYER_STYLES, "notebook")
    parts = _script_json({"modules": _modules(), "style": style, "scene": scene})
    shared = {"title": html.escape(title), "summary": summary}
    page = Template(_read(WEB / "notebook.html")).substitute(
        shared,
        packed=base64.b64encode(gzip.compress(parts.encode(), 6, mtime=0)).decode(),
        unpack=_read(WEB / "unpack.js"),
    )
    return Template(_read(WEB / "output.html")).substitute(
        shared, subtitle=html.escape(subtitle), steps=_items(steps), page=html.escape(page)
    )


def _items(sentences: Iterable[str]) -> str:
    return "".join(f"<li>{html.escape(sentence)}</li>" for sentence in sentences)


def _styles(*names: str) -> str:
    return "".join(_read(WEB / f"{name}.css") for name in names)


def _scripts() -> dict[str, str]:
    return {
        "modules": _script_json({"imports": {n: _address(s) for n, s in _modules().items()}}),
        "plotly": _read(PLOTLY_FOLDER / "plotly.min.js").replace("</script", "<\\/script"),
    }


def _modules() -> dict[str, str]:
    """A module in a data URL has no folder, so its imports go through the import map."""
    return {
        f"pmatmed/{path.name}": _read(path).replace('from "./', 'from "pmatmed/')
        for path in sorted(WEB.glob("*.js"))
    }


def _address(source: str) -> str:
    return f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(source.encode()).decode()}"


def _script_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")

"""The player and its scenes as a single HTML file that needs no network."""

import base64
import html
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from string import Template
from typing import Any

from pmatmed.player import PLOTLY_FOLDER, WEB
from pmatmed.player.contract import Scene


def offline_page(scene: Scene, title: str, subtitle: str, steps: Iterable[str]) -> str:
    """`steps` are plain sentences, for a reader whose browser runs no scripts."""
    return Template(_read(WEB / "walkthrough.html")).substitute(
        title=html.escape(title),
        subtitle=html.escape(subtitle, quote=False),
        steps="".join(f"<li>{html.escape(step)}</li>" for step in steps),
        style=_styles("player", "quotas", "inside"),
        scene=_script_json(scene),
        **_scripts(),
    )


def report_page(scenes: Sequence[Scene], parts: Mapping[str, str]) -> str:
    """`parts` are HTML, by their names in web/report.html."""
    style = _styles("player", "staircase", "report")
    return Template(_read(WEB / "report.html")).substitute(
        parts, style=style, scenes=_script_json(scenes), **_scripts()
    )


def _styles(*names: str) -> str:
    return "".join(_read(WEB / f"{name}.css") for name in names)


def _scripts() -> dict[str, str]:
    return {
        "modules": _script_json({"imports": dict(map(_module, sorted(WEB.glob("*.js"))))}),
        "plotly": _read(PLOTLY_FOLDER / "plotly.min.js").replace("</script", "<\\/script"),
    }


def _module(path: Path) -> tuple[str, str]:
    """A module in a data URL has no folder, so its imports go through the import map."""
    source = _read(path).replace('from "./', 'from "pmatmed/')
    address = (
        f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(source.encode()).decode()}"
    )
    return f"pmatmed/{path.name}", address


def _script_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")

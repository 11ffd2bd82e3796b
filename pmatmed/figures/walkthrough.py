"""A run as one HTML file that plays offline: the app's own player, with everything inlined."""

import base64
import html
import json
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from pmatmed.figures.frame import Frame
from pmatmed.figures.scene import run_scene
from pmatmed.model.wording import figure
from pmatmed.rounding.record import Run
from pmatmed.story.markup import plain

WEB = Path(__file__).parent / "web"
PLOTLY_FOLDER = Path(str(files("plotly"))) / "package_data"


def walkthrough_html(run: Run) -> str:
    scene = run_scene(run, Frame.of(run.instance))
    promise = "no guarantee"
    if run.guarantee:
        promise = f"radius ×{figure(run.guarantee.radius)}, cost ×{figure(run.guarantee.cost)}"
    steps = (html.escape(plain(f"{step['title']}. {step['text']}")) for step in scene["steps"])
    return Template(_read(WEB / "walkthrough.html")).substitute(
        title=html.escape(run.instance.name or "Priority Matroid Median"),
        subtitle=f"Bajpai and Chekuri's rounding, variant {run.variant.name}: {promise}",
        steps="".join(f"<li>{step}</li>" for step in steps),
        style=_read(WEB / "player.css"),
        scene=_script_json(scene),
        modules=_script_json({"imports": dict(map(_module, sorted(WEB.glob("*.js"))))}),
        plotly=_read(PLOTLY_FOLDER / "plotly.min.js").replace("</script", "<\\/script"),
    )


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

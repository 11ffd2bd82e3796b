"""The figure as a whole: its picture, title, legend and note."""

import textwrap
from typing import Any

import numpy as np
import plotly.graph_objects as go

from pmatmed.explain.registry import explainer_for
from pmatmed.explain.scene.build import run_scene
from pmatmed.explain.steps.narrative import stages_of
from pmatmed.explain.steps.results import exact_status
from pmatmed.export.figure.basemap import draw_ruler, map_shapes, name_towns
from pmatmed.export.figure.canvas import HEIGHT, WIDTH, Canvas
from pmatmed.export.figure.labels import annotations, as_html, escaped, shortened
from pmatmed.export.figure.layers import ABOVE_POINTS, draw_layers
from pmatmed.export.figure.moment import Moment, find_moment
from pmatmed.export.figure.points import draw_points, shade_areas
from pmatmed.geo.projection import Projection
from pmatmed.model.shown_costs import cost_name, cost_text
from pmatmed.model.wording import figure
from pmatmed.player.contract import Step
from pmatmed.rounding.record import Run

_FONT = "'Source Sans', 'Source Sans Pro', Helvetica, Arial, sans-serif"
_LEFT, _RIGHT, _TOP = 12, 248, 70
_NOTE_LETTERS, _NOTE_LINE = 170, 14


def stage_figure(run: Run, stage: str | int, dark: bool) -> go.Figure:
    settings = {name: keys.get("figure", {}) for name, keys in stages_of(run.variant).items()}
    moment = find_moment(run_scene(run, Projection.of(run.instance)), stage, settings)
    canvas = Canvas(moment, bool(dark))
    shade_areas(canvas)
    draw_layers(canvas, [name for name in canvas.scene["layers"] if name not in ABOVE_POINTS])
    draw_points(canvas, explainer_for(run.variant).centre_noun)
    draw_layers(canvas, ABOVE_POINTS)
    name_towns(canvas)
    draw_ruler(canvas)
    title = as_html(moment.settings.get("title", moment.step["title"]))
    layout = _layout(canvas, title, _subtitle(run, moment.step), _note(run, moment))
    return go.Figure(canvas.traces, layout)


def _subtitle(run: Run, step: Step) -> str:
    parts = [shortened(run.instance.name, 60)]
    solution = run.solutions.get(step["kind"])
    if solution and not solution.stranded.any():
        parts.append(f"{cost_name(run.instance)} {cost_text(run.instance, solution.cost)}")
        if np.isfinite(run.instance.radii).any():
            parts.append(f"worst dilation {figure(solution.max_dilation)}")
    if solution or step["stage"] == "lp":
        parts.append(f"LP value {cost_text(run.instance, run.lp.value)}")
    return escaped(" · ".join(filter(None, parts)))


def _note(run: Run, moment: Moment) -> list[str]:
    """The lines under the figure, which credit the solution, the data and the map."""
    scene, step = moment.scene, moment.step
    whose = f"{explainer_for(run.variant).credit}, variant {run.variant.name}."
    if step["stage"] == "beyond":
        how = exact_status(run.exact) if run.exact and step["kind"] == "exact" else "local search"
        whose = f"{scene['stages']['beyond']['label']}: {how}."
    elif step["stage"] in ("instance", "lp"):
        whose = ""
    credit = scene["backdrop"] and scene["backdrop"]["credit"]
    parts = [whose, scene["note"], f"Map: {credit}" if credit else ""]
    return [escaped(line) for part in parts for line in textwrap.wrap(part, _NOTE_LETTERS)]


def _layout(canvas: Canvas, title: str, subtitle: str, note: list[str]) -> dict[str, Any]:
    left, bottom, right, top = canvas.view
    ink, paper, grey = map(canvas.colour, ("ink", "paper", "grey"))
    below = 12 + _NOTE_LINE * len(note)
    words = annotations(canvas.labels, canvas.taken, canvas.view, canvas.scale, paper)
    if note:
        words.append(
            {"text": "<br>".join(note), "font": {"size": 10.5, "color": grey}}
            | {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "yshift": -3, "align": "left"}
            | {"xanchor": "left", "yanchor": "top", "showarrow": False}
        )
    axis = {"showgrid": False, "zeroline": False, "showticklabels": False, "ticks": ""}
    frame = axis | {"showline": True, "mirror": True, "linecolor": canvas.colour("coast")}
    return {
        "template": "none",
        "width": _LEFT + WIDTH + _RIGHT,
        "height": _TOP + HEIGHT + below,
        "margin": {"l": _LEFT, "r": _RIGHT, "t": _TOP, "b": below},
        "paper_bgcolor": paper,
        "plot_bgcolor": paper,
        "font": {"family": _FONT, "color": ink, "size": 13},
        "title": {"text": title, "font": {"size": 19, "weight": 700}, "xref": "paper", "x": 0}
        | {"subtitle": {"text": subtitle, "font": {"size": 12, "color": grey, "weight": 400}}},
        "legend": {"x": 1.01, "y": 1, "tracegroupgap": 2},
        "showlegend": True,
        "xaxis": frame | {"range": [left, right]},
        "yaxis": frame | {"range": [bottom, top], "scaleanchor": "x"},
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": paper, "font": {"color": ink}, "align": "left"},
        "shapes": map_shapes(canvas),
        "annotations": words,
    }

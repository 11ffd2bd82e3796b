"""A run as HTML that plays offline: the app's own player, as a file or in a notebook."""

import html

from pmatmed.explain.registry import explainer_for
from pmatmed.explain.scene.build import Scene, run_scene
from pmatmed.explain.steps.markup import plain
from pmatmed.export.offline import notebook_output, offline_page
from pmatmed.export.summary import summarise
from pmatmed.geo.projection import Projection
from pmatmed.model.shown_costs import cost_name
from pmatmed.model.wording import promised
from pmatmed.rounding.record import Run

MOST_NOTEBOOK_POINTS = 20_000
"""A notebook stores each output, and sends it again at every save."""


def walkthrough_html(run: Run) -> str:
    scene = run_scene(run, Projection.of(run.instance))
    return offline_page(scene, *_headings(run), _in_words(scene))


def notebook_html(run: Run) -> str:
    summary = f'<pre style="white-space: pre-wrap">{html.escape(summarise(run))}</pre>'
    if (points := len(run.instance.clients) + len(run.instance.facilities)) > MOST_NOTEBOOK_POINTS:
        return (
            f"{summary}<p><em>The player is left out, since {points:,} points would add megabytes "
            f"to the notebook; the limit is {MOST_NOTEBOOK_POINTS:,}. <code>run.figure(stage)"
            "</code> draws any stage, and <code>pmatmed export</code> writes the player to a file."
            "</em></p>"
        )
    scene = run_scene(run, Projection.of(run.instance))
    return notebook_output(scene, *_headings(run), _in_words(scene), summary)


def _headings(run: Run) -> tuple[str, str]:
    promise = "no guarantee"
    if run.shown_guarantee:
        radius, cost = (promised(bound) for bound in run.shown_guarantee)
        promise = f"radius ×{radius}, {cost_name(run.instance)} ×{cost}"
    return (
        run.instance.name or "Priority Matroid Median",
        f"{explainer_for(run.variant).credit}, variant {run.variant.name}: {promise}",
    )


def _in_words(scene: Scene) -> list[str]:
    return [plain(f"{step['title']}. {step['text']}") for step in scene["steps"]]

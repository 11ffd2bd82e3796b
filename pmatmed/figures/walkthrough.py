"""A run as HTML that plays offline: the app's own player, as a file or in a notebook."""

import html

from pmatmed.figures.frame import Frame
from pmatmed.figures.scene import Scene, run_scene
from pmatmed.model.wording import promised
from pmatmed.player.offline import notebook_output, offline_page
from pmatmed.rounding.record import Run
from pmatmed.story.markup import plain
from pmatmed.story.script import telling_of
from pmatmed.story.summary import summarise

MOST_NOTEBOOK_POINTS = 20_000
"""A notebook stores each output, and sends it again at every save."""


def walkthrough_html(run: Run) -> str:
    scene = run_scene(run, Frame.of(run.instance))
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
    scene = run_scene(run, Frame.of(run.instance))
    return notebook_output(scene, *_headings(run), _in_words(scene), summary)


def _headings(run: Run) -> tuple[str, str]:
    promise = "no guarantee"
    if run.guarantee:
        radius, cost = (promised(bound) for bound in run.guarantee)
        promise = f"radius ×{radius}, cost ×{cost}"
    return (
        run.instance.name or "Priority Matroid Median",
        f"{telling_of(run).credit}, variant {run.variant.name}: {promise}",
    )


def _in_words(scene: Scene) -> list[str]:
    return [plain(f"{step['title']}. {step['text']}") for step in scene["steps"]]

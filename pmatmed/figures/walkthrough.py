"""A run as one HTML file that plays offline: the app's own player, with everything inlined."""

from pmatmed.figures.frame import Frame
from pmatmed.figures.scene import run_scene
from pmatmed.model.wording import promised
from pmatmed.player.offline import offline_page
from pmatmed.rounding.record import Run
from pmatmed.story.markup import plain
from pmatmed.story.script import telling_of


def walkthrough_html(run: Run) -> str:
    scene = run_scene(run, Frame.of(run.instance))
    promise = "no guarantee"
    if run.guarantee:
        radius, cost = (promised(bound) for bound in run.guarantee)
        promise = f"radius ×{radius}, cost ×{cost}"
    return offline_page(
        scene,
        title=run.instance.name or "Priority Matroid Median",
        subtitle=f"{telling_of(run).credit}, variant {run.variant.name}: {promise}",
        steps=[plain(f"{step['title']}. {step['text']}") for step in scene["steps"]],
    )

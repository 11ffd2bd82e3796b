"""The two maps of a trade-off, as scenes of one step."""

import numpy as np

from pmatmed.analysis.fairness import Change
from pmatmed.figures.frame import Frame
from pmatmed.figures.layout import lay_out
from pmatmed.figures.marks import Marks, thinned
from pmatmed.figures.overlays import MOST_LINES, draw_solution
from pmatmed.figures.scene import assemble
from pmatmed.model.wording import figure
from pmatmed.player.contract import Fact, Scene
from pmatmed.rounding.solution import assign
from pmatmed.story.step import Step


def change_maps(change: Change, frame: Frame) -> tuple[Scene, Scene]:
    """Ignoring radii, with who is left beyond theirs; and respecting them, with who gains."""
    instance, fair = change.instance, change.fair
    layout = lay_out(instance, frame)
    before, after = Marks(layout), Marks(layout)
    draw_solution(before, assign(instance, change.free.open), 0, None)
    same = ~(change.gainers | change.losers)
    for layer, chosen in (("assignment", same), ("gain", change.gainers), ("loss", change.losers)):
        clients = thinned(np.flatnonzero(chosen & ~fair.stranded), MOST_LINES)
        after.add(layer, after.trips(clients, fair.facility[clients]))
    after.add("beyond", after.shapes("ring", layout.clients[fair.beyond & ~fair.stranded]))
    after.add("stranded", after.shapes("cross", layout.clients[fair.stranded]))

    trips: list[Fact] = [
        {
            "label": label,
            "from": 0,
            "values": [figure(d).replace("∞", "no route") for d in solution.distance.tolist()],
        }
        for label, solution in (
            ("trip, ignoring radii", change.free),
            ("trip, respecting them", fair),
        )
    ]
    scenes = []
    for marks, solution in ((before, change.free), (after, fair)):
        step = Step("map", "", "", solution.opening(instance), facilities=solution.open.tolist())
        scenes.append(assemble(instance, marks, [step]))
        scenes[-1]["clients"]["facts"] += trips
    return scenes[0], scenes[1]

"""All the views of one run."""

from pmatmed.explain.paper.inside.charges.view import charges
from pmatmed.explain.paper.inside.hops.view import hops
from pmatmed.explain.paper.inside.polytopes import Region, half_region, whole_region
from pmatmed.explain.paper.inside.walk.descent import walk_to_corner
from pmatmed.explain.paper.inside.walk.families import families
from pmatmed.explain.paper.inside.walk.view import corners, pushes
from pmatmed.explain.paper.inside.walk.wording import COSTS
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.scene.overlays import Timeline
from pmatmed.player import inside
from pmatmed.rounding.paper.record import PaperRun


def look_inside(run: PaperRun, timeline: Timeline) -> inside.Inside:
    writer = PaperStepWriter(run)

    def views(region: Region, stage: str, *kinds: str) -> inside.Region:
        walk = walk_to_corner(region)
        drawn = families(writer, region, walk)
        return {
            "name": region.name,
            "cost": COSTS[region.name],
            "stage": stage,
            "steps": [step for kind in kinds for step in timeline.every(kind)],
            "families": drawn,
            "walk": pushes(writer, region, walk, drawn["facilities"]),
            "corners": corners(region, walk),
            "charges": charges(writer, region),
        }

    return {
        "regions": [
            views(half_region(run), "half", "half-vertex", "half-facility", "half-done"),
            views(
                whole_region(run),
                "integral",
                "integral-pairs",
                "integral-pick",
                "integral-open",
                "integral-done",
            ),
        ],
        "hops": hops(writer, timeline),
    }

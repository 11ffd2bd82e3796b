"""Collects the views inside Q, R and the two bounds for one run."""

from pmatmed.explain.paper import SCRIPT
from pmatmed.explain.paper.inside.charges.view import charges
from pmatmed.explain.paper.inside.costs import costs
from pmatmed.explain.paper.inside.hops.view import hops
from pmatmed.explain.paper.inside.polytopes import Region, half_region, whole_region
from pmatmed.explain.paper.inside.recap import recap
from pmatmed.explain.paper.inside.walk.descent import walk_to_corner
from pmatmed.explain.paper.inside.walk.families import families
from pmatmed.explain.paper.inside.walk.view import corners, pushes
from pmatmed.explain.paper.inside.walk.wording import COSTS
from pmatmed.explain.paper.writer import PaperStepWriter
from pmatmed.explain.scene.overlays import Timeline
from pmatmed.player import inside
from pmatmed.rounding.paper.record import PaperRun


def inside_views(run: PaperRun, timeline: Timeline) -> inside.Inside:
    writer = PaperStepWriter(run)

    def views(region: Region, stage: str) -> inside.Region:
        walk = walk_to_corner(region)
        drawn = families(writer, region, walk)
        kinds = [kind for kind, keys in SCRIPT["kinds"].items() if keys["stage"] == stage]
        return {
            "name": region.name,
            "cost": COSTS[region.name],
            "grain": region.grain,
            "stage": stage,
            "steps": [step for kind in kinds for step in timeline.every(kind)],
            "families": drawn,
            "walk": pushes(writer, region, walk, drawn["facilities"]),
            "corners": corners(region, walk),
            "charges": charges(writer, region),
        }

    regions = [views(half_region(run), "half"), views(whole_region(run), "integral")]
    return {
        "regions": regions,
        "hops": hops(writer, timeline),
        "costs": costs(writer, timeline),
        "recap": recap(run, timeline),
    }

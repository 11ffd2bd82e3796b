"""All the views of one run."""

from pmatmed.analysis.paper.corners import walk_to_corner
from pmatmed.analysis.paper.regions import Region, half_region, whole_region
from pmatmed.figures.overlays import Timeline
from pmatmed.figures.paper.inside.charges import charges
from pmatmed.figures.paper.inside.families import families
from pmatmed.figures.paper.inside.hops import hops
from pmatmed.figures.paper.inside.walks import corners, pushes
from pmatmed.player import inside
from pmatmed.rounding.paper.record import PaperRun
from pmatmed.story.paper.inside.walks import COSTS
from pmatmed.story.paper.teller import PaperTeller


def look_inside(run: PaperRun, timeline: Timeline) -> inside.Inside:
    tell = PaperTeller(run)

    def views(region: Region, stage: str, *kinds: str) -> inside.Region:
        walk = walk_to_corner(region)
        drawn = families(tell, region, walk)
        return {
            "name": region.name,
            "cost": COSTS[region.name],
            "stage": stage,
            "steps": [step for kind in kinds for step in timeline.every(kind)],
            "families": drawn,
            "walk": pushes(tell, region, walk, drawn["facilities"]),
            "corners": corners(region, walk),
            "charges": charges(tell, region),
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
        "hops": hops(tell, timeline),
    }

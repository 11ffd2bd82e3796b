"""Make the worst-case samples with the search of the Challenge page. It takes some minutes.

python -m scripts.worst_samples [VARIANT ...]
"""

import sys

from pmatmed.challenge.instance_search import FACTORS, Best, search_instances
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.samples import HOME, load_sample
from pmatmed.model.edits import with_fields
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress

SECONDS_A_SEARCH = 30
STARTS = {
    "radius": ["challenge-start"] * 6,
    "shrink": ["two-rounds", "shared-secondary", "worst-shrink-{}"],
    "shrink-tight": ["two-rounds", "worst-shrink-{}"],
}
FILES = {
    ("radius", "radius"): "16-worst-radius.json",
    ("radius", "cost"): "17-worst-cost.json",
    ("shrink", "radius"): "20-worst-shrink-radius.json",
    ("shrink", "cost"): "21-worst-shrink-cost.json",
}
STAGE_TO_SEE = {"radius": "Filter", "shrink": "Anchors and Rounds"}


def search(name: str, goal: str) -> Best:
    """The worst instance found from any start. Each start's index is its random seed."""
    finds = (
        find
        for seed, start in enumerate(STARTS[name])
        for find in search_instances(
            load_sample(start.format(goal)), Variant(name), goal, seed, Progress(SECONDS_A_SEARCH)
        )
    )
    return max(finds, key=lambda find: find.score)


if __name__ == "__main__":
    for name in sys.argv[1:] or STARTS:
        for goal in FACTORS:
            worst = search(name, goal)
            print(f"{name}, {goal}: {worst.score:.3f}", flush=True)
            if file := FILES.get((name, goal)):
                suffix = "" if name == "radius" else f", for {name}"
                instance = with_fields(
                    worst.run.instance,
                    name=f"The worst {goal} factor found so far{suffix}",
                    description=f"The Challenge page's search pushed the {goal} factor of the "
                    f"variant {name} as high as it could. Step through {STAGE_TO_SEE[name]} to see "
                    "whom it sacrifices.",
                )
                (HOME / "sample_data" / file).write_text(instance_text(instance), encoding="utf-8")

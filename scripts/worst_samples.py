"""Make the two worst-case samples with the search of the Challenge page. It takes some minutes.

python -m scripts.worst_samples
"""

from pmatmed.analysis.hunt import hunt
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.samples import HOME, load_sample
from pmatmed.model.edits import with_fields
from pmatmed.rounding.variants import Variant
from pmatmed.solver.watch import Watch

SEEDS = range(6)
SECONDS_A_SEED = 30
FILES = {"radius": "16-worst-radius.json", "cost": "17-worst-cost.json"}

if __name__ == "__main__":
    start = load_sample("challenge-start")
    for goal, file in FILES.items():
        finds = (
            f for seed in SEEDS for f in hunt(start, Variant(), goal, seed, Watch(SECONDS_A_SEED))
        )
        worst = max(finds, key=lambda find: find.score)
        instance = with_fields(
            worst.run.instance,
            name=f"The worst {goal} factor found so far",
            description=f"The Challenge page's search pushed the {goal} factor of the variant "
            f"radius as high as it could. Step through Filter to see whom it sacrifices.",
        )
        (HOME / "sample_data" / file).write_text(instance_text(instance), encoding="utf-8")
        print(f"{goal}: {worst.score:.3f}")

"""The pages' longer jobs. They lie apart from the pages, so that no worker imports Streamlit."""

from collections.abc import Iterator
from math import inf

from pmatmed.analysis import sweeps
from pmatmed.analysis.pipeline import run_explained
from pmatmed.challenge.instance_search import score
from pmatmed.challenge.tasks import TASKS
from pmatmed.errors import InputError
from pmatmed.formats.samples import load_sample
from pmatmed.model.instance import Instance
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant, default_variant
from pmatmed.solver.progress import Progress

CURVE_POINTS = 13


def round_each(
    instance: Instance, variants: list[Variant], progress: Progress
) -> Iterator[list[Run | str]]:
    """Round one LP solution by each variant. A string says why a variant does not apply."""
    lp, results = run_explained(instance, default_variant(instance), progress).lp, list[Run | str]()
    for variant in variants:
        try:
            results.append(run_algorithm(instance, variant, progress, lp=lp))
        except InputError as error:
            results.append(str(error))
    yield results


def fairness_curve(
    instance: Instance, variant: Variant, seconds: float, progress: Progress
) -> Iterator[tuple[float, Run]]:
    """Yield multipliers with their runs. An infinite multiplier means no radii at all."""
    for place, point in enumerate(sweeps.curve(instance, variant, CURVE_POINTS, seconds, progress)):
        # The run without radii comes second, so that infeasibility is diagnosed with the radii.
        if not place:
            similar = point[1].improved
            yield inf, sweeps.run_at(instance, inf, variant, seconds, progress, similar=similar)
        yield point


def sample_score(sample: str, variant: Variant, goal: str) -> float:
    try:
        return score(run_algorithm(load_sample(sample), variant), goal, Progress())
    except InputError:
        return 0.0


def challenge_readings(goal: str, run: Run) -> dict[str, str]:
    if goal in TASKS:
        return {"now": TASKS[goal].reading(run)}
    return {"now": score_text(score(run, goal, Progress()) if run.guarantee else None)}


def score_text(reached: float | None) -> str:
    return "–" if reached is None else f"{reached:.3f}×"

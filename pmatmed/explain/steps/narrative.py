"""The whole story of a run, and the fixed text that goes with each kind of step."""

import re
from functools import lru_cache
from typing import Any

from pmatmed.explain.explainer import read_beside
from pmatmed.explain.registry import EXPLAINERS, explainer_for
from pmatmed.explain.steps.lp import instance_step, lp_steps
from pmatmed.explain.steps.markup import ours
from pmatmed.explain.steps.prices import price_steps
from pmatmed.explain.steps.questions import Question, if_askable
from pmatmed.explain.steps.results import result_steps
from pmatmed.explain.steps.step import Step, StepWriter
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant

_COMMON = read_beside(__file__, "steps.toml")
KINDS: dict[str, dict[str, Any]] = _COMMON["kinds"] | {
    name: kind for each in EXPLAINERS.values() for name, kind in each.script["kinds"].items()
}
GLOSSARY: list[dict[str, str]] = read_beside(__file__, "glossary.toml")["entry"]
_PATTERNS = [re.compile(entry.get("pattern", re.escape(entry["symbol"]))) for entry in GLOSSARY]


def stages_of(variant: Variant) -> dict[str, dict[str, Any]]:
    """In order: the instance, the LP, the algorithm's own, and the results."""
    own, common = explainer_for(variant).script["stages"], _COMMON["stages"]
    order = ["instance", "lp", *(name for name in own if name not in common), "result", "beyond"]
    return {name: own.get(name) or common[name] for name in order}


def narrate(run: Run) -> list[Step]:
    writer, explainer = StepWriter(run), explainer_for(run.variant)
    opening = [instance_step(run.instance), *lp_steps(writer), *price_steps(writer)]
    return [
        *opening,
        *explainer.steps(run),
        *result_steps(writer, explainer.owner, f"{explainer.centre_noun}s"),
    ]


def questions_before(run: Run, steps: list[Step]) -> list[Question | None]:
    """For each step, its question, if it has one with a fair number of options."""
    asked = explainer_for(run.variant).questions(run, steps)
    return [*map(if_askable, asked)]


def symbols_in(text: str) -> list[int]:
    """The glossary's entries that `text` uses."""
    return [*_symbols(ours(text))]


@lru_cache(maxsize=4096)
def _symbols(own: str) -> tuple[int, ...]:
    """Most sentences and all pseudocode come again with each edit."""
    return tuple(place for place, pattern in enumerate(_PATTERNS) if pattern.search(own))

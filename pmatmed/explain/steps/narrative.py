"""A run's full list of steps, and the tables that all the steps.toml files make together."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pmatmed.explain.explainer import read_beside
from pmatmed.explain.registry import EXPLAINERS, explainer_for
from pmatmed.explain.scene.palette import SHARED_LAYERS, layer_style
from pmatmed.explain.steps.lp import instance_step, lp_steps
from pmatmed.explain.steps.markup import ours
from pmatmed.explain.steps.prices import price_steps
from pmatmed.explain.steps.questions import Question, if_askable
from pmatmed.explain.steps.results import result_steps
from pmatmed.explain.steps.step import Step, StepWriter
from pmatmed.model.wording import exponent
from pmatmed.player.contract import Layer
from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant

_COMMON = read_beside(__file__, "steps.toml")
_SCRIPTS = [explainer.script for explainer in EXPLAINERS.values()]


def _merged(table: str, shared: Mapping[str, Any]) -> dict[str, Any]:
    """The `shared` entries, followed by those of `table` in each rounding's steps.toml."""
    merged = dict(shared)
    for script in _SCRIPTS:
        if taken := merged.keys() & script.get(table, {}):
            raise ValueError(f"[{table}] in a steps.toml reuses a name: {', '.join(taken)}.")
        merged |= script.get(table, {})
    return merged


def _stacked_layers() -> dict[str, Layer]:
    """Every overlay's style, from the bottom of the picture to the top."""
    under: dict[str, dict[str, Layer]] = {name: {} for name in SHARED_LAYERS}
    for name, keys in _merged("layers", SHARED_LAYERS).items():
        if name not in SHARED_LAYERS:
            assert keys.get("below") in under, f"layer {name}: `below` must name a shared layer"
            under[keys["below"]][name] = layer_style(**{k: keys[k] for k in keys if k != "below"})
    return {
        name: style
        for above, own in under.items()
        for name, style in (own | {above: SHARED_LAYERS[above]}).items()
    }


KINDS: dict[str, dict[str, Any]] = _merged("kinds", _COMMON["kinds"])
LAYERS = _stacked_layers()
GLOSSARY: list[dict[str, str]] = read_beside(__file__, "glossary.toml")["entry"]
GLOSSARY += [entry for script in _SCRIPTS for entry in script.get("glossary", ())]
_PATTERNS = [re.compile(entry.get("pattern", re.escape(entry["symbol"]))) for entry in GLOSSARY]


@lru_cache(maxsize=64)
def stages_of(variant: Variant, power: float = 1) -> dict[str, dict[str, Any]]:
    """The variant's stages in order: the instance, the LP, the rounding's own, and the results."""
    own, common = explainer_for(variant).script["stages"], _COMMON["stages"]
    order = ["instance", "lp", *(name for name in own if name not in common), "result", "beyond"]
    stages = {name: common.get(name, {}) | own.get(name, {}) for name in order}
    for stage in stages.values():
        stage["code"] = [line.replace("ᵖ", exponent(power)) for line in stage["code"]]
    return stages


def source_of(kind: str, variant: Variant) -> str:
    """The line that ties a step to the paper; empty for a step that is only a message."""
    if place := explainer_for(variant).cite(variant, kind) or KINDS[kind].get("paper"):
        return f"Paper: {place}."
    return "" if KINDS[kind].get("message") else "Not in the paper."


def narrate(run: Run) -> list[Step]:
    writer, explainer = StepWriter(run), explainer_for(run.variant)
    before = [instance_step(run.instance), *lp_steps(writer), *price_steps(writer)]
    results = result_steps(writer, explainer.owner, f"{explainer.centre_noun}s")
    return [*before, *explainer.steps(run), *results]


def questions_before(run: Run, steps: list[Step]) -> list[Question | None]:
    """The question to ask before each step, or None where there is none that can be shown."""
    asked = explainer_for(run.variant).questions(run, steps)
    return [*map(if_askable, asked)]


def symbols_in(text: str) -> list[int]:
    """The indices of the `GLOSSARY` entries that `text` uses outside users' names."""
    return [*_symbols(ours(text))]


@lru_cache(maxsize=4096)
def _symbols(own: str) -> tuple[int, ...]:
    """The search is cached, since most sentences and all pseudocode recur after each edit."""
    return tuple(place for place, pattern in enumerate(_PATTERNS) if pattern.search(own))

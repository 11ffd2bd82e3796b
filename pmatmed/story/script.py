"""The whole story of a run, and the fixed text that goes with each kind of step."""

import re
from functools import lru_cache
from typing import Any

from pmatmed.rounding.record import Run
from pmatmed.rounding.variants import Variant
from pmatmed.story import lp_puzzles, plan_puzzles
from pmatmed.story.markup import ours
from pmatmed.story.opening_steps import instance_step, lp_steps
from pmatmed.story.paper import telling as paper
from pmatmed.story.price_steps import price_steps
from pmatmed.story.questions import MOST_OPTIONS, Question
from pmatmed.story.result_steps import result_steps
from pmatmed.story.shrink import telling as shrink
from pmatmed.story.step import Step, Teller
from pmatmed.story.telling import Telling, read_beside

TELLINGS = {"paper": paper.TELLING, "shrink": shrink.TELLING}

_COMMON = read_beside(__file__, "steps.toml")
KINDS: dict[str, dict[str, Any]] = _COMMON["kinds"] | {
    name: kind for telling in TELLINGS.values() for name, kind in telling.script["kinds"].items()
}
_COMMON_PUZZLES = plan_puzzles.PUZZLES | lp_puzzles.PUZZLES
PUZZLES = [*_COMMON_PUZZLES, *(name for telling in TELLINGS.values() for name in telling.puzzles)]
GLOSSARY: list[dict[str, str]] = read_beside(__file__, "glossary.toml")["entry"]
_PATTERNS = [re.compile(entry.get("pattern", re.escape(entry["symbol"]))) for entry in GLOSSARY]


def telling_of(run: Run) -> Telling:
    return TELLINGS[run.variant.algorithm]


def stages_of(variant: Variant) -> dict[str, dict[str, Any]]:
    """In order: the instance, the LP, the algorithm's own, and the results."""
    own, common = TELLINGS[variant.algorithm].script["stages"], _COMMON["stages"]
    order = ["instance", "lp", *(name for name in own if name not in common), "result", "beyond"]
    return {name: own.get(name) or common[name] for name in order}


def tell_story(run: Run) -> list[Step]:
    tell, telling = Teller(run), telling_of(run)
    opening = [instance_step(run.instance), *lp_steps(tell), *price_steps(tell)]
    return [*opening, *telling.steps(run), *result_steps(tell, telling.whose, telling.attended)]


def questions_before(run: Run, steps: list[Step]) -> list[Question | None]:
    """For each step, its question, if it has one with a fair number of options."""
    asked = telling_of(run).questions(run, steps)
    return [*map(_fair, asked)]


def puzzle_at(name: str, run: Run, step: Step) -> Question | None:
    """The question of that name, if this run has what it asks about."""
    if name in _COMMON_PUZZLES:
        return _fair(_COMMON_PUZZLES[name](Teller(run)))
    own = telling_of(run).puzzles
    return _fair(own[name](run, step)) if name in own else None


def _fair(asked: Question | None) -> Question | None:
    return asked if asked and 1 < len(asked.options) <= MOST_OPTIONS else None


def symbols_in(text: str) -> list[int]:
    """The glossary's entries that `text` uses."""
    return [*_symbols(ours(text))]


@lru_cache(maxsize=4096)
def _symbols(own: str) -> tuple[int, ...]:
    """Most sentences and all pseudocode come again with each edit."""
    return tuple(place for place, pattern in enumerate(_PATTERNS) if pattern.search(own))

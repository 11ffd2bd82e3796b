"""The whole story of a run, and the fixed text that goes with each kind of step."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pmatmed.rounding.record import Run
from pmatmed.story.ball_steps import ball_steps
from pmatmed.story.filter_steps import filter_steps
from pmatmed.story.half_steps import half_steps
from pmatmed.story.integral_steps import integral_steps
from pmatmed.story.markup import ours
from pmatmed.story.opening_steps import instance_step, lp_steps
from pmatmed.story.price_steps import price_steps
from pmatmed.story.result_steps import result_steps
from pmatmed.story.step import Step, Teller

_HERE = Path(__file__).parent
_SCRIPT = tomllib.loads((_HERE / "steps.toml").read_text(encoding="utf-8"))
STAGES: dict[str, dict[str, Any]] = _SCRIPT["stages"]
KINDS: dict[str, dict[str, Any]] = _SCRIPT["kinds"]
GLOSSARY: list[dict[str, str]] = tomllib.loads(
    (_HERE / "glossary.toml").read_text(encoding="utf-8")
)["entry"]
_PATTERNS = [re.compile(entry.get("pattern", re.escape(entry["symbol"]))) for entry in GLOSSARY]


def tell_story(run: Run) -> list[Step]:
    tell = Teller(run)
    stages = (
        lp_steps,
        price_steps,
        filter_steps,
        ball_steps,
        half_steps,
        integral_steps,
        result_steps,
    )
    return [instance_step(run.instance), *(step for stage in stages for step in stage(tell))]


def symbols_in(text: str) -> list[int]:
    """The glossary's entries that `text` uses."""
    own = ours(text)
    return [place for place, pattern in enumerate(_PATTERNS) if pattern.search(own)]

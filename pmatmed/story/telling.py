"""What an algorithm supplies to the story."""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pmatmed.story.facts import Fact
from pmatmed.story.questions import Question
from pmatmed.story.step import Step


class Telling(NamedTuple):
    """Each function takes the algorithm's own kind of `Run`."""

    whose: str
    """Whose solution the rounded one is, as in "the paper's"."""
    attended: str
    """What it calls the few clients that it promises a facility."""
    credit: str
    script: Mapping[str, Any]
    """Its stages and kinds of step, from its steps.toml."""
    steps: Callable[[Any], Iterable[Step]]
    """From the LP's solution up to, but not including, the result."""
    questions: Callable[[Any, Iterable[Step]], Iterable[Question | None]]
    puzzles: Mapping[str, Callable[[Any, Step], Question | None]]
    """The questions that a lesson may ask by name."""
    client_facts: Callable[[Any], Iterable[Fact]]
    facility_facts: Callable[[Any], Iterable[Fact]]
    summary: Callable[[Any], list[tuple[str, str]]]
    """Lines for the terminal."""
    measures: Mapping[str, Callable[[Any], float | None]]
    only: Mapping[str, Callable[[Any, int], bool]]


def read_beside(module: str, name: str) -> dict[str, Any]:
    """The TOML file `name` in the folder of the file `module`."""
    return tomllib.loads(Path(module).with_name(name).read_text(encoding="utf-8"))

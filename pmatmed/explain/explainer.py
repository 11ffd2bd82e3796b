"""What an algorithm's folder supplies so that its runs can be shown: an `Explainer`."""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.scene.overlays import Following, Timeline
from pmatmed.explain.steps.facts import Fact
from pmatmed.explain.steps.questions import Question
from pmatmed.explain.steps.step import Step
from pmatmed.player.inside import Inside


class Phenomena(NamedTuple):
    """Branches of an algorithm that the challenge can search instances for."""

    labels: Mapping[str, str] = {}
    count_in: Callable[[Any], Mapping[str, int]] = lambda _: {}
    """How often each occurs in a run, by its key in `labels`."""
    need_fractional_lp: bool = False
    """Whether the algorithm keeps a whole LP solution, so that only a fractional one goes badly."""


class Explainer(NamedTuple):
    """Where a function takes `Any`, that is the algorithm's own subclass of `Run`."""

    owner: str
    """Whose rounding it is, as in "the paper's" solution."""
    credit: str
    """The line under a saved figure that says whose rounding it shows."""
    centre_noun: str
    """Its word for one of the few clients that it promises a facility: "centre", "anchor"."""
    chart_style: tuple[str, str, str]
    """The colour, marker and dash of its guarantees on the Compare page."""
    script: Mapping[str, Any]
    """Its stages and kinds of step, from its steps.toml."""
    steps: Callable[[Any], Iterable[Step]]
    """The steps after the LP and before the result."""
    draw: Callable[[Marks, Any, Timeline], None]
    """Adds the overlays of those steps to the picture."""
    follow: Callable[[Any, Timeline], Following]
    summary: Callable[[Any], list[tuple[str, str]]] = lambda _: []
    """Labelled lines for `pmatmed solve`."""
    questions: Callable[[Any, Iterable[Step]], Iterable[Question | None]] = lambda _, steps: [
        None for _ in steps
    ]
    """For each step, the question to ask before it, or None."""
    client_facts: Callable[[Any], Iterable[Fact]] = lambda _: ()
    """Rows of a client's hover."""
    facility_facts: Callable[[Any], Iterable[Fact]] = lambda _: ()
    inside: Callable[[Any, Timeline], Inside | None] = lambda *_: None
    """Views that the player can show in place of the map."""
    phenomena: Phenomena = Phenomena()


def read_beside(module: str, name: str) -> dict[str, Any]:
    """Read the TOML file `name` from the folder of the file `module`."""
    return tomllib.loads(Path(module).with_name(name).read_text(encoding="utf-8"))

"""What a rounding supplies so that its runs can be shown.

Once rounding/NAME computes (see rounding/interface.py), add explain/NAME with:
- steps.toml, for its stages, kinds of step and overlay styles (see steps/steps.toml);
- explainer.py, whose `EXPLAINER` is an `Explainer`; list it in registry.py.
The instance, the LP and the results are explained already. explain/shrink is the shorter example.
"""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.scene.overlays import ClientRoutes, Timeline
from pmatmed.explain.steps.facts import Fact
from pmatmed.explain.steps.questions import Question
from pmatmed.explain.steps.step import Step
from pmatmed.player.inside import Inside
from pmatmed.rounding.variants import Variant


class Phenomena(NamedTuple):
    """Branches of a rounding that the challenge can set as the goal of a search for instances."""

    labels: Mapping[str, str] = {}
    count_in: Callable[[Any], Mapping[str, int]] = lambda _: {}
    """How often each occurs in a run, by its key in `labels`."""
    need_fractional_lp: bool = False
    """True if an integral LP solution is returned as it is, so that a search must avoid those."""


class Explainer(NamedTuple):
    """The fields up to `follow` are required. `Any` stands for the rounding's subclass of `Run`."""

    owner: str
    """Whose rounding it is, as in "the paper's" solution."""
    credit: str
    """The line under a saved figure that says whose rounding it shows."""
    centre_noun: str
    """Its word for a client that represents others, such as "centre" or "anchor"."""
    chart_style: tuple[str, str, str]
    """How the Compare page draws its guarantees: a key of `COLOURS`, a Plotly marker and a dash."""
    script: Mapping[str, Any]
    """Its steps.toml, as `read_beside` returns it."""
    steps: Callable[[Any], Iterable[Step]]
    """The steps between the LP and the result. The last `opening` must be the rounded solution."""
    draw: Callable[[Marks, Any, Timeline], None]
    """Adds the overlays of those steps to the picture, as scene/overlays.py describes."""
    follow: Callable[[Any, Timeline], ClientRoutes]
    """Gives the centres to ring, and the route to draw when a client is selected."""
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
    cite: Callable[[Variant, str], str | None] = lambda *_: None
    """Where the paper has a kind of step under a variant, or None if it does not."""
    phenomena: Phenomena = Phenomena()


def read_beside(module: str, name: str) -> dict[str, Any]:
    """Read the TOML file `name` from the folder of the file `module`."""
    return tomllib.loads(Path(module).with_name(name).read_text(encoding="utf-8"))

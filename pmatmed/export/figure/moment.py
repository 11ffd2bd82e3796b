"""Which step of a scene stands for a stage, and what that step shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

import numpy as np

from pmatmed.errors import InputError
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.fields import shown
from pmatmed.player.contract import Mark, PointKind, Scene, Step

_BEYOND = {"improved": "improve", "exact": "exact"}
"""Solutions that have a figure each, with the argument of `solve` that asks for them."""
_TELLING_STEP = {"lp": "lp-serve", "circles": "circles-start"}
"""Every other stage ends with a step that sums it up."""
_ALL_AT_ONCE = {"lp": ("constraint", "shares"), "balls": ("cell", "guarded", "core", "unit")}
"""The layers of stages whose steps show only one client's part at a time."""


@dataclass(frozen=True, eq=False)
class Moment:
    scene: Scene
    index: int
    whole: bool
    """Whether it stands for its stage, so that no point recedes."""

    @property
    def step(self) -> Step:
        return self.scene["steps"][self.index]

    @property
    def settled(self) -> bool:
        return self.step["stage"] in ("result", "beyond")

    @cached_property
    def opening(self) -> Floats:
        opening = np.zeros(len(self.scene["facilities"]["id"]))
        for step in self.scene["steps"][: self.index + 1]:
            for facility, amount in step["changes"]:
                opening[facility] = amount
        return opening

    @cached_property
    def ringed(self) -> Flags:
        """For each client, whether it is a centre or an anchor."""
        rings = () if "shading" in self.step else self.scene["clients"].get("rings", ())
        return self._among("clients", [j for j, born, end in rings if born <= self.index < end])

    def bright(self, kind: PointKind) -> Flags:
        focus = None if self.whole else self.step[kind]
        return ~self._among(kind, []) if focus is None else self._among(kind, focus)

    def marks(self) -> list[tuple[Mark, bool]]:
        """Each that is shown, and whether it is bright."""
        at, step = self.index, self.step
        marks = [m for m in self.scene["marks"] if m["born"] <= at < m.get("until", at + 1)]
        lit = [(mark, at in mark.get("bright", [at])) for mark in marks]
        if not self.whole:
            layers, spotlight = step["layers"], step["spotlight"]
            return [(m, on) for m, on in lit if m["layer"] in layers + spotlight * on]
        if own := _ALL_AT_ONCE.get(step["stage"]):
            fixtures = [(m, on) for m, on in lit if m["layer"] in ("area", "kept")]
            return fixtures + [(m, True) for m in marks if m["layer"] in own and "until" not in m]
        return [
            (mark, on or mark["layer"] in ("circle", "anchor"))
            for mark, on in replace(self, whole=False).marks()
        ]

    def facts(self, kind: PointKind, point: int) -> list[tuple[str, str]]:
        """The rows of a point's hover, as far as they are known by now."""
        return [
            (fact["label"], fact["values"][point])
            for fact in self.scene[kind]["facts"]
            if (fact["since"][point] if "since" in fact else fact["from"]) <= self.index
            and fact["values"][point]
        ]

    def _among(self, kind: PointKind, points: Sequence[int]) -> Flags:
        return np.isin(np.arange(len(self.scene[kind]["id"])), points)


def find_moment(scene: Scene, stage: object) -> Moment:
    """`stage` is a stage's name or its label in the player, or a step's number there."""
    stages, count = _stages(scene), len(scene["steps"])
    if isinstance(stage, Integral) and not isinstance(stage, bool) and 1 <= int(stage) <= count:
        return Moment(scene, int(stage) - 1, whole=False)
    name = stage.strip().lower() if isinstance(stage, str) else ""
    labels = {about["label"].lower(): key for key, about in scene["stages"].items()}
    if (key := (labels | {"rounded": "result"}).get(name, name)) in stages:
        return Moment(scene, stages[key], whole=True)
    advice = (
        f" It needs solve(..., {_BEYOND[name]}=True), and a solution." if name in _BEYOND else ""
    )
    raise InputError(
        f"This run has no stage {shown(stage)}.{advice} Its stages are "
        f"{', '.join(map(repr, stages))}; a number from 1 to {count} gives that step of the player."
    )


def _stages(scene: Scene) -> dict[str, int]:
    """In order, each with the step that stands for it."""
    stages = {}
    for index, step in enumerate(scene["steps"]):
        stage, kind = step["stage"], step["kind"]
        if stage == "beyond":
            if step["facilities"]:  # a search that found nothing has a step too
                stages[kind] = index
        elif _TELLING_STEP.get(stage, kind) == kind:
            stages[stage] = index
    return stages

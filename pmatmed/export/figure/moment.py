"""The step of a scene that a figure shows, and what is visible at that step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from pmatmed.errors import InputError
from pmatmed.model.arrays import Flags, Floats
from pmatmed.model.fields import shown
from pmatmed.player.contract import Mark, PointKind, Scene, Step

_BEYOND = {"improved": "improve", "exact": "exact"}
"""Solutions that have a figure each, with the argument of `solve` that asks for them."""


@dataclass(frozen=True, eq=False)
class Moment:
    scene: Scene
    index: int
    whole_stage: bool = False
    """Whether the step stands for its whole stage, in which case no point is dimmed."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """That stage's `figure` table, from steps.toml."""

    @property
    def step(self) -> Step:
        return self.scene["steps"][self.index]

    @property
    def shows_solution(self) -> bool:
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
        focus = None if self.whole_stage else self.step[kind]
        return ~self._among(kind, []) if focus is None else self._among(kind, focus)

    def marks(self) -> list[tuple[Mark, bool]]:
        """The visible marks, each with whether it is bright."""
        at, step = self.index, self.step
        marks = [m for m in self.scene["marks"] if m["born"] <= at < m.get("until", at + 1)]
        lit = [(mark, at in mark.get("bright", [at])) for mark in marks]
        if own := self.settings.get("layers"):
            static = [(m, on) for m, on in lit if m["layer"] in ("area", "kept")]
            return static + [(m, True) for m in marks if m["layer"] in own and "until" not in m]
        return [
            (mark, on or mark["layer"] in self.settings.get("bright", ()))
            for mark, on in lit
            if mark["layer"] in step["layers"] or (on and mark["layer"] in step["spotlight"])
        ]

    def facts(self, kind: PointKind, point: int) -> list[tuple[str, str]]:
        """The rows of a point's hover, leaving out those that belong to later steps."""
        return [
            (fact["label"], fact["values"][point])
            for fact in self.scene[kind]["facts"]
            if (fact["since"][point] if "since" in fact else fact["from"]) <= self.index
            and fact["values"][point]
        ]

    def _among(self, kind: PointKind, points: Sequence[int]) -> Flags:
        return np.isin(np.arange(len(self.scene[kind]["id"])), points)


def find_moment(scene: Scene, stage: object, settings: Mapping[str, Any]) -> Moment:
    """`stage` is a stage's name or label, or a step's number. `settings` are given by stage."""
    stages, count = _step_by_stage(scene, settings), len(scene["steps"])
    if isinstance(stage, Integral) and not isinstance(stage, bool) and 1 <= int(stage) <= count:
        return Moment(scene, int(stage) - 1)
    name = stage.strip().lower() if isinstance(stage, str) else ""
    labels = {about["label"].lower(): key for key, about in scene["stages"].items()}
    if (key := (labels | {"rounded": "result"}).get(name, name)) in stages:
        return Moment(scene, stages[key], whole_stage=True, settings=settings.get(key, {}))
    advice = (
        f" It needs solve(..., {_BEYOND[name]}=True), and a solution." if name in _BEYOND else ""
    )
    raise InputError(
        f"This run has no stage {shown(stage)}.{advice} Its stages are "
        f"{', '.join(map(repr, stages))}; a number from 1 to {count} gives that step of the player."
    )


def _step_by_stage(scene: Scene, settings: Mapping[str, Any]) -> dict[str, int]:
    """The step that each stage's figure shows: its last, unless its settings name another."""
    stages = {}
    for index, step in enumerate(scene["steps"]):
        stage, kind = step["stage"], step["kind"]
        if stage == "beyond":
            if step["facilities"]:  # a search that found nothing has a step too
                stages[kind] = index
        elif settings[stage].get("step", kind) == kind:
            stages[stage] = index
    return stages

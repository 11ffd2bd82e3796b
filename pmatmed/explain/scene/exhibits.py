"""Exhibits, which are drawn over a step's picture: the reasons for an answer, or a plan."""

from collections.abc import Sequence

import numpy as np

from pmatmed.explain.scene.marks import Marks
from pmatmed.explain.scene.matroid import quotas
from pmatmed.explain.scene.trips import draw_solution
from pmatmed.explain.scene.voronoi import outlines, voronoi_cells
from pmatmed.explain.steps.questions import Question
from pmatmed.explain.steps.signs import Sign
from pmatmed.model.arrays import Floats
from pmatmed.model.instance import Instance
from pmatmed.player import contract
from pmatmed.rounding.solution import Solution


def question(asked: Question, marks: Marks, instance: Instance) -> contract.Question:
    given = _exhibit(asked.signs, asked.opening, marks, instance)
    if asked.cells and marks.placement.to_scale:
        own, sites = Marks(marks.placement), marks.placement.clients[[*asked.cells]]
        for cell in voronoi_cells(marks.placement, sites):
            own.add("cell", own.polygons(outlines(cell)))
        given["marks"] = own.items
    return {
        "prompt": asked.prompt,
        "about": asked.about,
        "given": given,
        "options": [
            {
                "label": option.label,
                "correct": bool(option.correct),
                "feedback": option.feedback,
                "point": option.point,
                "why": _exhibit(option.signs, option.opening, marks, instance),
            }
            for option in asked.options
        ],
    }


def plan(
    solution: Solution | None, marks: Marks, instance: Instance, radii: bool
) -> contract.Exhibit:
    """With no `solution`, every site is closed. Unless `radii`, no trip is marked as too long."""
    own, opening = Marks(marks.placement), np.zeros(len(instance.facilities))
    if solution:
        opening = solution.opening(instance)
        if not radii:
            dilation = np.where(solution.stranded, np.inf, 0)
            solution = Solution(solution.open, solution.facility, solution.distance, dilation, 0)
        draw_solution(own, solution, 0, None)
    return _exhibit((), opening, marks, instance) | {"marks": own.items}


def _exhibit(
    signs: Sequence[Sign], opening: Floats | None, marks: Marks, instance: Instance
) -> contract.Exhibit:
    shown: contract.Exhibit = {"signs": [_sign(sign, marks) for sign in signs]}
    if opening is not None:
        shown["opening"] = np.round(opening, 4).tolist()
        shown["quotas"] = quotas(instance, [opening])
    return shown


def _sign(sign: Sign, marks: Marks) -> contract.Sign:
    shown: contract.Sign = {"at": sign.at, "text": sign.text}
    if sign.to:
        shown["to"] = sign.to
    if sign.radius and (balls := marks.balls([sign.at[1]], [sign.radius])):
        shown["ball"] = balls[0]
    return shown

"""Prepares a lesson for a reader with no solver: its example, and choices for its goals."""

from typing import NamedTuple, TypedDict

from pmatmed.errors import InputError, PmatmedError
from pmatmed.lessons.file_format import Goal, Lesson
from pmatmed.lessons.route import Stop
from pmatmed.lessons.site.examples import Example, Solved, solve_example
from pmatmed.model.fields import shown
from pmatmed.player import contract

READ_TO_THE_END = "0 end"
"""The task of a lesson that has no other."""


class SolvedChoice(TypedDict):
    label: str
    example: Example


class Offer(TypedDict):
    """What stands in for a goal's own task. With no choices, the goal could not be prepared."""

    prompt: str
    choices: list[SolvedChoice]


class LessonData(TypedDict):
    """What web/lesson-page.js loads when the lesson is opened."""

    example: Example
    offers: dict[str, Offer]
    """By the id of the goal's part. A goal that the browser can judge has none."""


class Prepared(NamedTuple):
    data: LessonData
    tasks: list[str]
    """As in `tasks_of`, but only those that the reader can do here."""
    problems: list[str]


def prepare(lesson: Lesson) -> Prepared:
    solved = solve_example(lesson)
    scene, offers, problems = solved.example["scene"], dict[str, Offer](), []
    if solved.unclickable:
        problems.append(f"sites cannot be opened by clicking, since {solved.unclickable}.")
    for place, stop in enumerate(solved.stops, 1):
        if not (goal := stop.part.goal) or str(stop.part.id) in offers:
            continue
        try:
            choices = _choices_for(lesson, solved, stop, goal)
        except PmatmedError as error:
            problems.append(f"the goal at stop {place} is shown as needing the app: {error}")
            offers[str(stop.part.id)] = {"prompt": goal.task, "choices": []}
        else:
            if choices:
                offers[str(stop.part.id)] = {"prompt": goal.choose or goal.task, "choices": choices}
    tasks = _tasks(scene, offers) or [READ_TO_THE_END]
    return Prepared({"example": solved.example, "offers": offers}, tasks, problems)


def _choices_for(lesson: Lesson, solved: Solved, stop: Stop, goal: Goal) -> list[SolvedChoice]:
    """The goal's choices, solved; none if it needs none. Raises if it cannot be prepared."""
    if solved.unclickable and stop.part.plan == "yours":
        raise InputError("its sites cannot be clicked.")
    if _is_within_reach(solved, stop):
        return []
    if not goal.choices:
        raise InputError("it needs the solver, and lists no choices. See docs/lessons.md.")
    choices, any_reaches = list[SolvedChoice](), False
    for choice in goal.choices:
        try:
            changed = solve_example(lesson, choice)
        except PmatmedError as error:
            raise InputError(f"its choice {shown(choice.label)} fails. {error}") from None
        choices.append({"label": choice.label, "example": changed.example})
        same_part = (other for other in changed.stops if other.part.id == stop.part.id)
        any_reaches |= any(_is_within_reach(changed, other) for other in same_part)
    if not any_reaches:
        raise InputError("none of its choices reaches it.")
    return choices


def _is_within_reach(solved: Solved, stop: Stop) -> bool:
    """Whether the stop's goal needs no more than clicks on sites, a walk or a chain."""
    if not (stop.part.goal and stop.part.goal.corner):
        return stop.reached
    scene = solved.example["scene"]
    regions = scene["inside"]["regions"] if "inside" in scene else []
    return stop.reached and any(
        region["walk"]["possible"]
        and (stop.part.inside == "walk" or bool(region["walk"]["pushes"]))
        for region in regions
        if region["stage"] == scene["steps"][stop.step]["stage"]
    )


def _tasks(scene: contract.Scene, offers: dict[str, Offer]) -> list[str]:
    """Named as `taskAt` in player/web/lessons/course.js names them."""
    tasks, parts = dict[str, None](), []
    for stop in scene["route"]:
        parts.append(part := stop["part"])
        if "question" in stop or (stop["ask"] and "question" in scene["steps"][stop["step"]]):
            turn = parts.count(part)
            tasks[f"{part} question {turn}" if turn > 1 else f"{part} question"] = None
        if "goal" in stop and (str(part) not in offers or offers[str(part)]["choices"]):
            tasks[f"{part} goal"] = None
    return [*tasks]

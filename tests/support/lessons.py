"""Laying a lesson over a run, a stored lesson, and what reaches each goal of the course."""

import pmatmed
from pmatmed.explain.steps.narrative import narrate
from pmatmed.lessons.route import route_through
from tests.support.paths import STORED

FIRST = (STORED / "lesson-1.toml").read_text(encoding="utf-8")

DEEDS = {
    "1-radii": [
        {"opens": ["Mill", "Quay", "Forge", "Dock", "Barn"]},
        {"opens": ["Gate", "Tower", "Market", "Abbey", "Hall"]},
    ],
    "2-matroids": [{"opens": ["Mill", "Quay", "Barn", "Gate", "Tower"]}],
    "3-fractions": [
        {"opens": ["Island", "Hall"]},
        {"clients": {"Alder": {"radius": 120}}},
    ],
    "4-filter": [{"clients": {"Elm": {"x": 156, "y": 84}}}],
    "5-balls": [{"facilities": {"Quay": {"x": 2, "y": 92}}}],
    "6-halves": [{"facilities": {"Gate": {"cost": 100}}}],
    "7-wholes": [{"facilities": {"Quay": {"cost": 1100}}}],
    "8-factors": [{"variant": ("cost",)}],
    "9-repairs": [{"facilities": {"Mill": {"x": 18}}}],
    "10-shrinking": [{"variant": ("shrink-tight", 1)}],
    "11-fairness": [{"opens": ["Market", "Crag", "Quay"]}],
    "12-recap": [],
}


def taught(lesson, instance=None, opens=(), variant=None):
    variant = variant or (lesson.variant.name, lesson.variant.epsilon)
    run = pmatmed.solve(instance or lesson.instance, *variant)
    steps = narrate(run)
    return run, steps, route_through(lesson, run, steps, opens)

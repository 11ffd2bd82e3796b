"""Each task of the ladder is open at its start, and done by the edits that its hint names."""

import pytest

import pmatmed
from pmatmed.challenge.instance_search import search_instances, used_search
from pmatmed.challenge.tasks import TASKS
from pmatmed.formats.links import pack, unpack
from pmatmed.formats.samples import load_sample
from pmatmed.model.edits import change_points
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from tests.support import judge

# An edit is a kind of point, its id, a field, and a range in which every value works.
EDITS = {
    "fraction": [("clients", "Alder", "radius", (55, 85))],
    "half": [("facilities", "Mill", "cost", (900, 1500))],
    "borrow": [
        ("clients", "Hazel", "radius", (41, 60)),
        ("facilities", "Gate", "cost", (200, 900)),
    ],
    "twice": [("facilities", "Mill", "x", (-6, -1))],
    "thrice": [("facilities", "Quay", "y", (29, 36))],
}


def edited(instance, edits, share):
    for kind, name, field, (low, high) in edits:
        instance = change_points(instance, kind, {name: {field: low + share * (high - low)}})
    return instance


@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize("goal", TASKS)
def test_a_task_is_done_by_its_hint_and_needs_every_edit(goal, share):
    task, edits = TASKS[goal], EDITS[goal]
    start = load_sample(task.start)
    assert all(name in task.hint for _, name, _, _ in edits)
    for left_out in edits:
        partial = edited(start, [edit for edit in edits if edit is not left_out], share)
        assert not task.is_done(pmatmed.solve(partial))
    run = pmatmed.solve(instance := edited(start, edits, share))
    assert task.is_done(run)
    assert not task.is_done(pmatmed.solve(instance, "cost"))

    doc, result = instance.to_dict(), run.to_dict()
    cost, dilation = judge.measure(doc, result["rounded"]["open"])
    assert {
        "fraction": judge.lp_value(doc) < (judge.optimum(doc) or float("inf")) - 1e-6,
        "half": 0.5 in result["half"]["y"].values(),
        "borrow": 0.5 in result["half"]["y"].values(),
        "twice": dilation > 2,
        "thrice": cost > 3 * judge.lp_value(doc),
    }[goal]


def test_the_mark_of_search_outlasts_an_edit_and_a_link():
    start = load_sample("challenge-radius")
    finds = search_instances(start, Variant(), "radius", 1, Progress(60))
    found = next(find for find in finds if find.tries).run.instance
    later = unpack(pack(change_points(found, "clients", {"Alder": {"demand": 7}})))
    assert [used_search(instance) for instance in (start, found, later)] == [False, True, True]

"""The bars that show each limit's use."""

import numpy as np

import pmatmed
from pmatmed.explain.scene.matroid import quotas
from tests.support.documents import HALVED, case, document
from tests.support.scenes import run_and_scene


def tree(matroid, groups="AAAAA"):
    sites = [(k, 0, 0, group) for k, group in enumerate(groups)]
    instance = pmatmed.Instance.from_dict(document([(0, 0)], sites, matroid))
    return [(row["name"], row["depth"], *row["used"]) for row in quotas(instance, [np.eye(5)[0]])]


def test_each_limit_follows_the_nearest_one_that_holds_it():
    members = {"lane": "1", "south": "45", "ward": "12", "north": "123", "alias": "45", "void": ""}
    sets = [
        {"name": name, "members": [f"f{k}" for k in own], "capacity": 1}
        for name, own in members.items()
    ]
    sets[-1]["inside"] = "ward"
    rows = [("south", 0, 0), ("alias", 1, 0), ("north", 0, 1), ("ward", 1, 1)]
    rows += [("lane", 2, 1), ("void", 2, 0)]
    assert tree({"type": "laminar", "sets": sets}) == rows
    assert tree({"type": "laminar", "sets": sets, "total": 2}) == [
        ("all facilities", 0, 1),
        *((name, depth + 1, used) for name, depth, used in rows),
    ]


def test_the_total_is_not_confused_with_a_group_of_its_name():
    total = "all facilities"
    matroid = {"type": "partition", "capacities": {"A": 1, total: 1}, "total": 2}
    assert tree(matroid, [*"AAAA", total]) == [(total, 0, 1), ("A", 1, 1), (total, 1, 0)]
    assert tree({"type": "transversal", "slots": {"a": ["f1"]}}) == tree(2) == [(total, 0, 1)]


def test_no_bar_overflows_and_halves_that_must_still_close_are_told():
    excesses = 0
    for name in HALVED:
        run, scene = run_and_scene(case(name))
        opening = np.zeros(len(run.lp.y))
        for at, step in enumerate(scene["steps"]):
            for facility, amount in step["changes"]:
                opening[facility] = amount
            for quota in scene["quotas"]:
                drawn = opening @ [f.group == quota["name"] for f in run.instance.facilities]
                assert abs(quota["used"][at] - drawn) < 1e-3
                if over := drawn > quota["capacity"] + 1e-3:
                    excesses += 1
                    assert step["kind"] == "integral-open"
                assert quota["words"][at].endswith(" too many") == over
    assert excesses

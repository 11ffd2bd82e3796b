"""The smallest change to one radius or one capacity, judged by trying each on the listed LP."""

import copy
import random

import numpy as np
import pytest

import pmatmed
from pmatmed.analysis.local_fixes import local_fixes
from pmatmed.explain.steps.markup import plain
from pmatmed.solver.progress import Progress
from pmatmed.ui.bridge.events import apply_event
from pmatmed.ui.state.workspace import Workspace
from tests.support import judge
from tests.support.documents import (
    MATROIDS,
    document,
    seeds,
    with_kept,
    with_matroid,
    with_routes_missing,
)


def fixes_of(instance):
    with pytest.raises(pmatmed.Infeasible) as caught:
        pmatmed.solve(instance)
    return local_fixes(instance, caught.value.diagnosis, Progress())


def crowded(kind, seed):
    """An infeasible instance, in which nearly always each client has some facility in reach."""
    rng = random.Random(seed)
    while True:
        sites = [(rng.randint(0, 9), rng.randint(0, 9)) for _ in range(6)]
        clients = [(x, y + 1, rng.choice([0, *[1, 2, 3, 4] * 5])) for x, y in rng.sample(sites, 5)]
        doc = with_matroid(document(clients, sites, metric="manhattan"), kind, rng)
        doc = with_kept(doc, rng) if seed % 2 else doc
        doc = with_routes_missing(doc, rng) if seed % 3 == 2 else doc
        if not judge.can_serve(doc):
            return doc


def least_added_length(doc):
    table, radii = judge.distances(doc), judge.radii(doc)
    added = table - radii[:, None]
    pairs = np.argwhere((added > 0) & (added < np.inf))
    for length, j in sorted((added[j, i], j) for j, i in pairs):
        wider = copy.deepcopy(doc)
        wider["clients"][j]["radius"] += length
        if judge.can_serve(wider):
            return j, wider["clients"][j]["radius"]
    return None


def raised(matroid, by):
    """Each matroid with one capacity `by` greater, and that capacity's name."""
    for key in {"rank", "total"} & {*matroid}:
        yield "all facilities", matroid | {key: matroid[key] + by}
    for name, size in matroid.get("capacities", {}).items():
        yield name, matroid | {"capacities": matroid["capacities"] | {name: size + by}}
    for one in matroid.get("sets", ()):
        sets = [s | {"capacity": s["capacity"] + by} if s is one else s for s in matroid["sets"]]
        yield one["name"], matroid | {"sets": sets}
    for name, members in matroid.get("slots", {}).items():
        yield name, matroid | {"slots": matroid["slots"] | dict.fromkeys(range(by), members)}


def least_added_capacities(doc):
    for by in range(1, len(doc["facilities"])):
        tried = raised(doc["matroid"], by)
        if enough := {(name, by) for name, m in tried if judge.can_serve(doc | {"matroid": m})}:
            return enough
    return {None}


@pytest.mark.parametrize("kind", MATROIDS)
def test_each_fix_is_the_smallest_and_none_is_missed(kind):
    outcomes = set()
    for seed in seeds(9):
        doc = crowded(kind, seed)
        fixes = fixes_of(pmatmed.Instance.from_dict(doc))
        assert fixes.radius == least_added_length(doc)
        capacity = fixes.capacity and (fixes.capacity.capacity.name, fixes.capacity.by)
        assert capacity in least_added_capacities(doc)
        outcomes |= {("radius", bool(fixes.radius)), ("capacity", bool(capacity))}
    assert len(outcomes) == (3 if kind == "graphic" else 4)


TWO = [(0, 0, 1), (10, 0, 2)], [(0, 0, 0, "A"), (10, 0, 0, "A"), (99, 0, 0, "B")]
NESTED = [{"name": name, "members": ["f1", "f2"], "capacity": 1} for name in ("in", "out")]
LOOP = {"type": "graphic", "edges": dict.fromkeys(["f1", "f2", "f3"], ("u", "v"))}
WIDER = "Give c2 the radius 10"


@pytest.mark.parametrize(
    ("matroid", "words", "labels"),
    [
        (1, "or else the limit on all facilities from 1 to 2.", ["Allow 2 facilities in all"]),
        ({"type": "partition", "capacities": {"A": 1, "B": 1}}, "A from 1 to 2", ["Allow 2 in A"]),
        ({"type": "laminar", "sets": NESTED[:1], "total": 2}, "of in from", ["Allow 2 in in"]),
        ({"type": "laminar", "sets": NESTED}, "2 to 10. No single capacity is enough.", []),
        ({"type": "transversal", "slots": {"a": ["f1", "f2"]}}, "like a", ["Add 1 slot like a"]),
        (LOOP, "This matroid has no capacity to raise.", []),
    ],
)
def test_each_action_mends_the_instance_and_can_be_undone(matroid, words, labels):
    instance = pmatmed.Instance.from_dict(document(*TWO, matroid))
    workspace = Workspace(instance)
    outcome = workspace.outcome()
    assert words in plain(outcome.scene["steps"][0]["text"])
    assert [action["label"] for action in outcome.actions[1:]] == [WIDER, *labels]
    for action in outcome.actions:
        apply_event(workspace, action["event"])
        assert workspace.outcome().run
        apply_event(workspace, {"type": "undo"})
        assert workspace.instance is instance


def test_one_radius_is_widened_from_what_its_rule_gave_it():
    rule = {"type": "uniform", "length": 2, "multiplier": 1.5}
    workspace = Workspace(pmatmed.Instance.from_dict(document(*TWO, radius_rule=rule)))
    outcome = workspace.outcome()
    assert "the radius of c1 from 3 to 10" in plain(outcome.scene["steps"][0]["text"])
    apply_event(workspace, outcome.actions[1]["event"])
    assert workspace.instance.radii.tolist() == [10, 3]


def test_a_slot_may_help_by_taking_a_kept_site_out_of_the_way():
    kept = [{"x": 50, "y": 0, "keep": True}] * 2
    slots = {"far": ["f2", "f3"], "near": ["f1", "f2"]}
    doc = document([(0, 0, 1)], [(0, 0), *kept], {"type": "transversal", "slots": slots}, version=2)
    instance = pmatmed.Instance.from_dict(doc)
    assert "slots like 'far' from 1 to 2" in fixes_of(instance).words(instance)


def test_it_says_when_nothing_local_is_enough():
    instance = pmatmed.Instance.from_dict(document([(5, 0, 1), (0, 5, 1)], [(0, 0)]))
    words = fixes_of(instance).words(instance)
    assert words.startswith("No single capacity is enough, and no single radius is enough: ")

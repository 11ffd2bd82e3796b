"""Explanations of an infeasible LP, judged by the listed LP."""

import copy
import re

import pytest

import pmatmed
from pmatmed.formats.samples import load_sample
from tests.support import judge
from tests.support.documents import document, result, scattered, seeded, seeds


def explained(doc):
    with pytest.raises(pmatmed.Infeasible) as caught:
        result(doc)
    return caught.value


def widened(doc, factor):
    doc = copy.deepcopy(doc)
    for client in doc["clients"]:
        client["radius"] *= factor
    return doc


def test_clients_with_nothing_in_reach_are_named_with_the_radius_they_need():
    message = str(explained(document([(3, 4, 2), (0, 1, 2), (6, 8, 5)], [(0, 0)])))
    assert "'c1' needs radius 5 (has 2) and 'c3' needs radius 10 (has 5)" in message
    assert "by 2.5 makes" in message


def test_a_conflict_names_the_clients_and_the_capacity():
    sites = [(0, 0, 0, "A"), (10, 0, 0, "A"), (50, 0, 0, "B")]
    matroid = {"type": "partition", "capacities": {"A": 1, "B": 1}}
    text = str(explained(document([(0, 0, 1), (50, 0, 1), (10, 0, 1)], sites, matroid)))
    cause = "'c1' and 'c3' cannot both be served within their radii, because at most 1 of 'A'"
    assert cause in text


@pytest.mark.parametrize(
    "doc",
    [
        document([(1, 0, 0)], [(0, 0)]),
        document([(1, 0, 5)], [(0, 0)], 0),
        document([(1, 0)], [(0, 0)], 0),
    ],
)
def test_sometimes_no_multiplier_helps(doc):
    assert "No multiplier" in str(explained(doc))


def test_the_conflict_is_minimal_and_the_multiplier_is_least():
    conflicts = 0
    for seed in seeds(80):
        doc = widened(seeded(scattered, seed), 0.8)
        if judge.can_serve(doc):
            continue
        error = explained(doc)
        diagnosis = error.diagnosis
        if diagnosis.multiplier is not None:
            printed = float(re.search(r"radius by (\S+) makes", str(error))[1])
            assert judge.can_serve(widened(doc, printed))
            assert not judge.can_serve(widened(doc, diagnosis.multiplier * (1 - 1e-6)))
        if diagnosis.conflict:
            conflicts += 1
            few = [doc["clients"][j] for j in diagnosis.conflict]
            assert not judge.can_serve(doc | {"clients": few})
            assert diagnosis.limits
            for left_out in few if len(few) > 1 else ():
                assert judge.can_serve(doc | {"clients": [c for c in few if c is not left_out]})
    assert conflicts >= 10


def test_the_infeasible_sample_is_a_conflict_of_capacity():
    assert "at most 1 of 'east'" in str(explained(load_sample("too-few-sites").to_dict()))

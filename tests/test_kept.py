"""Sites that stay open."""

import random
from dataclasses import replace

import numpy as np
import pytest

import pmatmed
from pmatmed import InputError, Instance
from pmatmed.model.edits import keep_sites
from tests import judge
from tests.documents import MATROIDS, document, with_matroid


class ByDefinition(pmatmed.Matroid):
    def __init__(self, doc):
        self.doc = doc

    def rank(self, facilities):
        basis = []
        for name in facilities:
            basis += [name] if judge.independent(self.doc, [*basis, name]) else []
        return len(basis)


def sites(count, matroid=1):
    return document([(0, 0)], [(k, 0) for k in range(count)], matroid)


@pytest.mark.parametrize("kind", [*MATROIDS, "custom"])
def test_completions_are_the_sets_that_fit_beside_the_kept_sites(kind):
    refused = 0
    for seed in range(25):
        rng = random.Random(seed)
        doc = with_matroid(sites(5), rng.choice(MATROIDS) if kind == "custom" else kind, rng)
        names, kept = judge.ids(doc), rng.sample(judge.ids(doc), rng.randint(1, 3))

        def build(doc=doc, kept=kept):
            if kind != "custom":
                return keep_sites(Instance.from_dict(doc), kept)
            return keep_sites(Instance.from_dict(sites(5, 5)), kept).with_matroid(ByDefinition(doc))

        def fits(part, doc=doc, kept=kept, names=names):
            return judge.independent(doc, {*kept, *(names[i] for i in part)})

        if not fits(()):
            refused += 1
            with pytest.raises(InputError, match="cannot stay open"):
                build()
            continue
        oracle = build().completions
        for part in [(), *judge.subsets(range(5))]:
            y = np.isin(range(5), part).astype(float)
            assert oracle.is_independent(part) == fits(part) == (not oracle.violated(y))
            assert all(limit.broken_by(y) for limit in oracle.violated(y))
            if fits(part):
                assert not any(limit.broken_by(y) for limit in oracle.limits)
                add, swap = oracle.exchanges(part)
                assert add.tolist() == [i not in part and fits({*part, i}) for i in range(5)]
                assert swap.tolist() == [
                    [i not in part and fits({*part, i} - {out}) for i in range(5)] for out in part
                ]
    assert 0 < refused < 20


def test_completions_follow_the_matroid():
    free, wider = Instance.from_dict(sites(4, 2)), Instance.from_dict(sites(4, 3))
    assert free.completions is free.oracle
    pinned = keep_sites(free, ["f2"])
    assert pinned.completions.limits[0][:2] == ((0, 2, 3), 1)
    assert replace(pinned, oracle=wider.oracle).completions.limits[0][:2] == ((0, 2, 3), 2)


NORTH = {"name": "north", "members": ["f1", "f2"], "capacity": 1}
EDGES = {"f1": ["u", "v"], "f2": ["u", "v"], "f3": ["v", "w"]}


@pytest.mark.parametrize(
    ("matroid", "message"),
    [
        (2, r"3 kept sites \('f1', 'f2' and 'f3'\) .* at most 2 may be open in all"),
        ({"type": "laminar", "sets": [NORTH]}, r"\('f1' and 'f2'\) .* 1 may be open in 'north'"),
        (
            {"type": "transversal", "slots": {"a": ["f1", "f2"], "b": ["f3"]}},
            r"\('f1' and 'f2'\) .* only 1 can have one",
        ),
        ({"type": "graphic", "edges": EDGES}, r"\('f1' and 'f2'\) .* cycle"),
    ],
)
def test_kept_sites_that_break_a_limit_are_named_with_it(matroid, message):
    with pytest.raises(InputError, match=message):
        keep_sites(Instance.from_dict(sites(3, matroid)), ["f1", "f2", "f3"])


def test_an_unknown_site_cannot_be_kept():
    with pytest.raises(InputError, match=r"no facility 'f11'\. Did you mean 'f1'"):
        keep_sites(Instance.from_dict(sites(2)), ["f11"])

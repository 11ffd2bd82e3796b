"""Each matroid against its fully listed polytope, and any matroid from its rank alone."""

import random

import numpy as np
import pytest

import pmatmed
from tests.support import judge
from tests.support.documents import MATROIDS, result, scattered, seeded, seeds
from tests.support.roundings import ByDefinition


class Linear(pmatmed.Matroid):
    def __init__(self, vectors):
        self.vectors = vectors

    def rank(self, facilities):
        return np.linalg.matrix_rank([self.vectors[f] for f in facilities]) if facilities else 0


def build(doc, from_rank):
    instance = pmatmed.Instance.from_dict(doc)
    return instance.with_matroid(ByDefinition(doc)) if from_rank else instance


BOTH_WAYS = pytest.mark.parametrize("from_rank", [False, True])
EVERY_KIND = pytest.mark.parametrize("kind", MATROIDS)


@BOTH_WAYS
@EVERY_KIND
def test_separation_is_exact_on_both_sides_of_the_boundary(kind, from_rank):
    for seed in seeds(12):
        doc, rng = seeded(scattered, seed, kinds=[kind]), np.random.default_rng(seed)
        oracle, (rows, ranks) = build(doc, from_rank).oracle, judge.listed_polytope(doc)
        assert [oracle.rank(np.flatnonzero(row).tolist()) for row in rows] == ranks.tolist()
        y = rng.random(7) * (rng.random(7) < 0.85) * [oracle.rank([i]) for i in range(7)]
        y /= max(1e-9, (rows @ y / np.maximum(ranks, 1)).max())
        assert oracle.violated(y) == []
        outside = np.minimum(y * (1 + 1e-5), 1)
        broken = oracle.violated(outside)
        assert bool(broken) == bool((rows @ outside > ranks + 1e-6).any())
        for limit in broken:
            assert outside[[*limit.members]].sum() > limit.capacity >= oracle.rank(limit.members)


@BOTH_WAYS
@EVERY_KIND
def test_exchanges_are_exactly_the_moves_that_stay_independent(kind, from_rank):
    for seed in range(20):
        doc = seeded(scattered, seed, kinds=[kind])
        names = judge.ids(doc)
        independent = [s for s in judge.subsets(names) if judge.independent(doc, s)]
        opened = random.Random(seed).choice([(), *independent])
        add, swap = build(doc, from_rank).oracle.exchanges([names.index(name) for name in opened])
        for i, name in enumerate(names):
            assert add[i] == (name not in opened and judge.independent(doc, [*opened, name]))
            for place, out in enumerate(opened):
                assert swap[place, i] == (
                    name not in opened and judge.independent(doc, {*opened, name} - {out})
                )


@EVERY_KIND
def test_a_rank_function_is_enough_for_every_solution(kind):
    docs = [doc for seed in seeds(5) if judge.optimum(doc := seeded(scattered, seed, kinds=[kind]))]
    assert docs
    for doc in docs:
        found = pmatmed.solve(build(doc, True), improve=True, exact=True).to_dict()
        judge.assert_sound(doc, found)
        assert found["lp"]["value"] == pytest.approx(judge.lp_value(doc), rel=1e-6)
        assert judge.independent(doc, found["improved"]["open"])
        assert found["exact"]["cost"] == pytest.approx(judge.optimum(doc), rel=1e-6)


@pytest.mark.parametrize("seed", seeds(2))
def test_sixty_facilities_under_a_graphic_matroid(seed):
    rng, doc = random.Random(seed), seeded(scattered, seed, clients=120, facilities=60)
    # Neighbours share nodes, so that the cheap sets are the ones with cycles.
    edges = {}
    for facility in doc["facilities"]:
        facility["cost"], corner = 1, int(facility["x"] // 20)
        ends = rng.sample(range(3 * corner, 3 * corner + 5), 2)
        edges[facility["id"]] = [f"n{node}" for node in ends]
    doc["matroid"] = {"type": "graphic", "edges": edges}
    found = result(doc, improve=True, exact=True)
    judge.assert_sound(doc, found)
    assert found["exact"]["proven"]
    assert judge.independent(doc, found["exact"]["open"])
    assert judge.independent(doc, found["improved"]["open"])
    assert pmatmed.solve(build(doc, True)).lp.value == pytest.approx(found["lp"]["value"], rel=1e-6)


def test_a_linear_matroid_passes_the_axioms():
    vectors = {"a": (1, 0, 0), "b": (2, 0, 0), "c": (0, 1, 0), "d": (1, 1, 0), "e": (0, 0, 1)}
    assert Linear(vectors).check_axioms(vectors) is None


@pytest.mark.parametrize(
    ("rank", "message"),
    [
        (lambda s: 1, r"rank of \[\] is 1"),
        (lambda s: len(s) / 2, "not a whole number"),
        (lambda s: len(s) % 3, "changes the rank by -2"),
        (lambda s: int(len(s) > 1), "neither 'a' nor 'b' raises"),
    ],
)
def test_what_is_not_a_matroid_is_told_why(rank, message):
    faulty = type("Faulty", (pmatmed.Matroid,), {"rank": staticmethod(rank)})()
    with pytest.raises(pmatmed.InputError, match=message):
        faulty.check_axioms("abc")


def test_a_matroid_in_code_cannot_be_saved_and_large_sets_are_not_listed():
    doc = seeded(scattered, 0)
    with pytest.raises(pmatmed.InputError, match="Python code"):
        build(doc, True).to_dict()
    with pytest.raises(pmatmed.InputError, match="at most 14"):
        ByDefinition(doc).check_axioms(map(str, range(15)))

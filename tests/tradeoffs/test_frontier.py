"""The frontier of cost against fairness, judged by trying every set of facilities."""

import math

import pytest

import pmatmed
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs import frontier as search
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.plans import Frontier, without_empty_radii
from tests.support import judge
from tests.support.documents import document, needs_public_data, seeds
from tests.support.frontiers import measured, undominated, varied
from tests.support.paths import PUBLIC_DATA

LINE = document([(0, 0, None, 9), (10, 0, None, 1)], [(0, 0), (1, 0), (4, 0), (5, 0), (6, 0)])


def points(doc, rows):
    """Each row is a lawful plan, honestly measured."""
    found = []
    for row in rows:
        assert judge.independent(doc, row["open"])
        assert judge.kept(doc) <= {*row["open"]}
        cost, worst, trip = measured(doc, row["open"])
        assert (row["cost"], row["worst_trip"]) == pytest.approx((cost, trip))
        limited = min(judge.radii(doc)) < math.inf
        assert row["max_dilation"] == (pytest.approx(worst) if limited else None)
        found.append(pytest.approx((cost, worst)))
    return found


# Of the first sixty seeds, only 47 has an LP too weak to settle a limit without a search.
@pytest.mark.parametrize("seed", sorted({*seeds(30), 47}))
def test_the_frontier_is_that_of_brute_force(seed):
    doc = varied(seed)
    instance, best = pmatmed.Instance.from_dict(doc), undominated(doc)
    if not best:
        with pytest.raises(pmatmed.Infeasible):
            pmatmed.fairness_frontier(instance)
        return
    rows = pmatmed.fairness_frontier(instance)
    assert best == points(doc, rows)
    assert all(row["proven"] for row in rows)


@pytest.mark.parametrize("seed", seeds(30)[::3])
def test_the_way_of_large_instances_calls_nothing_proven_too_soon(seed, monkeypatch):
    monkeypatch.setattr(search, "_MOST_PAIRS_IN_ORDER", 0)
    doc = varied(seed)
    if not (best := undominated(doc)):
        return
    for frontier in trace_frontier(pmatmed.Instance.from_dict(doc), Progress(60)):
        found = points(doc, frontier.rows())
        assert all(p in best for p, proven in zip(found, frontier.proven, strict=True) if proven)
        assert all(frontier.proven) <= (best == found)
    assert all(frontier.proven)


def test_a_matroid_given_by_its_rank():
    class One(pmatmed.Matroid):
        def rank(self, facilities):
            return min(1, len(facilities))

    rows = pmatmed.fairness_frontier(pmatmed.Instance.from_dict(LINE).with_matroid(One()))
    assert [(row["cost"], row["worst_trip"]) for row in rows] == [
        (10, 10),
        (18, 9),
        (42, 6),
        (50, 5),
    ]


def test_no_time_still_gives_a_plan_and_calls_it_unproven():
    (row,) = pmatmed.fairness_frontier(pmatmed.Instance.from_dict(LINE), time_limit=0)
    assert (row["open"], row["proven"]) == (["f1"], False)


def test_stopping_keeps_what_was_found():
    progress, seen = Progress(), []
    for frontier in trace_frontier(pmatmed.Instance.from_dict(LINE), progress):
        seen.append(frontier)
        if len(frontier.plans) == 2:
            progress.cancel()
    assert [(row["cost"], row["proven"]) for row in seen[-1].rows()] == [(10, True), (18, False)]


def test_the_widest_gap_comes_first():
    frontier = Frontier(pmatmed.Instance.from_dict(LINE))
    for site in (3, 0, 1, 4):
        frontier = frontier.with_plan([site])
    assert [gap.low for gap in frontier.gaps] == [5, 9, 0, 10]


def test_a_client_with_no_demand_that_binds_is_named_and_can_be_freed():
    doc = document([(0, 0, 5, 3), (2, 0, 5, 1), (20, 0, 5, 0)], [(0, 0), (1, 0), (10, 0)])
    instance = pmatmed.Instance.from_dict(doc)
    *_, frontier = trace_frontier(instance, Progress())
    assert [plan.worst for plan in frontier.plans] == [20 / 5, 19 / 5, 10 / 5]
    freed = pmatmed.fairness_frontier(without_empty_radii(instance))
    assert [row["max_dilation"] for row in freed] == [0.4, 0.2]


@pytest.mark.parametrize("limit", [-1, "soon", math.nan])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(pmatmed.InputError, match="time_limit"):
        pmatmed.fairness_frontier(pmatmed.Instance.from_dict(LINE), time_limit=limit)


@needs_public_data
def test_rhode_island():
    instance = pmatmed.load_tables(PUBLIC_DATA / "us-census/tract2020_rhode_island.csv", k=5)
    *_, frontier = trace_frontier(instance, Progress())
    cheapest, knee = frontier.plans[0], frontier.knee
    assert frontier.proven == [True] * 14
    assert (round(cheapest.worst, 1), round(knee.worst, 1)) == (33.8, 20.3)
    assert knee.cost / cheapest.cost == pytest.approx(1.05, abs=0.001)

"""The samples show what their names say, and together reach every branch."""

import pytest

import pmatmed
from pmatmed.challenge.instance_search import goals_for, search_instances
from pmatmed.explain.paper.phenomena import PHENOMENA, count_phenomena
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.samples import load_sample, sample_names
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.variants import Variant
from pmatmed.solver.progress import Progress
from tests.support import judge

RUNS = {
    name: pmatmed.solve(load_sample(name)) for name in sample_names() if name != "too-few-sites"
}


def test_together_they_reach_every_branch():
    reached = {key for run in RUNS.values() for key, n in count_phenomena(run).items() if n}
    assert reached == set(PHENOMENA)
    kinds = {run.instance.matroid["type"] for run in RUNS.values()}
    assert kinds == {"uniform", "partition", "laminar", "transversal", "graphic"}
    assert all(check.holds for run in RUNS.values() for check in run.checks)
    filtering = pmatmed.solve(load_sample("one-radius"), "tight").filtering
    client_and_centre = set(zip(filtering.large, filtering.large[filtering.centre_of], strict=True))
    assert client_and_centre == {(False, False), (True, False), (True, True)}


@pytest.mark.parametrize(
    ("name", "shown"),
    {
        "borrowed-half": "borrows",
        "mutual-halves": "mutual",
        "borrower-first": "lends",
        "shared-secondary": "shared",
        "own-pair": "own_pair",
    }.items(),
)
def test_a_sample_shows_what_it_is_named_for(name, shown):
    assert count_phenomena(RUNS[name])[shown]


def test_the_first_sample_has_everything_a_first_visit_needs():
    run = RUNS[sample_names()[0]]
    counts = count_phenomena(run)
    assert 15 <= len(run.instance.clients) <= 40
    assert len(run.instance.matroid["capacities"]) in (2, 3)
    assert all(counts[key] for key in ("covered", "self_sufficient", "needy", "half_open"))


def test_the_real_samples_carry_their_credit():
    real = [run.instance for run in RUNS.values() if run.instance.geographic]
    assert len(real) == 3
    assert all("BSD" in instance.credit or "CC BY" in instance.credit for instance in real)


def test_the_worst_samples_beat_the_earlier_records():
    def measured(name):
        doc = load_sample(name).to_dict()
        cost, dilation = judge.measure(doc, RUNS[name].to_dict()["rounded"]["open"])
        return dilation, cost / judge.lp_value(doc)

    assert measured("worst-radius")[0] > 2.64
    assert measured("worst-cost")[1] > 5.38


@pytest.fixture(scope="module")
def tried():
    return {}


def test_a_search_is_repeatable_and_only_reports_gains():
    def first_finds():
        finds = search_instances(
            load_sample("challenge-start"), Variant(), "radius", 3, Progress(60)
        )
        return [next(finds) for _ in range(4)]

    scores = [find.score for find in first_finds()]
    assert scores == sorted(set(scores)) == [find.score for find in first_finds()]


@pytest.mark.parametrize(
    "goal", [goal for goal in goals_for(Variant()) if goal not in ("radius", "cost")]
)
def test_the_search_finds_each_phenomenon(goal, tried, monkeypatch):
    """Until it finds something, a search tries the same instances whatever its goal."""

    def once(instance, *arguments):
        if (key := instance_text(instance)) not in tried:
            tried[key] = run_algorithm(instance, *arguments)
        return tried[key]

    monkeypatch.setattr("pmatmed.challenge.instance_search.run_algorithm", once)
    *_, last = search_instances(load_sample("challenge-start"), Variant(), goal, 1, Progress(40))
    doc = last.run.instance.to_dict()
    if goal == "gap":
        assert judge.optimum(doc) / judge.lp_value(doc) == pytest.approx(1 + last.score)
        assert last.score > 0
    else:
        assert count_phenomena(pmatmed.solve(pmatmed.Instance.from_dict(doc)))[goal]

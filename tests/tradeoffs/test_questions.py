"""Coverage, numbers of sites, quotas and closures, judged by enumeration."""

import math
import random
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import pmatmed
from pmatmed import Infeasible, InputError, Instance
from pmatmed.cli import main
from pmatmed.formats.files import File
from pmatmed.formats.reading.account import Account
from pmatmed.formats.reading.options import Options
from pmatmed.formats.samples import load_sample
from pmatmed.formats.tables import Reader, read_datasets
from pmatmed.model.edits import with_total
from pmatmed.rounding.solution import assign
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.plans import Frontier
from pmatmed.tradeoffs.questions import coverage
from pmatmed.tradeoffs.questions.answers import Answers, search_answers
from pmatmed.tradeoffs.questions.closures import best_replacement, trips_without
from pmatmed.tradeoffs.questions.question import Question, quota_columns
from pmatmed.tradeoffs.wording import sentences
from pmatmed.tradeoffs.wording.standard import quota_sentence, standard_sentences
from pmatmed.tradeoffs.wording.tables import sites_table
from tests.support import judge
from tests.support.documents import document, extended, needs_public_data, seeds
from tests.support.paths import PUBLIC_DATA

PLACES = """name,lat,lon,population,county
Shore,41.4,-71.6,90,north
Mill,41.39,-71.6,50,north
Sea,41.3,-71.6,0,south
Isle,41.2,-71.6,10,south
Reef,41.19,-71.6,5,south
"""


def trips(doc, names):
    return judge.distances(doc)[:, [judge.ids(doc).index(name) for name in names]].min(axis=1)


def plans(doc, most=None):
    """Every allowed set that gives each client a route. `most` replaces the matroid's total."""
    if most is not None:
        matroid = {k: v for k, v in doc["matroid"].items() if k not in ("rank", "total")}
        doc = doc | {"matroid": matroid}
    sets = (s for s in judge.subsets(judge.ids(doc)) if len(s) <= (most or math.inf))
    return [s for s in sets if judge.allowed(doc, s) and np.isfinite(trips(doc, s)).all()]


def people(doc):
    return judge.demands(doc) if judge.demands(doc).any() else np.ones(len(doc["clients"]))


def covered(doc, names, within):
    return people(doc) @ (trips(doc, names) <= within * (1 + 1e-9)) / people(doc).sum()


def with_standard(seed):
    doc = extended(seed)
    lengths = judge.distances(doc)
    return doc, float(np.quantile(lengths[np.isfinite(lengths)], [0.15, 0.3, 0.5][seed % 3]))


@pytest.mark.parametrize("seed", seeds(70))
def test_the_best_coverage_and_the_fewest_sites_are_those_of_enumeration(seed, monkeypatch):
    doc, within = with_standard(seed)
    instance = Instance.from_dict(doc)
    if seed % 2:  # with no good start, the integer program must do the work
        monkeypatch.setattr(coverage, "_greedy", lambda _: [])
    if not (allowed := plans(doc)):
        with pytest.raises(Infeasible):
            pmatmed.best_coverage(instance, within)
        return
    found = pmatmed.best_coverage(instance, within)
    assert found["proven"]
    assert tuple(found["open"]) in allowed
    assert found["covered"] == pytest.approx(covered(doc, found["open"], within))
    assert found["covered"] == pytest.approx(max(covered(doc, s, within) for s in allowed))
    assert found["cost"] == pytest.approx(judge.measure(doc, found["open"])[0])

    *_, fewest = coverage.search_fewest(instance, within, Progress())
    possible = covered(doc, judge.ids(doc), within)
    enough = [len(s) for s in plans(doc, 99) if covered(doc, s, within) >= possible - 1e-12]
    assert fewest.needed == fewest.enough == min(enough, default=math.inf) or not possible
    assert fewest.out_of_reach.any() == (possible < 1 - 1e-12)


@pytest.mark.parametrize("seed", seeds(21))
def test_each_number_of_sites_has_its_cheapest_plan(seed):
    doc, within = with_standard(seed)
    rows = pmatmed.sweep_sites(Instance.from_dict(doc), [4, 1, 2], within)
    assert [row["sites"] for row in rows] == [4, 1, 2]
    for row in rows:
        allowed = plans(doc, row["sites"])
        assert row["proven"]
        assert (row["open"] is None) == (not allowed)
        if allowed:
            assert tuple(row["open"]) in allowed
            assert row["cost"] == pytest.approx(min(judge.measure(doc, s)[0] for s in allowed))
            assert row["worst_trip"] == pytest.approx(
                trips(doc, row["open"])[people(doc) > 0].max()
            )
            assert row["covered"] == pytest.approx(covered(doc, row["open"], within))
            assert row["best_covered"] == pytest.approx(
                max(covered(doc, s, within) for s in allowed)
            )


def test_a_later_total_replaces_an_earlier_one_under_any_matroid():
    teams = load_sample("clinic-teams")
    assert with_total(with_total(teams, 1), 99).oracle.full_rank == teams.oracle.full_rank > 1


def test_a_closure_and_its_best_replacement():
    replaced = 0
    for seed in seeds(60):
        doc, names = (doc := extended(seed)), judge.ids(doc)
        instance, allowed = Instance.from_dict(doc), [s for s in plans(doc) if len(s) > 1]
        if not allowed:
            continue
        plan = random.Random(seed).choice(allowed)
        if (closed := plan[0]) in judge.kept(doc):
            continue
        whole, rest = (assign(instance, map(names.index, s)) for s in (plan, plan[1:]))
        (after,) = trips_without(instance, whole, [names.index(closed)])
        assert after == pytest.approx(trips(doc, plan[1:]))
        rivals = [s for s in allowed if len(s) == len(plan) and {*s} > {*plan[1:]} and s != plan]
        site = best_replacement(instance, rest, [names.index(closed)])
        least = min((judge.measure(doc, s)[0] for s in rivals), default=math.inf)
        if site is not None:
            replaced += 1
            assert judge.allowed(doc, [*plan[1:], names[site]])
            assert judge.measure(doc, [*plan[1:], names[site]])[0] <= least * (1 + 1e-9)
        else:
            assert least >= rest.cost * (1 - 1e-9)
    assert replaced > 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda i: pmatmed.best_coverage(i, -1), "within"),
        (lambda i: pmatmed.sweep_sites(i, 3), "counts"),
        (lambda i: pmatmed.sweep_sites(i, [0]), "counts"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call(Instance.from_dict(document([(0, 0)], [(1, 1)])))


def uploaded(k):
    reader = Reader(read_datasets({"clients": File("places.csv", PLACES.encode())}))
    return reader.read(Options(k, site_columns=True), Account())


def answered(instance, within=None, mine=()):
    *_, answers = search_answers(Answers(Frontier(instance), within), Progress())
    assert answers.finished
    return PlanChoices(answers, mine)


def test_quotas_by_a_column_and_no_site_in_the_sea():
    instance = Instance.from_dict(uploaded(1).to_dict())
    assert quota_columns(instance) == {"county": ["north"] * 2 + ["south"] * 3}

    def cheapest(**asked):
        return pmatmed.fairness_frontier(Question(**asked).asked_of(instance))

    assert ["Sea"] not in [plan["open"] for plan in cheapest()]
    assert cheapest(empty_sites=True)[-1]["open"] == ["Sea"]
    assert cheapest(sites=3)[0]["open"] == ["Shore", "Mill", "Isle"]
    assert cheapest(sites=3, column="county", most=1)[0]["open"] == ["Shore", "Isle"]
    with pytest.raises(InputError, match="need 2 facilities, but at most 1 may open in all"):
        cheapest(column="county", least=1)


def test_what_the_quotas_cost():
    def said(**quotas):
        instance, free = uploaded(2), Question(quotas.get("sites"), "county")
        known = Answers(Frontier(replace(free, **quotas).asked_of(instance)))
        *_, found = search_answers(
            known, Progress(), without_quotas=lambda: free.asked_of(instance)
        )
        return quota_sentence(PlanChoices(found))

    assert said(least=1) == "With the quotas, the cheapest plan takes the same travel."
    assert "% more travel" in said(sites=3, most=1)


def town(within, **fields):
    clients = [(0, 0, None, 60), (10, 0, None, 40)]
    doc = document(clients, [(0, 0), (4, 0), (5, 0), (9, 0)], unit="km", **fields)
    return answered(Instance.from_dict(doc), within)


def test_what_is_said_of_a_standard():
    choices = town(3)
    assert sentences.headline(choices, *choices.pair("", "fairest")).endswith(
        "from 10 to 5 km. But the share within 3 km falls from 60.0% to 0.0%."
    )
    assert standard_sentences(choices) == (
        "It takes 2 sites to put everyone within 3 km. With 1 site, at most 60.0% can be within it."
    )
    assert standard_sentences(town(0.5)).startswith(
        "No number of sites puts everyone within 0.5 km: for 40 people, none is that near."
    )
    choices = town(6)
    assert sentences.headline(choices, *choices.pair("", "covering")) == (
        "20% more travel on average raises the share within 6 km from 60.0% to 100%."
    )


def test_the_compromises_and_the_plans_nearest_equivalents():
    choices = town(None)
    sites = [choices.pick(f"power{p}").plan.solution.open.tolist() for p in (2, 4, 8)]
    assert sites == [[1], [2], [2]]
    assert choices.pick("trip7").plan.solution.open.tolist() == [1]
    assert choices.pick("trip1") is choices.pick("fairest") is choices.steps[-1]
    assert [*map(choices.lasting_key, choices.steps[::2])] == ["cheapest", "fairest"]


def test_each_site_is_listed_with_what_its_loss_would_cost():
    choices = town(None, matroid=2)
    plan = choices.steps[0].plan.solution
    rows = sites_table(choices.amounts, plan, plan, 9).rows
    assert [row[:3] for row in rows] == [
        ["f1", "60", "+1,350% travel"],
        ["f4", "40", "+900% travel"],
    ]


def test_the_report_has_its_title_date_standard_quotas_and_worst_loser(tmp_path, capsys):
    (table := tmp_path / "places.csv").write_text(PLACES)
    asked = ["report", str(table), "--k", "1", "-o", str(page := tmp_path / "r.html")]

    def text(*options):
        assert main([*asked, *options]) == 0
        return re.search("(?s)<main>.*</main>", page.read_text(encoding="utf-8"))[0]

    found = text("--within", "2", "--title", "A <b>clinic</b>")
    assert "--empty-sites brings them back" in capsys.readouterr().err
    for part in (
        "A &lt;b&gt;clinic",
        str(date.today().year),
        "It takes 2 sites to put everyone within 2 km.",
        "Left out as sites: 1 place where nobody lives.",
        "Loses most: Shore (90 people)",
    ):
        assert part in found
    assert "Is it on land?" not in found
    assert "Is it on land?" in text("--empty-sites", "--free-empty", "--plan", "3")
    quotas = text("--k", "2", "--column", "group=county", "--at-least", "*=1")
    assert "with at least 1 in each of the 2 groups" in quotas


@needs_public_data
def test_rhode_islands_answers():
    tracts = PUBLIC_DATA / "us-census" / "tract2020_rhode_island.csv"
    instance = pmatmed.load_tables(tracts, k=5, account=str)
    best = pmatmed.best_coverage(instance, 10)
    assert (round(best["covered"] * instance.demands.sum()), best["proven"]) == (908_560, True)
    five, thirteen, fourteen = pmatmed.sweep_sites(instance, [5, 13, 14], 10)
    assert (round(five["cost"]), round(five["covered"], 4)) == (7_817_577, 0.7885)
    assert thirteen["best_covered"] < fourteen["best_covered"] == 1

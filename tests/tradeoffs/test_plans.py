"""Plans in words, tables and files, on instances small enough to work out by hand."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import pmatmed
from pmatmed.cli import main
from pmatmed.geo.projection import Projection
from pmatmed.solver.progress import Progress
from pmatmed.tradeoffs import plan_files
from pmatmed.tradeoffs.frontier import trace_frontier
from pmatmed.tradeoffs.named_plans import PlanChoices
from pmatmed.tradeoffs.pictures.maps import plan_maps
from pmatmed.tradeoffs.pictures.staircase import staircase_svg
from pmatmed.tradeoffs.questions.answers import Answers
from pmatmed.tradeoffs.questions.question import Question
from pmatmed.tradeoffs.report.page import Setting, report_html
from pmatmed.tradeoffs.wording import sentences, tables
from pmatmed.tradeoffs.wording.caveats import caveats
from tests.support import judge
from tests.support.documents import NASTY, STRANDING, document, seeds
from tests.support.frontiers import undominated, varied

SITES = [(0, 0), (1, 0), (4, 0), (5, 0)]


def town_and_farm(radii=(None, None), more=(), sites=SITES, matroid=1, **fields):
    clients = [
        {"x": 0, "y": 0, "demand": 60, "radius": radii[0], "community": "town"},
        {"x": 10, "y": 0, "demand": 40, "radius": radii[1], "community": "farm"},
    ]
    return document([*clients, *more], sites, matroid, **({"unit": "km"} | fields))


def choices_of(doc, mine=()):
    *_, frontier = trace_frontier(pmatmed.Instance.from_dict(doc), Progress())
    return PlanChoices(Answers(frontier), mine)


def headline(doc, *keys, mine=()):
    choices = choices_of(doc, mine)
    return sentences.headline(choices, *choices.pair(*keys))


@pytest.mark.parametrize(
    ("doc", "keys", "expected"),
    [
        (
            town_and_farm(),
            ("", "6"),
            "20% more travel on average cuts the longest trip from 10 to 6 km.",
        ),
        (
            town_and_farm(),
            ("5", "cheapest"),
            "20% less travel on average, but the longest trip grows from 5 to 10 km.",
        ),
        (town_and_farm(), ("6", "6.5"), "Both maps show the same plan."),
        (
            town_and_farm((4, 20)),
            (),
            "5% more travel on average cuts the worst trip from 0.5 to 0.45 times its limit.",
        ),
        (
            town_and_farm(sites=[(0, 0), (5, 0, 100)]),
            (),
            "50% more cost cuts the longest trip from 10 to 5 km.",
        ),
        (
            town_and_farm(sites=[(0, 0)]),
            (),
            "Here fairness is free: the cheapest plan is also the fairest.",
        ),
    ],
)
def test_headlines(doc, keys, expected):
    assert headline(doc, *keys) == expected


def test_metres_and_seconds_are_told_as_km_and_minutes():
    far = document([(0, 0, None, 3), (6000, 0, None, 2)], [(0, 0), (3000, 0)])
    assert headline(far | {"unit": "metres"}).endswith("from 6 to 3 km.")
    assert headline(far | {"unit": "s"}).endswith("from 100 to 50 min.")
    choices = choices_of(far | {"unit": "m"})
    plans = [(step.name, step.plan.solution) for step in choices.steps]
    left, right = (
        s["steps"][0]["shading"] for s in plan_maps(choices.amounts, plans, Projection())
    )
    assert (left["title"], left["bands"]) == ("Trip, km", right["bands"])


def test_an_empty_place_is_never_the_worst_trip_in_words_or_on_the_chart():
    doc = town_and_farm((8, 8), [(-20, 0, 8, 0)], [(0, 0), (-2, 0)])
    choices = choices_of(doc)
    assert sentences.headline(choices, *choices.pair()) == (
        "50% more travel on average helps only where nobody lives. "
        "For residents, the longest trip grows from 10 to 12 km."
    )
    assert [choices.amounts.place(step.plan)[0] for step in choices.steps] == [10, 12]
    asked = Question().asked_of(pmatmed.Instance.from_dict(doc))
    assert [plan["open"] for plan in pmatmed.fairness_frontier(asked)] == [["f1"]]


def test_the_suggestion_meets_the_radii_if_any_plan_does():
    sites = [(0, 0), (4, 0), (5, 0, 900)]
    assert choices_of(town_and_farm(sites=sites)).suggested.solution.open.tolist() == [1]
    assert choices_of(town_and_farm((5, 5), sites=sites)).suggested.solution.open.tolist() == [2]


def test_a_poor_bargain_is_not_called_suggested():
    choices = choices_of(town_and_farm(sites=[(0, 0), (0.1, 0, 200)]))
    after = choices.pair()[1]
    assert after.name == "Fairest plan"
    assert "poor bargain" in sentences.next_plan_sentence(choices, after)


def test_a_next_plan_that_ties_on_cost_takes_no_more():
    choices = choices_of(town_and_farm())
    here, there = (step.plan for step in choices.steps[:2])
    tied = there._replace(solution=replace(there.solution, cost=here.cost))
    choices.steps[1] = choices.steps[1]._replace(plan=tied)
    sentence = sentences.next_plan_sentence(choices, choices.steps[0])
    assert sentence.endswith("would take no more travel than this plan.")


def test_people_are_counted_by_demand():
    choices = choices_of(town_and_farm(more=[(9, 0, None, 0)]))
    sides = choices.amounts, *(choice.plan.solution for choice in choices.pair("", "6"))
    assert sentences.who_sentence(*sides) == (
        "Trips get shorter for 40 people (40%) and longer for 60 people (60%)."
    )
    assert tables.sites_table(*sides, 9).rows == [
        ["f3", "100", "some have no route", "6 km", "only in B"]
    ]
    assert tables.communities_table(*sides, 9).rows == [
        ["farm", "40", "10 km → 6 km", "40", "0"],
        ["town", "60", "0 km → 4 km", "0", "60"],
    ]


def test_demand_in_thousands_is_not_told_as_people():
    choices = choices_of(town_and_farm(description="Demand is the population in thousands."))
    sides = choices.amounts, *(choice.plan.solution for choice in choices.pair())
    assert "shorter for 40% of the demand and" in sentences.who_sentence(*sides)


def test_today_is_the_kept_sites_alone():
    sites = [{"x": 0, "y": 0, "keep": True}, (10, 0)]
    assert headline(town_and_farm(sites=sites, matroid=2, version=2)) == (
        "100% less travel on average, and the longest trip falls from 10 to 0 km."
    )


def test_my_own_plan_is_told_each_limit_that_it_breaks():
    def warnings(doc, mine):
        choices = choices_of(doc, mine)
        return caveats(choices, choices.pick("mine"))

    sites = [(0, 0, 0, "public"), (1, 0, 0, "public"), (5, 0, 0, "private")]
    quotas = {"type": "partition", "capacities": {"public": 1, "private": 1}}
    assert warnings(town_and_farm((6, 6), sites=sites, matroid=quotas), [0, 1]) == [
        "“My own plan” is not allowed: it opens 2 sites of “public”, where the limit is 1.",
        "“My own plan” leaves 40 people beyond the limit on trips.",
    ]
    assert warnings(town_and_farm(sites=sites, matroid=quotas), [0, 2]) == []
    assert warnings(STRANDING, [0]) == ["In “My own plan” there is no route from c2."]


def test_the_headline_of_a_plan_over_its_quota_says_so_first():
    assert headline(town_and_farm(), "", "mine", mine=[0, 1]).startswith("Plan B is not allowed. ")
    assert "allowed" not in headline(town_and_farm(), "", "mine", mine=[1])


def test_a_site_where_nobody_lives_is_pointed_out_on_a_map(tmp_path):
    rows = "name,lat,lon,population\nShore,41.4,-71.6,60\nSea,41.3,-71.6,0\nIsle,41.2,-71.6,40\n"
    (table := tmp_path / "places.csv").write_text(rows)
    choices = choices_of(pmatmed.load_tables(table, k=1).to_dict())
    assert caveats(choices, choices.steps[0]) == []
    (said,) = caveats(choices, choices.steps[-1])
    assert "opens Sea, where nobody lives" in said


# Of the first thirty seeds, only 16 has radii that decide which plan is suggested.
@pytest.mark.parametrize("seed", sorted({*seeds(15), 16}))
def test_any_two_plans_can_be_told_drawn_and_saved(seed):
    doc = varied(seed)
    if not undominated(doc):
        return
    mine = range(0, len(doc["facilities"]), 1 + seed % 3)
    choices = choices_of(doc, mine)
    before, after = choices.pair("today", ("mine", "")[seed % 4 == 0])
    old, new, instance = before.plan.solution, after.plan.solution, choices.instance
    page = report_html(choices, before, after, Setting(shade_change=seed % 2))
    assert len(page) < 1_000_000
    text = page[page.index("<main>") : page.index("</main>")]
    assert not re.findall(r"\b(nan|inf|None)\b", text)
    names = [doc["facilities"][i]["id"] for i in new.open]
    assert ("is not allowed" in text) == (not judge.independent(doc, names))
    dots = ElementTree.fromstring(staircase_svg(choices, before, after, 400, 400))
    assert len(dots.findall("*[@data-key]")) == len(choices.steps) + len(choices.others)
    found = [
        f["properties"] for f in json.loads(plan_files.plan_geojson(instance, new, old))["features"]
    ]
    assert [row["facility"] for row in found if row["role"] == "site"] == names
    trips = judge.distances(doc)[:, new.open].min(axis=1)
    assert [row["distance"] for row in found if row["role"] == "client"] == pytest.approx(
        [None if trip == float("inf") else trip for trip in trips]
    )


def test_users_text_stays_text_in_the_report():
    doc = town_and_farm(name=NASTY + "</title>", unit="<b>u", credit=NASTY + "</script>")
    doc["clients"][0]["community"] = doc["facilities"][2]["id"] = NASTY
    choices = choices_of(doc)
    page = report_html(choices, *choices.pair("", "6"))
    ours = page[: page.index('<script type="importmap">')]
    assert "<b>" not in ours
    assert (ours.count("</title><"), ours.count("</script>")) == (len(choices.steps), 1)
    assert ours.count("&lt;b&gt;x&lt;/b&gt; ![a](b) =1+1 **y** a_b $z$") >= 4


def test_the_command_writes_the_report_of_the_plan_asked_for(tmp_path, capsys):
    (table := tmp_path / "t.csv").write_text("name,x,y,demand\nA,0,0,60\nB,4,0,0\nC,10,0,40\n")
    page, trips = tmp_path / "r.html", tmp_path / "trips.csv"
    asked = ["report", str(table), "--k", "1", "-o", str(page)]
    assert main([*asked, "--assignments", str(trips)]) == 0
    sentence = "20% more travel on average cuts the longest trip from 10 to 6."
    assert sentence in capsys.readouterr().out
    assert f"<h1>{sentence}</h1>" in page.read_text(encoding="utf-8")
    assert '"C","",40.0,"","B",6.0,"A",10.0' in trips.read_text(encoding="utf-8")
    assert main([*asked, "--json", "--plan", "1"]) == 0
    assert [row["open"] for row in json.loads(capsys.readouterr().out)] == [["A"], ["B"]]
    assert main([*asked, "--plan", "3"]) == 2
    assert "expected 1 to 2" in capsys.readouterr().err


def test_solve_points_to_improve_only_where_there_is_a_saving(capsys):
    def said(*options):
        assert main(["solve", "town-and-hamlets", *options]) == 0
        return capsys.readouterr().out

    (promised,) = re.findall(
        r"would save (\d+)% of this cost: try --improve", said("--radius", "none")
    )
    result = json.loads(said("--radius", "none", "--improve", "--json"))
    saved = 1 - result["improved"]["cost"] / result["rounded"]["cost"]
    assert 2 <= int(promised) <= round(100 * saved)
    assert "try --improve" not in said("--radius", "none", "--improve")
    assert "try --improve" not in said()

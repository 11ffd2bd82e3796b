"""The shrinking circles, judged by the definitions: from LP optima, any point, and on chains."""

import json
import math
import random
import re
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest

import pmatmed
from benchmarks import datasets
from pmatmed.explain.scene.build import run_scene
from pmatmed.explain.shrink.chains import chain_lengths, chain_of
from pmatmed.explain.steps.markup import plain
from pmatmed.explain.steps.narrative import narrate
from pmatmed.export.summary import summarise
from pmatmed.formats.links import pack, read_link, variant_query
from pmatmed.geo.projection import Projection
from pmatmed.lessons.course import built_in_lessons
from pmatmed.lessons.route import route_through
from pmatmed.model.edits import keep_sites
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.shrink import algorithm
from pmatmed.rounding.shrink.proof import check_proof
from pmatmed.rounding.shrink.rules import Levels, Ratio, rule_for
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import cutting_plane_engine, reference_engine
from tests.support import judge
from tests.support.documents import FAMILIES, case, rescaled, result, seeded, seeds
from tests.support.shrinking import VARIANTS, chain, faults, from_point


def factors(variant):
    if variant.name == "shrink":
        return 6.17, 6.44
    return 3 + variant.epsilon, 5 + variant.epsilon + 4 / variant.epsilon


def measured(doc, y, run):
    """The worst trip over ρ, and the cost over that of `y`, from the document alone."""
    table, names = judge.distances(doc), run.to_dict()["rounded"]["open"]
    assert judge.independent(doc, names)
    trips = table[:, [judge.ids(doc).index(name) for name in names]].min(axis=1)
    worst, value = 0, judge.costs(doc) @ y
    for row, demand, trip in zip(table, judge.demands(doc), trips, strict=True):
        missing = 1
        for i in np.argsort(row):
            if missing > 1e-9 and y[i]:
                value += demand * row[i] * min(missing, y[i])
                missing, rho = missing - y[i], row[i]
        worst = max(worst, trip and (trip / rho if rho else math.inf))
    cost = judge.measure(doc, names)[0]
    return worst, cost and cost / value


def test_the_case_with_two_rounds_and_a_displacement():
    found = result(case("two-rounds"), "shrink")
    assert (found["filter"], found["half"], found["epsilon"]) == (None, None, None)
    assert found["lp"]["value"] == pytest.approx(916.24, abs=0.005)
    assert found["rounded"]["cost"] == pytest.approx(862.85, abs=0.005)
    assert found["rounded"]["open"] == ["Forge", "Barn", "Green"]
    assert [r["displaced"] for r in found["shrink"]["rounds"]] == [{"Fir": "Beech"}, {}]
    assert [*found["guarantee"].values()] == pytest.approx([6.164, 6.437], abs=1e-3)
    for factor in (1e-6, 1e9):
        again = result(rescaled(case("two-rounds"), factor), "shrink")
        assert [r["anchors"] for r in again["shrink"]["rounds"]] == [
            r["anchors"] for r in found["shrink"]["rounds"]
        ]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_guarantees_hold_at_lp_optima_with_kept_sites_and_on_both_engines(family):
    solved = 0
    for seed in seeds(12):
        doc, variant = seeded(family, seed), VARIANTS[seed % 3]
        if seed % 4 == 3 and judge.independent(doc, ["f1"]):
            doc = keep_sites(pmatmed.Instance.from_dict(doc), ["f1"]).to_dict()
        if (value := judge.lp_value(doc)) is None:
            continue
        engine, solved = [reference_engine, cutting_plane_engine][seed // 3 % 2](), solved + 1
        run = run_algorithm(pmatmed.Instance.from_dict(doc), variant, engine=engine)
        names = run.to_dict()["rounded"]["open"]
        cost, dilation = judge.measure(doc, names)
        assert judge.independent(doc, names)
        assert {f["id"] for f in doc["facilities"] if f.get("keep")} <= {*names}
        assert dilation <= factors(variant)[0]
        assert cost <= factors(variant)[1] * value * (1 + 1e-9)
        assert [check.name for check in run.checks if not check.holds] == []
    assert solved >= 4


@pytest.mark.parametrize("family", FAMILIES)
def test_the_guarantees_hold_from_any_point_of_the_polytope(family):
    rounds = 0
    for seed in seeds(30):
        rng, doc, variant = random.Random(seed), seeded(family, seed), VARIANTS[seed % 3]
        doc["clients"] = [client | {"radius": None} for client in doc["clients"]]
        y, names = np.zeros(len(doc["facilities"])), judge.ids(doc)
        for share in np.random.default_rng(seed).dirichlet(np.ones(4)):
            base = []
            for name in rng.sample(names, len(names)):
                base += [name] if judge.independent(doc, [*base, name]) else []
            y += share * np.isin(names, base)
        if y.sum() > 1 - 1e-9:
            run = from_point(doc, y, variant)
            assert np.less_equal(measured(doc, y, run), factors(variant)).all()
            assert faults(run) == []
            rounds += len(run.rounds) - 1
    assert rounds > 30


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_the_guarantees_hold_on_chains(variant):
    displaced, ratio = 0, 1 + 2 / variant.epsilon if variant.used_epsilon else math.e
    for seed in seeds(40):
        doc, y = chain(random.Random(seed), [0.99 / ratio, 0.05, 0.95][seed % 4 % 3])
        run = from_point(doc, y, variant)
        assert np.less_equal(measured(doc, y, run), factors(variant)).all()
        assert faults(run) == []
        lengths = chain_lengths(run)
        assert (lengths <= factors(variant)[0] * run.lp.unit_radius).all()
        for client, total in enumerate(lengths):
            way = chain_of(run, client)
            assert (way.clients[0], way.facilities[-1] in run.rounded.open) == (client, True)
            assert way.hops(run).sum() == pytest.approx(total)
        displaced += sum(tenure.successor >= 0 for tenure in run.tenures)
    assert displaced >= 10


class NeverDisplace(Ratio):
    def threshold(self, radii):
        return np.full(len(radii), np.inf)


class AlwaysDisplace(Ratio):
    def threshold(self, radii):
        return np.full(len(radii), -1.0)


@pytest.mark.parametrize(
    ("broken", "shrinkage", "variant", "factor"),
    [(NeverDisplace, 0.05, VARIANTS[1], 1), (AlwaysDisplace, 0.95, VARIANTS[2], 0)],
)
def test_chains_catch_a_broken_rule(broken, shrinkage, variant, factor, monkeypatch):
    def excesses():
        for seed in range(60):
            doc, y = chain(random.Random(seed), shrinkage)
            run = from_point(doc, y, variant)
            if measured(doc, y, run)[factor] > factors(variant)[factor]:
                yield faults(run)

    assert [*excesses()] == []
    monkeypatch.setattr(algorithm, "rule_for", lambda *_: broken(1 + 2 / variant.epsilon))
    caught = [*excesses()]
    assert caught
    assert all(["first-circle", "cost"][factor] in keys for keys in caught)


def test_theta_is_the_best_there_is():
    run = pmatmed.solve(pmatmed.Instance.from_dict(datasets.scattered(30, 9, 3)), "shrink")
    paid, lengths = run.lp.x.amount, run.lp.x.distance
    totals = [paid @ np.exp(np.ceil(np.log(lengths) - t) + t) for t in np.linspace(0, 1, 2000)]
    best = paid @ rule_for(run.variant, run.instance, run.lp).rounded_up(lengths)
    assert min(totals) * 0.999 <= best <= min(totals)
    levels = Levels(0.3).size(np.array([0, math.exp(2.3), math.exp(2.31)]))
    assert levels.tolist() == [-math.inf, 2, 3]


def test_a_whole_lp_solution_is_returned_as_it_is():
    found = result(case("costly-rounding"), "shrink")
    assert (found["rounded"]["open"], found["shrink"]["rounds"]) == ([*found["lp"]["y"]], [])


def last_round(run, **fields):
    return replace(run, rounds=(*run.rounds[:-1], replace(run.rounds[-1], **fields)))


CORRUPTIONS = {
    "v-start v-end cost": lambda r: replace(r, lp=replace(r.lp, value=r.lp.value / 99)),
    "apart": lambda r: last_round(r, anchors=np.arange(5)),
    "in-p ends": lambda r: last_round(r, y=np.ones_like(r.lp.y)),
    "v-falls": lambda r: replace(r, rounds=(*r.rounds, r.rounds[0])),
    "progress": lambda r: replace(r, rounds=(r.rounds[0], *r.rounds)),
    "independent": lambda r: replace(r, rounded=replace(r.rounded, open=np.arange(7))),
    "promise first-circle radius last-circle": lambda r: replace(
        r, rounded=replace(r.rounded, distance=r.rounded.distance * 20)
    ),
}


def test_every_check_can_fail():
    run = pmatmed.solve(pmatmed.Instance.from_dict(case("two-rounds")), "shrink")
    own = [check for check in run.checks if check.claim.stage != "lp"]
    assert {check.claim.key for check in own} == set(" ".join(CORRUPTIONS).split())
    assert {check.claim.source for check in own} == {f"Claim {n}" for n in range(1, 6)}
    for keys, corrupt in CORRUPTIONS.items():
        assert set(keys.split()) <= {c.claim.key for c in check_proof(corrupt(run)) if not c.holds}


def test_it_is_told_as_our_own_and_never_as_the_papers():
    instance = pmatmed.Instance.from_dict(case("two-rounds"))
    run = pmatmed.solve(instance, "shrink", improve=True)
    scene = run_scene(run, Projection.of(instance))
    titles = [plain(step["title"]) for step in scene["steps"]]
    stages = ["instance", "lp", "circles", "anchors", "rounds", "result", "beyond"]
    assert [*scene["stages"]] == stages
    assert {"Beech displaces Fir", "Our own solution"} <= {*titles}
    assert "the paper's solution" not in summarise(run)
    assert "not peer-reviewed" in summarise(run)
    assert "radius x6.17, cost x6.44" in summarise(run)
    fir = [hop["to"][4] for hop in scene["clients"]["way"] if hop["to"][4] >= 0]
    stops = zip(["facilities", "clients", "facilities"], fir, strict=True)
    assert [scene[kind]["id"][at] for kind, at in stops] == ["Barn", "Beech", "Barn"]


def test_the_new_variants_are_compared_only_on_request_and_travel_in_links():
    instance = pmatmed.Instance.from_dict(case("two-rounds"))
    by_default = [row["variant"] for row in pmatmed.compare_variants(instance)]
    assert by_default == ["radius", "cost", "uniform", "tight"]
    rows = pmatmed.compare_variants(instance, 2, variants=["shrink", "shrink-tight"])
    guarantees = [(row["epsilon"], round(row["radius_guarantee"], 2)) for row in rows]
    assert guarantees == [(None, 6.16), (2, 5)]
    assert read_link({"i": pack(instance), **variant_query(VARIANTS[1])}).variant == VARIANTS[1]
    assert VARIANTS[1].renamed("tight") == Variant("tight", 0.25)
    with pytest.raises(pmatmed.InputError, match="0 < epsilon ≤ 2, not 3"):
        pmatmed.solve(instance, "shrink-tight", 3)


@pytest.mark.parametrize("family", [*FAMILIES, None])
def test_any_run_can_be_told_and_drawn(family):
    docs = [seeded(family, seed) for seed in seeds(4)] if family else [datasets.with_quotas(3)]
    for doc, variant in zip(docs, cycle(VARIANTS)):
        instance = pmatmed.Instance.from_dict(doc)
        try:
            run = run_algorithm(instance, variant, engine=cutting_plane_engine())
        except pmatmed.Infeasible:
            continue
        scene = run_scene(run, Projection.of(instance))
        json.dumps([scene, run.to_dict()], allow_nan=False)
        kinds = [step["kind"] for step in scene["steps"]]
        assert kinds.count("round-corner") == kinds.count("round-shrink") == len(run.rounds) - 1
        for step in scene["steps"]:
            assert not re.search(r"\b(nan|inf|None|none)\b", step["text"])
            assert "question" not in step or any(o["correct"] for o in step["question"]["options"])
        last_legs = scene["clients"]["way"][-1]["to"]
        assert set(last_legs) <= set(run.rounded.open.tolist())


def test_a_lessons_words_are_not_put_to_the_other_algorithm():
    lesson = built_in_lessons()["10-shrinking"]
    run = pmatmed.solve(lesson.instance, "radius")
    texts = [stop.part.text for stop in route_through(lesson, run, narrate(run)).stops]
    assert sum("radius does not have" in text for text in texts) == len(texts) - 2

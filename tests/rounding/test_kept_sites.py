"""Sites that stay open."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest

import pmatmed
from pmatmed import InputError, Instance
from pmatmed.explain.scene.build import run_scene
from pmatmed.explain.steps.markup import plain
from pmatmed.export.summary import summarise
from pmatmed.geo.projection import Projection
from pmatmed.model import edits
from pmatmed.model.edits import keep_sites
from pmatmed.rounding.algorithm import run_algorithm
from pmatmed.rounding.relaxation import relaxation_from
from pmatmed.rounding.variants import Variant
from pmatmed.solver.engine import cutting_plane_engine, reference_engine
from tests.support import judge
from tests.support.documents import (
    FAMILIES,
    HALVED,
    MATROIDS,
    case,
    document,
    far_from_optimal,
    scattered,
    with_kept,
    with_matroid,
)
from tests.support.roundings import ByDefinition, runs


def sites(count, matroid=1):
    return document([(0, 0)], [(k, 0) for k in range(count)], matroid)


@pytest.mark.parametrize("kind", [*MATROIDS, "custom"])
def test_completions_are_the_sets_that_fit_beside_the_kept_sites(kind):
    refused = 0
    for seed in range(12):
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
    assert 0 < refused < 10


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


def test_edits_carry_the_pin_and_refuse_to_squeeze_it_out():
    pinned = keep_sites(Instance.from_dict(sites(3, 2)), ["f2", "f3"])
    renamed = edits.change_points(pinned, "facilities", {"f2": {"id": "Mill", "x": 7}})
    grown = edits.add_points(renamed, "facilities", [{"x": 1, "y": 1}])
    assert edits.delete_points(grown, "facilities", ["f1"]).kept.tolist() == [True, True, False]
    with pytest.raises(InputError, match="at most 1 may be open in all"):
        edits.with_fields(pinned, matroid={"type": "uniform", "rank": 1})


@pytest.mark.parametrize("kind", ["transversal", "graphic", "groups"])
def test_a_first_matroid_of_another_kind_has_room_for_the_kept_sites(kind):
    for kept in (["f1", "f3"], ["f1", "f4"], ["f2", "f5"]):
        changed = edits.with_matroid_type(keep_sites(Instance.from_dict(sites(6, 2)), kept), kind)
        assert (changed.kept.sum(), changed.oracle.full_rank) == (2, 2)


def cheap_halves(rng, one_radius):
    """A designed case with one more site, kept and with room for it, near the edge of a radius."""
    doc = case(rng.choice(HALVED)) | {"version": 2}
    near, turn = rng.choice(doc["clients"]), rng.uniform(0, 2 * np.pi)
    away = near["radius"] * rng.uniform(0.7, 1.5)
    place = {"x": near["x"] + away * np.cos(turn), "y": near["y"] + away * np.sin(turn)}
    doc["facilities"].append({"id": "old", "cost": 9, "keep": True, "group": "old"} | place)
    doc["matroid"]["capacities"]["old"] = 1
    for client in doc["clients"] if one_radius else ():
        client["radius"] = judge.radii(doc).max()
    return doc


def drawn(family, seed, one_radius):
    rng = random.Random(seed)
    doc = family(rng, one_radius)
    return doc if family is cheap_halves else with_kept(doc, rng)


SEEDS = 6


@pytest.mark.parametrize("family", [*FAMILIES, cheap_halves])
def test_guarantees_survive_kept_sites(family):
    ran = set()
    for seed in range(SEEDS):
        doc = drawn(family, seed, one_radius=seed % 2)
        engine = reference_engine if seed < 2 else cutting_plane_engine
        names = ("radius", "cost", "uniform", "tight")[: 4 if seed % 2 else 2]
        for run in runs(doc, [*map(Variant, names)], [engine]):
            judge.assert_sound(doc, run.to_dict(), run.variant.name)
            ran.add(run.variant.name)
    assert len(ran) == 4


@pytest.mark.parametrize("kind", [*MATROIDS, "custom"])
def test_every_solution_holds_the_kept_sites_under_every_matroid(kind):
    solved = 0
    for seed in range(SEEDS // 2):
        rng = random.Random(seed)
        doc = scattered(rng, kinds=MATROIDS if kind == "custom" else [kind], facilities=6)
        doc = with_kept(doc, rng)
        if (optimum := judge.optimum(doc)) is None:
            continue
        instance = Instance.from_dict(doc)
        instance = instance.with_matroid(ByDefinition(doc)) if kind == "custom" else instance
        found = pmatmed.solve(instance, improve=True, exact=True).to_dict()
        judge.assert_sound(doc, found)
        for name in ("improved", "exact"):
            assert judge.kept(doc) <= {*found[name]["open"]}
            assert judge.independent(doc, found[name]["open"])
        assert found["exact"]["cost"] == pytest.approx(optimum, rel=1e-6)
        solved += 1
    assert solved


def test_a_kept_site_is_full_at_every_step_however_little_the_rounding_uses():
    uses = set()
    for seed in range(2 * SEEDS):
        doc, y = far_from_optimal(random.Random(seed))
        if not (instance := Instance.from_dict(doc)).kept.any():
            continue
        lp = relaxation_from(instance, y)
        run = run_algorithm(instance, Variant(), engine=cutting_plane_engine(), lp=lp)
        opened = run.to_dict()["rounded"]["open"]
        assert judge.independent(doc, opened)
        assert judge.measure(doc, opened)[0] <= 12 * lp.value
        # This y is no optimum, so the LP's own certificate may rightly fail.
        assert all(check.holds for check in run.checks if check.claim.stage != "lp")
        uses |= {*zip(run.half.y[instance.kept], run.integral.y[instance.kept], strict=True)}
        scene, opening = run_scene(run, Projection.of(instance)), np.zeros(len(y))
        json.dumps(scene, allow_nan=False)
        for step in scene["steps"]:
            for facility, amount in step["changes"]:
                opening[facility] = amount
            assert (opening[instance.kept] == 1).all()
            assert "kept" in step["layers"]
            for name in judge.kept(doc):
                assert f"closes {name}." not in plain(step["text"])
                assert plain(step["title"]) not in (f"{name} is half open", f"{name} opens")
        assert np.flatnonzero(opening).tolist() == run.rounded.open.tolist()
        assert all(quota["used"][-1] <= quota["capacity"] for quota in scene["quotas"])
    assert uses >= {(0, 0), (0.5, 1), (1, 1)}


def test_a_kept_site_that_no_one_uses_is_open_and_paid_for():
    doc = document([(0, 0)], [(1, 0, 2), {"x": 50, "y": 0, "cost": 70, "keep": True}], 2, version=2)
    run = pmatmed.solve(Instance.from_dict(doc))
    found = run.to_dict()
    assert found["lp"]["y"] == found["half"]["y"] == {"f1": 1, "f2": 1}
    assert (found["rounded"]["open"], found["rounded"]["cost"]) == (["f1", "f2"], 73)
    assert "Kept open   f2\n" in summarise(run)

"""The views inside Q and R, judged from the definitions and from the fully listed matroid."""

import itertools
import json
import math
import random
from collections import Counter

import numpy as np
import pytest

import pmatmed
from pmatmed.explain.paper.inside.polytopes import CentreSet, Region, half_region, whole_region
from pmatmed.explain.paper.inside.walk import descent
from pmatmed.explain.paper.inside.walk.descent import walk_to_corner
from pmatmed.explain.steps.markup import plain
from pmatmed.formats.samples import load_sample
from tests.support import judge
from tests.support.documents import (
    FAMILIES,
    HALVED,
    MATROIDS,
    case,
    document,
    ring_and_hub,
    seeded,
    solved,
    with_kept,
    with_matroid,
)
from tests.support.scenes import scene_of

THIRDS = load_sample("thirds-to-halves").to_dict()
BOUNDS = {"guarded": (0, 1), "unit": (1, 1), "core": (0.5, math.inf), "pair": (1, 1)}


def inside(run):
    return json.loads(json.dumps(scene_of(run), allow_nan=False))["inside"]


@pytest.fixture(scope="module")
def runs():
    """Designed instances, and seeded ones of every matroid, some with kept sites."""
    docs = [THIRDS, *map(case, HALVED)]
    docs += [seeded(family, seed) for family in FAMILIES for seed in range(6)]
    docs += [with_kept(seeded(ring_and_hub, seed), random.Random(seed)) for seed in range(6, 12)]
    made = []
    for doc in docs:
        try:
            made.append((doc, solved(doc)))
        except pmatmed.Infeasible:
            continue
    return made


def inequalities(doc, region):
    """The region as rows·v ≤ bounds: every subset's rank, the centres' sets, and 0 ≤ v ≤ 1."""
    rows, ranks = judge.listed_polytope(doc)
    kept = np.array([name in judge.kept(doc) for name in judge.ids(doc)])
    unit = np.eye(len(kept))
    rows, bounds = [*rows * ~kept, *unit, *-unit], [*ranks - rows @ kept, *[1] * len(unit)]
    bounds += [0] * len(unit)
    for of_centre in region.sets:
        row, (least, most) = unit[of_centre.members].sum(axis=0), BOUNDS[of_centre.kind]
        rows, bounds = [*rows, row, -row], [*bounds, most, -least]
    return np.array(rows), np.array(bounds)


def assert_walks_to_a_corner(doc, region):
    rows, bounds = inequalities(doc, region)
    walk, point = walk_to_corner(region), region.start

    def tight(v):
        assert (rows @ v <= bounds + 1e-7).all()
        return rows @ v >= bounds - 1e-7

    assert walk.obstacle is None
    for push in walk.pushes:
        assert push.start == pytest.approx(point)
        assert sorted(push.facilities) == np.flatnonzero(push.direction).tolist()
        if (odd := point.round(9) % region.grain).any():
            assert odd[push.facilities].all()
        before, held = tight(point), np.linalg.matrix_rank(rows[tight(point)])
        for end, sign in ((push.uphill, -1), (push.downhill, 1)):
            there = point + sign * end.distance * push.direction
            assert tight(there)[before].all()
            assert np.linalg.matrix_rank(rows[tight(there)]) > held
            assert end.closed or end.opened or end.sets or end.limits
        assert region.cost @ there <= region.cost @ point + 1e-9 * np.abs(region.cost).sum()
        assert push.slope == pytest.approx(region.cost @ push.direction, abs=1e-6)
        point = there
    assert walk.end == pytest.approx(point)
    assert np.linalg.matrix_rank(rows[tight(walk.end)]) == len(point)
    assert not (walk.end % region.grain).any()
    for one, other in itertools.combinations([set(limit.members) for limit in walk.limits], 2):
        assert not one & other or one <= other or other <= one
    return walk


def t_by_definition(doc, run, v):
    d, total = judge.distances(doc), judge.costs(doc) @ np.maximum(v, run.instance.kept)
    for sets, members in zip(run.balls, run.filtering.clusters, strict=True):
        own, lacking = sets.guarded, 1 - v[sets.guarded].sum()
        borrowing = 4 * sets.foreign_distance * lacking if lacking > 1e-9 else 0
        total += judge.demands(doc)[members].sum() * (2 * d[sets.centre, own] @ v[own] + borrowing)
    return total


def test_on_real_runs_each_point_is_feasible_t_never_rises_and_the_end_is_a_corner(runs):
    pushes = Counter()
    for doc, run in runs:
        q, r = half_region(run), whole_region(run)
        walk = assert_walks_to_a_corner(doc, q)
        points = [*(push.start for push in walk.pushes), walk.end]
        values = [t_by_definition(doc, run, point) for point in [*points, run.half.y]]
        assert [*map(q.value, points), q.cheapest_value] == pytest.approx(values)
        assert all(b <= a * (1 + 1e-9) for a, b in itertools.pairwise(values))
        whole = assert_walks_to_a_corner(doc, r)
        assert r.cheapest_value <= r.value(whole.end) * (1 + 1e-9)
        pushes.update(Q=len(walk.pushes), R=len(whole.pushes))
    assert min(pushes.values()) >= 10


def any_region(doc, rng):
    """A mix of independent sets, with centres' sets that it obeys. No LP would give such points."""
    names, size = judge.ids(doc), len(doc["facilities"])
    weights = np.array([rng.choice([1, 1, 2, 3]) for _ in range(rng.choice([2, 3, 5]))])
    start = np.zeros(size)
    for weight in weights / weights.sum():
        chosen = []
        for name in rng.sample(names, size):
            chosen += [name] if judge.independent(doc, [*chosen, name]) else []
        start[[*map(names.index, chosen)]] += weight
    start = np.where(np.abs(start - start.round(1)) < 1e-9, start.round(1), start)
    sets, order = [], rng.sample(range(size), size)
    for position, members in enumerate(np.array_split(np.array(order), size // 2)):
        load = start[members].sum()
        if 0.5 <= load <= 1 + 1e-9:
            core = members[:1] if start[members[0]] >= 0.5 else members
            sets += [CentreSet(position, "guarded", members), CentreSet(position, "core", core)]
            sets += [CentreSet(position, "unit", members)] if load > 1 - 1e-9 else []
    cost = np.array([rng.choice([-3, -1, 0, 1, 2, 7]) for _ in names], dtype=float)
    oracle = pmatmed.Instance.from_dict(doc).completions
    return Region("Q", 0.5, sets, oracle, cost, start, 0, start, 0)


@pytest.mark.parametrize("kind", MATROIDS)
def test_from_any_point_of_any_matroid_the_walk_ends_at_a_corner(kind):
    seen = Counter()
    for seed in range(30):
        rng = random.Random(seed)
        doc = with_matroid(document([(0, 0)], [(i, 0) for i in range(8)]), kind, rng)
        walk = assert_walks_to_a_corner(doc, any_region(doc, rng))
        seen.update("path" if None in push.sides else "cycle" for push in walk.pushes)
        seen.update(halves=int((walk.end == 0.5).any()), limits=len(walk.limits) > 1)
    assert min(seen["path"], seen["cycle"], seen["halves"]) > 0
    assert kind == "uniform" or seen["limits"] > 5


def test_the_sample_goes_round_cycles_from_thirds_to_halves_and_on_to_wholes():
    q, r = inside(solved(THIRDS))["regions"]
    assert q["families"]["start"] == pytest.approx([2 / 3, 1 / 3] * 3)
    assert [len(push["links"]) for push in q["walk"]["pushes"]] == [4, 4]
    assert q["walk"]["end"] == [1, 0, 0.5, 0.5, 0.5, 0.5]
    assert [len(push["links"]) for push in r["walk"]["pushes"]] == [4]
    assert set(r["walk"]["end"]) == {0, 1}


def test_each_box_holds_just_its_own_facilities_and_shows_its_true_load(runs):
    for doc, run in runs:
        for region, shown in zip(
            (half_region(run), whole_region(run)), inside(run)["regions"], strict=True
        ):
            drawn = shown["families"]
            rows, ports = drawn["facilities"], [drawn["facilities"][r] for r in drawn["ports"]]
            for boxes, order, sets in (
                (drawn["sets"], rows, [(s.members, s.bound) for s in region.sets]),
                (drawn["limits"], ports, [x[:2] for x in walk_to_corner(region).limits]),
            ):
                held = [order[box["first"] :][: box["count"]] for box in boxes]
                found = [
                    (sorted(own), box["bound"], round(region.start[own].sum() + box["unseen"], 6))
                    for box, own in zip(boxes, held, strict=True)
                ]
                assert sorted(found) == sorted(
                    (sorted({*members} & {*rows}), bound, round(region.start[[*members]].sum(), 6))
                    for members, bound in sets
                    if {*members} & {*rows}
                ), doc


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def test_the_terms_multiply_out_and_add_up_to_the_costs_that_were_minimised(runs):
    for _, run in runs:
        regions = half_region(run), whole_region(run)
        for region, shown in zip(regions, inside(run)["regions"], strict=True):
            charges = [c for group in shown["charges"]["groups"] for c in group["charges"]]
            assert {*np.flatnonzero(region.cheapest)} <= {c["facility"] for c in charges}
            for charge in charges:
                entries = [entry for column in charge["terms"] for entry in column]
                amounts = [number(amount) for _, amount in entries]
                slack = 2e-3 * sum(map(abs, amounts))
                assert number(charge["total"]) == pytest.approx(sum(amounts), abs=slack)
                assert sum(amounts) == pytest.approx(region.cost[charge["facility"]], abs=slack)
                for (working, _), amount in zip(entries, amounts, strict=True):
                    if "×" in working:
                        factors = map(number, working.rpartition(": ")[2].split(" × "))
                        assert math.prod(factors) == pytest.approx(abs(amount), rel=2e-3)


def with_a_third_hop():
    """Two centres borrow one half, which closes since the leader's own is cheaper."""
    doc = case("shared-secondary")
    doc["facilities"][3]["cost"] += 300
    return doc | {"clients": [client | {"radius": 106} for client in doc["clients"]]}


@pytest.mark.parametrize("variant", ["radius", "cost", "uniform", "tight"])
def test_each_hop_keeps_its_allowance_and_together_they_cover_the_trip(variant):
    one_radius, hop_counts = variant in ("uniform", "tight"), Counter()
    docs = [seeded(ring_and_hub, seed, one_radius=one_radius) for seed in range(6)]
    docs.append(with_a_third_hop())
    for doc in docs if one_radius else [*docs, *map(case, HALVED)]:
        run = solved(doc, variant)
        hops, d = inside(run)["hops"], judge.distances(doc)
        assert sorted(hops["clients"]) == [*range(len(d))]
        for client, way, first, trip in zip(
            *(hops[key] for key in ("clients", "way", "first", "trip")), strict=True
        ):
            way, radius = hops["ways"][way], judge.radii(doc)[client]
            lengths = [first, *(length for _, length in way["hops"])]
            allowed = [sum(a["parts"]) for a in hops["allowances"][way["allowances"]]]
            assert all(h <= a * radius * 1.000001 for h, a in zip(lengths, allowed, strict=False))
            last = judge.ids(doc).index(plain(way["hops"][-1][0]).split(" → ")[-1])
            assert last in run.rounded.open
            assert trip == pytest.approx(d[client, run.rounded.open].min())
            assert d[client, last] <= sum(lengths) * 1.000001
            promised = judge.guarantee(variant)[0]
            assert sum(allowed) <= promised if variant == "tight" else sum(allowed) == promised
            hop_counts[len(lengths)] += 1
    assert hop_counts[2 if variant == "tight" else 3] > 0


def test_where_there_is_no_walk_it_says_why(monkeypatch):
    def said(doc):
        return [region["walk"] for region in inside(solved(doc))["regions"]]

    doc = case("shared-secondary")
    table = judge.distances(doc).tolist()
    apart = [[judge.point_distance("", a, b) for a in doc["clients"]] for b in doc["clients"]]
    table[0][3] = table[2][3] = None
    doc |= {"version": 2, "metric": "matrix", "distances": table, "client_distances": apart}
    _, ferry = said(doc)
    assert (ferry["possible"], "no route" in ferry["text"]) == (False, True)

    monkeypatch.setattr(descent, "MOST_PARTLY_OPEN", 5)
    q, r = said(THIRDS)
    assert (q["possible"], q["pushes"], r["possible"]) == (False, [], True)
    assert "6 facilities are partly open" in q["text"]

    monkeypatch.setattr(descent, "MOST_OPEN_WITHOUT_QUOTAS", 5)
    slots = {"a": ["Mill", "Quay", "Hall"], "b": ["Mill", "Quay", "Hall"]}
    slots["c"] = ["Barn", "Forge", "Dock"]
    q, _ = said(THIRDS | {"matroid": {"type": "transversal", "slots": slots}})
    assert "tight limits have to be searched for" in q["text"]


def test_a_client_without_a_radius_has_no_allowance():
    hops = inside(pmatmed.solve(pmatmed.Instance.from_dict(THIRDS).without_radii()))["hops"]
    assert (hops["clients"], hops["text"].startswith("No client has a radius")) == ([], True)

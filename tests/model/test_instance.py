"""Instance documents: what is refused and how, metrics, and radius rules."""

import copy
import json
import math
import random
from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

import pmatmed
from pmatmed.formats.instance_json import instance_text
from pmatmed.model import metrics
from pmatmed.model.triangles import find_shortcut
from tests.support import judge
from tests.support.documents import (
    FAMILIES,
    NASTY,
    case,
    document,
    on_a_graph,
    result,
    scattered,
    seeded,
    seeds,
)

GONE = object()


def altered(doc, path, value):
    doc = place = copy.deepcopy(doc)
    for key in path[:-1]:
        place = place[key]
    if value is GONE:
        del place[path[-1]]
    else:
        place[path[-1]] = value
    return doc


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["matroid"], GONE, "instance: the field 'matroid' is missing"),
        (["clients", 1, "x"], GONE, r"clients\[1\] \('c2'\): the field 'x' is missing"),
        (["clients", 0, "y"], math.nan, r"clients\[0\] \('c1'\)\.y: expected a finite number"),
        (["clients", 2, "radius"], -1, r"clients\[2\] \('c3'\)\.radius: cannot be negative"),
        (["clients", 2, "demand"], True, r"demand: expected a number"),
        (["clients", 2, "demand"], 10**400, r"demand: the number is too large"),
        (["facilities", 3, "cost"], "5", r"facilities\[3\] \('f4'\)\.cost: expected a number"),
        (["clients", 3, "id"], "c1", r"clients\[3\]\.id: the id 'c1' is repeated; clients\[0\]"),
        (["facilities", 0, "group"], "Z", r"facilities\[0\] \('f1'\)\.group: unknown group 'Z'"),
        (["version"], 4, "version: .* newer .* Upgrade"),
        (["format"], "other", "format: expected 'pmatmed-instance'"),
        (["metric"], "taxi", "metric: 'taxi' is not one of"),
        (["metric"], "haversine", r"clients\[1\] \('c2'\)\.y: 101 is not a latitude"),
        (["clients"], [], "clients: an instance needs at least one"),
        (["matroid", "capacities", "A"], 1.5, r"capacities\['A'\]: expected a whole number"),
        (["matroid", "totl"], 1, "unknown field 'totl'. Did you mean 'total'"),
        (["facilities", 0], {"id": "f1", "x": 0, "y": 0, "Cost": 1}, "Did you mean 'cost'"),
        (["distances"], [[1]], "distances: .* needs the metric 'matrix'"),
        (["colours"], {"A": "red;x"}, "colours.*expected a colour"),
        (
            ["matroid"],
            {"type": "graphic", "edges": {"f1": ["u", "v"]}},
            r"edges\['f2'\]: .* no edge",
        ),
        (["matroid"], {"type": "transversal", "slots": {"s": ["f9"]}}, "unknown facility 'f9'"),
        (
            ["matroid"],
            {
                "type": "laminar",
                "sets": [
                    {"name": n, "members": m, "capacity": 1}
                    for n, m in (("a", ["f1", "f2"]), ("b", ["f2", "f3"]))
                ],
            },
            "'b' and 'a' overlap",
        ),
    ],
)
def test_a_malformed_instance_gets_an_error_that_names_the_place(path, value, message):
    with pytest.raises(pmatmed.InputError, match=message):
        pmatmed.Instance.from_dict(altered(case("own-pair"), path, value))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([[1, 2]], "distances: expected 2 rows"),
        ([[1, 2], [3]], r"distances\[1\]: expected 2 numbers"),
        ([[1, 2], [3, -4]], r"distances\[1\]\[1\]: cannot be negative"),
        ([[1, math.nan], [3, 4]], r"distances\[0\]\[1\]: expected a finite"),
        ([[1, 2], ["3", 4]], r"distances\[1\]\[0\]: expected a number"),
    ],
)
def test_a_bad_table_of_distances_names_the_cell(table, message):
    with pytest.raises(pmatmed.InputError, match=message):
        pmatmed.Instance.from_dict(document([{}, {}], [{}, {}], metric="matrix", distances=table))


def paths(value, prefix=()):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    return [path for key in keys for path in [(*prefix, key), *paths(value[key], (*prefix, key))]]


JUNK = [GONE, None, True, -1, 0, 2.5, 1e99, math.inf, "", "x", "\ud800", [], [[]], {}, {"a": 1}]


def field(path):
    """The field that a path leads to, whichever point, group, slot or edge it is of."""
    named = len(path) > 2 and path[1] in ("capacities", "slots", "edges")
    return tuple(
        "*" if type(key) is int or (named and at == 2) else key for at, key in enumerate(path)
    )


def test_any_damage_gives_a_result_or_one_of_our_errors():
    """Every kind of junk is put in every field."""
    places, rng = defaultdict(list), random.Random(0)
    for doc in (seeded(family, seed) for family in FAMILIES for seed in range(12)):
        for path in paths(doc):
            places[field(path)].append((doc, path))
    assert len(places) > 35
    for _, choices, junk in product(seeds(1), places.values(), JUNK):
        try:
            found = result(altered(*rng.choice(choices), junk))
        except (pmatmed.InputError, pmatmed.Infeasible):
            continue
        assert json.loads(json.dumps(found, allow_nan=False))["rounded"]["open"]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_saved_instance_loads_back_identically(family, tmp_path):
    for seed in range(10):
        doc = seeded(family, seed) | {"name": NASTY, "source": {"kept": [1]}}
        doc["clients"][0] |= {"id": NASTY, "note": "é"}
        instance = pmatmed.Instance.from_dict(doc)
        (tmp_path / "i.json").write_text(instance_text(instance), encoding="utf-8")
        again = pmatmed.load(tmp_path / "i.json")
        assert again == instance
        assert again != instance.scale_radii(2)
        assert again.to_dict()["source"] == {"kept": [1]}
        assert again.to_dict()["clients"][0]["note"] == "é"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"format": \n oops}', "line 2, column 2: not valid JSON"),
        (b'{"a": 1, "a": 2}', "'a' is given twice"),
        (b"[" * 5000, "nested more than 32 deep"),
        (b"\x89PNG\r\n\x1a\n\x00" + bytes(range(1, 200)), "not a text file"),
    ],
)
def test_a_bad_file_is_named(content, message, tmp_path):
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(pmatmed.InputError, match=f"bad.json: .*{message}"):
        pmatmed.load(tmp_path / "bad.json")


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "haversine"])
def test_distances_and_neighbours_follow_the_definition(metric, monkeypatch):
    monkeypatch.setattr(metrics, "_PRUNING_PAYS_FROM", 0)
    monkeypatch.setattr(metrics, "_MIN_BATCH", 2)
    doc = seeded(scattered, 1) | {"metric": metric}
    space, table = pmatmed.Instance.from_dict(doc).space, judge.distances(doc)
    clients, limits = np.arange(len(table)), np.median(table, axis=1) * 1.001
    assert space.block(clients, np.arange(table.shape[1])) == pytest.approx(table)
    assert space.nearest_facilities(clients, 2)[0] == pytest.approx(np.sort(table)[:, :2])
    pieces = space.near(clients, limits, np.arange(table.shape[1]))
    client, facility, _ = map(np.concatenate, zip(*pieces, strict=True))
    expected = np.argwhere(table <= limits[:, None]).tolist()
    assert sorted(np.column_stack([client, facility]).tolist()) == expected


@pytest.mark.parametrize("k", [1, 2, 5, 100])
def test_the_neighbourhood_radius_is_the_smallest_ball_with_its_share_of_demand(k):
    doc = seeded(scattered, 2, clients=30)
    doc["radius_rule"] = {"type": "neighbourhood", "k": k, "multiplier": 2}
    demands = judge.demands(doc)
    apart = judge.distances(doc | {"facilities": doc["clients"]})
    least = [
        min(r for r in row if demands[row <= r].sum() >= demands.sum() / k - 1e-9) for row in apart
    ]
    assert pmatmed.Instance.from_dict(doc).radii == pytest.approx(2 * np.array(least))


@pytest.mark.parametrize("whole_test", [True, False])
def test_no_guarantee_is_claimed_where_a_table_is_not_a_metric(whole_test, monkeypatch):
    if not whole_test:
        monkeypatch.setattr(metrics, "_MAX_TRIANGLES", 0)
    doc = document([{}, {}], [{}, {}], metric="matrix", distances=[[1, 30], [1, 1]])
    assert result(doc)["guarantee"] is None
    doc["distances"] = [[1, 3], [1, 1]]
    assert result(doc)["guarantee"] == {"radius": 21, "cost": 12}
    assert result(doc | {"client_distances": [[0, 9], [9, 0]]})["guarantee"] is None


def test_the_metric_test_agrees_with_all_quadrangles_and_the_rounding_still_runs():
    verdicts = set()
    for seed in seeds(24):
        rng, doc = random.Random(seed), seeded(on_a_graph, seed)
        doc.pop("client_distances", None)
        doc["clients"] = [client | {"radius": None} for client in doc["clients"]]
        rng.choice(doc["distances"])[0] *= rng.choice([1, 1.1, 5, 0.1])
        d = judge.distances(doc)
        apart = (d[:, None] + d[None]).min(axis=2)
        is_metric = bool((d[:, None] <= apart[..., None] + d[None] + 1e-9).all())
        found = result(doc)
        assert (found["guarantee"] is not None) == is_metric
        assert judge.independent(doc, found["rounded"]["open"])
        verdicts.add(is_metric)
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(20))
def test_the_quick_test_of_a_network_misses_no_shortcut(seed):
    rng = np.random.default_rng(seed)
    links = rng.integers(1, 9, (40, 40)) * (rng.random((40, 40)) < 0.2)
    table = shortest_path(links, directed=False)
    twin, (a, b) = rng.integers(40), rng.choice(40, 2, replace=False)
    table[twin], table[:, twin] = table[0], table[:, 0]
    table[twin, twin] = table[0, twin] = table[twin, 0] = 0
    table[a, b] = table[b, a] = table[a, b] + ([0, 1, -1][seed % 3] if table[a, b] > 0 else 0)
    broken = (table[:, None, :] > table[:, :, None] + table[None]).any()
    assert (find_shortcut(table, table, range(40), both_ways=False) is not None) == broken


def test_a_huge_stand_in_does_not_hide_a_shortcut():
    table = np.array([[1, 9, 1e99], [1, 1, 1e99]])
    assert find_shortcut(table, None, range(2), both_ways=False).direct == 9

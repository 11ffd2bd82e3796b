"""Powers, minimums and features in the instance document."""

import json
import random

import pytest

import pmatmed
from pmatmed import InputError, Instance
from pmatmed.formats.instance_json import instance_text
from pmatmed.formats.links import pack, read_link
from pmatmed.model import edits
from pmatmed.model.groups import read_groups
from tests.support import judge
from tests.support.documents import document, extended, seeds
from tests.support.paths import STORED

SITES = [{"x": x, "y": 0, "group": group} for x, group in enumerate("AABBC")]
QUOTAS = {"type": "partition", "capacities": {"A": 2, "B": 1, "C": 1}}
INNER = {"name": "inner", "members": ["f1", "f2"], "capacity": 1}
OUTER = {"name": "outer", "members": ["f1", "f2", "f3"], "capacity": 3}


def read(matroid=QUOTAS, sites=SITES, **fields):
    return Instance.from_dict(document([(0, 3)], sites, matroid, **{"version": 3} | fields))


def test_the_stored_instance_is_written_back_and_means_what_it_says():
    instance = pmatmed.load(path := STORED / "instance-3.json")
    assert json.loads(instance_text(instance)) == json.loads(path.read_text())
    link = read_link({"i": pack(instance)})
    assert (link.instance, link.variant.name) == (instance, "shrink")
    rounded = pmatmed.solve(instance).to_dict()["rounded"]
    assert (rounded["open"], rounded["cost"]) == (["f3", "f5"], pytest.approx(2**2 + 3**2))


def test_what_uses_neither_is_written_as_before():
    plain = read(QUOTAS | {"minimums": {"A": 0}}, power=1).to_dict()
    assert (plain["version"], plain["matroid"], "power" in plain) == (1, QUOTAS, False)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "matroid",
    [
        QUOTAS | {"minimums": "ask the board", "own_fields": 1},
        {"type": "uniform", "rank": 2, "minimums": {"A": 9}},
        {"type": "laminar", "sets": [INNER | {"minimum": 9, "minimun": 2}]},
    ],
)
def test_own_fields_with_the_new_names_survive(matroid, version):
    own = {"power": "solar", "features": 7, "owner": "the county"}
    instance = read(matroid, version=version, **own)
    assert not instance.is_extended
    assert instance.to_dict().items() >= {"matroid": matroid, **own}.items()
    squared = json.loads(json.dumps(instance.with_power(2).to_dict()))
    assert (squared["version"], squared["power"], squared["own_fields"]) == (3, 2, own)
    again = Instance.from_dict(squared)
    assert not again.oracle.minimums
    assert again.with_power(1).to_dict() == instance.to_dict()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"power": 0.5}, "power: expected 1 to 8, found 0.5"),
        ({"power": 9}, "power: expected 1 to 8"),
        ({"power": "2"}, "power: expected a number"),
        ({"Power": 2}, "Did you mean 'power'"),
        ({"power": 8, "sites": [(1e20, 0)], "matroid": 1}, r"distances reach 1e\+20.*another unit"),
        ({"matroid": QUOTAS | {"minimum": {"A": 1}}}, "Did you mean 'minimums'"),
        ({"matroid": QUOTAS | {"minimums": {"D": 1}}}, "unknown group 'D'"),
        ({"matroid": QUOTAS | {"minimums": {"A": 1.5}}}, r"minimums\['A'\]"),
        ({"matroid": {"type": "uniform", "rank": 2, "minimums": {}}}, "belong to a partition"),
        ({"matroid": QUOTAS | {"minimums": {"A": 3}}}, "least 3 must open in 'A', but it has 2"),
        ({"matroid": QUOTAS | {"minimums": {"B": 2}}}, "need 2 .* at most 1 may open in 'B'"),
        (
            {"matroid": QUOTAS | {"minimums": {"A": 2, "C": 1}, "total": 2}},
            r"\(2 in 'A' and 1 in 'C'\) need 3 facilities, but at most 2 may open in all",
        ),
        (
            {
                "matroid": QUOTAS | {"minimums": {"A": 2}, "total": 2},
                "sites": [*SITES[:4], SITES[4] | {"keep": True}],
            },
            "with 1 kept site need 3 facilities",
        ),
        (
            {"matroid": {"type": "laminar", "sets": [INNER, OUTER | {"minimum": 3}]}},
            r"3 .* in 'outer', but the capacities inside it \(1 in 'inner'\) allow only 2",
        ),
    ],
)
def test_what_cannot_be_is_refused_with_its_names_and_numbers(fields, message):
    with pytest.raises(InputError, match=message):
        read(**fields)


def test_minimums_are_refused_exactly_when_no_set_meets_them():
    refused = 0
    for seed in seeds(120):
        doc, rng = extended(7 * seed + 6), random.Random(seed)
        for entry in doc["matroid"]["sets"]:
            entry["minimum"] = rng.choice([0, 0, 1, 1, 2])
        if any(judge.allowed(doc, s) for s in [(), *judge.subsets(judge.ids(doc))]):
            Instance.from_dict(doc)
        else:
            refused += 1
            with pytest.raises(InputError, match="minimum"):
                Instance.from_dict(doc)
    assert 20 < refused < 100


def test_edits_carry_the_minimums_and_the_power():
    instance = edits.with_minimums(read(power=2), {"*": 1, "B": 0})
    groups = read_groups(instance)
    groups.rename("A", "north")
    edited = edits.add_points(edits.with_groups(instance, groups, {}), "facilities", [SITES[0]])
    assert (edited.power, read_groups(edited).minimum) == (2, {"north": 1, "C": 1})
    with pytest.raises(InputError, match="least 1 must open in 'C', but it has 0"):
        edits.delete_points(edited, "facilities", ["f5"])
    with pytest.raises(InputError, match="Only groups can have minimums"):
        edits.with_matroid_type(edited, "graphic")

    class Free(pmatmed.Matroid):
        def rank(self, facilities):
            return len(facilities)

    with pytest.raises(InputError, match="has minimums"):
        edited.with_matroid(Free())

"""Editing an instance, and the generators."""

import pytest

import pmatmed
from pmatmed.formats.samples import load_sample
from pmatmed.model import edits
from pmatmed.model.generators import GENERATORS, generate
from pmatmed.model.groups import read_groups
from tests.support import judge
from tests.support.documents import MATROIDS, on_a_graph, scattered, seeded


def independent_sets(instance):
    doc = instance.to_dict()
    return {
        frozenset(part) for part in judge.subsets(judge.ids(doc)) if judge.independent(doc, part)
    }


@pytest.mark.parametrize("kind", MATROIDS)
def test_edits_leave_the_matroid_on_the_other_facilities_alone(kind):
    for seed in range(8):
        instance = pmatmed.Instance.from_dict(seeded(scattered, seed, kinds=[kind]))
        before = independent_sets(instance)
        deleted = edits.delete_points(instance, "facilities", ["f3"])
        assert independent_sets(deleted) == {part for part in before if "f3" not in part}
        assert deleted.facilities == instance.facilities[:2] + instance.facilities[3:]
        renamed = edits.change_points(instance, "facilities", {"f3": {"id": "new"}})
        assert independent_sets(renamed) == {
            frozenset("new" if f == "f3" else f for f in part) for part in before
        }
        added = edits.add_points(instance, "facilities", [{"x": 1, "y": 2}])
        assert {part for part in independent_sets(added) if "f8" not in part} == before
        assert independent_sets(edits.with_groups(instance, read_groups(instance), {})) == before


def test_groups_nest_and_unnest():
    instance = load_sample("lake-villages")
    groups = read_groups(instance)
    groups.capacity["all"], groups.inside = 3, {"lakeside": "all", "town": "all"}
    nested = edits.with_groups(instance, groups, {"all": "#112233"})
    assert (nested.matroid["type"], nested.oracle.rank(range(12))) == ("laminar", 3)
    assert read_groups(nested) == groups
    painted = edits.change_points(nested, "facilities", {"Mill": {"group": "town"}})
    assert [s["name"] for s in painted.matroid["sets"] if "Mill" in s["members"]] == ["town", "all"]
    groups.remove("all")
    assert edits.with_groups(nested, groups, {}).matroid == instance.matroid
    groups.inside = {"town": "lakeside", "lakeside": "town"}
    with pytest.raises(pmatmed.InputError, match="inside itself"):
        edits.with_groups(instance, groups, {})


def test_deleting_from_a_table_of_distances_takes_the_row_or_column():
    doc = seeded(on_a_graph, 0)
    instance = pmatmed.Instance.from_dict(doc)
    smaller = edits.delete_points(instance, "clients", ["c1"])
    smaller = edits.delete_points(smaller, "facilities", ["f2"])
    assert smaller.to_dict()["distances"] == [row[:1] + row[2:] for row in doc["distances"][1:]]
    with pytest.raises(pmatmed.InputError, match="from a table"):
        edits.add_points(instance, "clients", [{"x": 0, "y": 0}])


def test_a_rule_keeps_own_radii_until_one_is_set_by_hand():
    instance = load_sample("lake-villages")
    ruled = edits.with_radius_rule(instance, type="uniform", length=50, multiplier=2)
    assert set(ruled.radii) == {100}
    restored = edits.with_radius_rule(ruled, type="own", multiplier=1)
    assert restored.radii.tolist() == instance.radii.tolist()
    changed = edits.change_points(ruled, "clients", {"Birch": {"radius": 7}})
    assert changed.radii[:3].tolist() == [100, 7, 100]


@pytest.mark.parametrize("values", [{"id": "Birch"}, {"id": ""}, {"demand": -1}, {"x": None}])
def test_a_bad_edit_is_refused(values):
    with pytest.raises(pmatmed.InputError):
        edits.change_points(load_sample("lake-villages"), "clients", {"Alder": values})


@pytest.mark.parametrize("kind", GENERATORS)
def test_generators_are_seeded_and_feasible(kind):
    assert generate(kind, 30, 12, 4, 1) == generate(kind, 30, 12, 4, 1)
    assert generate(kind, 30, 12, 4, 1).clients != generate(kind, 30, 12, 4, 2).clients
    for seed, sizes in enumerate([(30, 12, 4), (1, 1, 1), (5, 2, 9), (40, 15, 2)]):
        instance = generate(kind, *sizes, seed)
        judge.assert_sound(instance.to_dict(), pmatmed.solve(instance).to_dict())

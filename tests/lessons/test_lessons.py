"""Lesson files of each version can be read, copied and laid over a run."""

import tomllib

import pytest

import pmatmed
from pmatmed.explain.steps.markup import plain
from pmatmed.formats.files import File
from pmatmed.formats.samples import load_sample
from pmatmed.lessons.course import built_in_lessons
from pmatmed.lessons.file_format import Part, copy_with_instance, read_lesson
from pmatmed.lessons.values import shrink
from pmatmed.lessons.values.registry import MEASURES, value_lookup
from pmatmed.model import edits
from tests.support import judge
from tests.support.documents import case
from tests.support.lessons import FIRST, taught
from tests.support.paths import STORED

LESSONS = built_in_lessons()
SECOND = (STORED / "lesson-2.toml").read_text(encoding="utf-8")


def test_a_lesson_of_version_1_opens_as_it_did():
    """Version 1 passed over keys that it did not know, so the later ones mean nothing in it."""
    later = 'title = "Mine"\ngoal = 3\ninside = "walk"\ntables = 1\nat = "integral-pairs"'
    for source in (FIRST, FIRST.replace('at = "integral-pairs"', later)):
        lesson = read_lesson(File("mine.toml", source.encode()))
        _, steps, (stops, claims) = taught(lesson)
        assert [(plain(steps[stop.step].title), stop.part.ask) for stop in stops] == [
            ("Each centre has a pair of facilities", False),
            ("Birch becomes a leader", True),
            ("Alder becomes a leader", True),
            ("Dock opens", True),
            ("Every centre has an open facility", False),
        ]
        assert all(stop.part == Part(*stop.part[:6], id=stop.part.id) for stop in stops)
        assert stops[-1].part.text.startswith("The centres now pay 1,515.")
        assert claims == [
            ("2 leaders stand for 4 centres.", True),
            ("The charge for the halves covers the whole solution.", True),
        ]


@pytest.mark.parametrize("version", [2, 3])
def test_a_stored_lesson_opens_whole(version):
    source = (STORED / f"lesson-{version}.toml").read_text(encoding="utf-8")
    lesson = read_lesson(File("mine.toml", source.encode()))
    _, _, (stops, claims) = taught(lesson)
    written = tomllib.loads(source)
    assert [stop.part.title for stop in stops] == [part["title"] for part in written["part"]]
    assert [bool(stop.question) for stop in stops] == ["question" in p for p in written["part"]]
    assert [holds for _, holds in claims] == [True] * len(written["claim"])


def test_measures_agree_with_the_judges():
    doc = case("borrowed-half")
    measure = value_lookup(pmatmed.solve(pmatmed.Instance.from_dict(doc)))
    assert measure("optimum") == pytest.approx(judge.optimum(doc))
    assert measure("lp_without_radii") == pytest.approx(
        judge.lp_value(doc | {"clients": [c | {"radius": None} for c in doc["clients"]]})
    )
    assert {name for name in MEASURES if measure(name) is None} == {
        n
        for n in MEASURES
        if n.startswith(("tight", "uniform", "stranded")) or n in shrink.MEASURES
    }
    assert (
        value_lookup(pmatmed.solve(pmatmed.Instance.from_dict(case("tight-filter-trap"))))(
            "stranded_as_printed"
        )
        == 1
    )


def test_as_printed_stage_three_opens_nothing_in_the_leaders_pairs():
    run = pmatmed.solve(pmatmed.Instance.from_dict(case("mutual-halves")))
    assert (value_lookup(run)("opened_as_printed"), len(run.rounded.open)) == (0, 3)


@pytest.mark.parametrize(
    ("source", "version"),
    [(FIRST, 1), (SECOND, 2), (LESSONS["9-repairs"].source, 3)],
    ids=["1", "2", "3"],
)
def test_a_copy_carries_its_instance_and_keeps_its_version(source, version):
    lesson = read_lesson(File("mine.toml", source.encode()))
    instance = edits.change_points(
        load_sample("one-radius"), "clients", {"Alder": {"id": "it's ''' \\"}}
    )
    copy = read_lesson(
        File("mine.toml", copy_with_instance(lesson, instance, lesson.variant).encode("utf-16"))
    )
    assert (copy.title, copy.instance, copy.variant) == (lesson.title, instance, lesson.variant)
    assert (copy.parts, copy.claims, copy.version) == (lesson.parts, lesson.claims, version)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 3", "version = 4", "newer pmatmed"),
        ("version = 3", "version = ", "not valid TOML.*line 2"),
        ('at = "instance"', 'at = "lp"', "part 1, at: 'lp' is not one of"),
        ("{{cheapest_dilation}}", "{{price}}", "part 3, text: unknown value 'price'"),
        ("best_cost > ", "best_cost ~ ", "claim 1, test: expected something like"),
        ("town-and-hamlets", "nowhere", "no sample 'nowhere'"),
        ('plan = "yours"', 'colour = "red"', "part 1: unknown field 'colour'"),
        ('plan = "yours"', 'plan = "mine"', "part 1, plan: 'mine' is not one of"),
        ('plan = "yours"', 'table = [["a"]]', "part 1, table: expected rows of two"),
        ('["beyond"]', '["behind"]', "part 3, overlays: 'behind' is not one of"),
        ('"only-site"', '"any-site"', "part 4, question: 'any-site' is not one of"),
        ('"only-site"', '"only-site"\nask = true', "part 4: give 'ask' or 'question'"),
        ('test = ["yours_allowed = 1", "yours_excess <= 5"]', "", "goal: say when it is reached"),
        ('test = ["yours_allowed = 1", "yours_excess <= 5"]', "corner = true", "needs inside"),
    ],
)
def test_a_faulty_lesson_is_told_where(old, new, message):
    with pytest.raises(pmatmed.InputError, match=f"mine.toml: .*{message}"):
        read_lesson(File("mine.toml", LESSONS["1-radii"].source.replace(old, new, 1).encode()))

"""Each lesson's claims hold, and lesson files can be copied and loaded."""

import pytest

import pmatmed
from pmatmed.formats.files import File
from pmatmed.formats.samples import load_sample
from pmatmed.model import edits
from pmatmed.story.lessons import built_in_lessons, copy_with_instance, read_lesson, teach
from pmatmed.story.measures import MEASURES, measurer
from pmatmed.story.script import TELLINGS, tell_story
from tests import judge
from tests.documents import case, document

LESSONS = built_in_lessons()


def taught(lesson, instance=None):
    run = pmatmed.solve(instance or lesson.instance, lesson.variant.name, lesson.variant.epsilon)
    steps = tell_story(run)
    return steps, teach(lesson, run, steps)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lessons_claims_hold_and_its_steps_exist(name):
    steps, (stops, claims) = taught(LESSONS[name])
    assert claims
    assert [words for words, holds in claims if not holds] == []
    assert {steps[at].kind for at, _, _ in stops} == {part.at for part in LESSONS[name].parts}
    assert not any("{{" in text or "none here" in text for _, text, _ in stops)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_runs_on_any_instance_and_admits_when_its_claims_fail(name):
    _, (stops, claims) = taught(
        LESSONS[name], pmatmed.Instance.from_dict(document([(0, 0, 5)], [(1, 0)]))
    )
    assert len(stops) >= len(LESSONS[name].parts)
    assert name == "8-factors" or not all(holds for _, holds in claims)


def test_measures_agree_with_the_judges():
    doc = case("borrowed-half")
    measure = measurer(pmatmed.solve(pmatmed.Instance.from_dict(doc)))
    assert measure("optimum") == pytest.approx(judge.optimum(doc))
    assert measure("lp_without_radii") == pytest.approx(
        judge.lp_value(doc | {"clients": [c | {"radius": None} for c in doc["clients"]]})
    )
    assert {name for name in MEASURES if measure(name) is None} == {
        n
        for n in MEASURES
        if n.startswith(("tight", "uniform", "stranded")) or n in TELLINGS["shrink"].measures
    }
    assert (
        measurer(pmatmed.solve(pmatmed.Instance.from_dict(case("tight-filter-trap"))))(
            "stranded_as_printed"
        )
        == 1
    )


def test_as_printed_stage_three_opens_nothing_in_the_leaders_pairs():
    run = pmatmed.solve(pmatmed.Instance.from_dict(case("mutual-halves")))
    assert (measurer(run)("opened_as_printed"), len(run.rounded.open)) == (0, 3)


def test_a_copy_carries_its_instance():
    lesson = LESSONS["9-repairs"]
    instance = edits.change_points(
        load_sample("one-radius"), "clients", {"Alder": {"id": "it's ''' \\"}}
    )
    copy = read_lesson(
        File("mine.toml", copy_with_instance(lesson, instance, lesson.variant).encode("utf-16"))
    )
    assert (copy.title, copy.instance, copy.variant) == (lesson.title, instance, lesson.variant)
    assert (copy.parts, copy.claims) == (lesson.parts, lesson.claims)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "newer pmatmed"),
        ("version = 1", "version = ", "not valid TOML.*line 2"),
        ('at = "lp-open"', 'at = "lp"', "part 2, at: 'lp' is not one of"),
        ("{{lp_value}}", "{{price}}", "part 2, text: unknown value 'price'"),
        ("lp_value > ", "lp_value ~ ", "claim 1, test: expected something like"),
        ("town-and-hamlets", "nowhere", "no sample 'nowhere'"),
    ],
)
def test_a_faulty_lesson_is_told_where(old, new, message):
    with pytest.raises(pmatmed.InputError, match=f"mine.toml: .*{message}"):
        read_lesson(File("mine.toml", LESSONS["1-radii"].source.replace(old, new, 1).encode()))

"""`pmatmed course`: what it writes, and what it says. browser/site/ uses the result."""

import json
import re
import zipfile
from xml.etree import ElementTree

import pytest

from pmatmed.cli import main
from pmatmed.errors import InputError
from pmatmed.formats.files import File
from pmatmed.lessons.course import built_in_lessons
from pmatmed.lessons.file_format import read_lesson
from pmatmed.lessons.route import tasks_of
from pmatmed.lessons.site import build
from pmatmed.lessons.site.prepared import prepare
from pmatmed.lessons.site.scorm import scorm_package
from tests.support.documents import NASTY, document

HEAD = 'format = "pmatmed-lesson"\nversion = 3\ntitle = "Mine"\nsample = "too-few-sites"\n'
FEASIBLE = HEAD.replace("too-few-sites", "town-and-hamlets")
GOAL = (
    FEASIBLE
    + '[[part]]\nat = "rounded"\ntext = "."\n[part.goal]\ntask = "."\ntest = "opened > 5"\n'
)


def prepared(text):
    return prepare(read_lesson(File("mine.toml", text.encode())))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(build, "_WALKTHROUGHS", ("own-pair",))
    return lambda *arguments: (main(["course", *arguments]), *capsys.readouterr())


@pytest.mark.parametrize("name", built_in_lessons())
def test_every_task_of_the_course_can_be_done_with_no_solver(name):
    lesson = built_in_lessons()[name]
    assert prepare(lesson)[1:] == (tasks_of(lesson), [])


@pytest.mark.parametrize(
    ("choices", "problem"),
    [
        ('{label = "6", capacities = {"all facilities" = 6}}', ""),
        ("", "lists no choices"),
        ('{label = "a", variant = "cost"}', "none of its choices reaches it"),
        ('{label = "a", clients.Nobody.x = 1}', "its choice 'a' fails. 'Nobody' is no longer"),
        ('{label = "a", clients.Elm.radius = 0}', "its choice 'a' fails. "),
        ('{label = "a", clients.Elm.x = "far"}', "expected a number"),
    ],
)
def test_a_goal_is_prepared_from_its_choices_or_else_does_not_count(choices, problem):
    data, tasks, problems = prepared(
        f"{GOAL.replace('opened > 5', 'rank > 5')}choices = [{choices}]"
    )
    assert [problem in each for each in problems] == [True] * bool(problem)
    assert (tasks == ["1 goal"]) == bool(data["offers"]["1"]["choices"]) == (not problem)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ('{label = "a", clients.Elm.colour = 1}', "'colour' is not one of x, y, demand, radius"),
        ('{label = "a", epsilon = 1}', "the field 'variant' is missing"),
        ("{clients.Elm.x = 1}", "the field 'label' is missing"),
        ('{label = "a"},' * 9, "there are 9; the limit is 8"),
    ],
)
def test_a_malformed_choice_is_refused(choice, message):
    with pytest.raises(InputError, match=message):
        read_lesson(File("mine.toml", f"{GOAL}choices = [{choice}]".encode()))


def test_only_questions_that_are_asked_are_tasks():
    parts = '{at = "filter-pick", steps = 2, ask = true, text = "."}, {at = "rounded", ask = true'
    assert prepared(f'{FEASIBLE}part = [{parts}, text = "."}}]').tasks == [
        "1 question",
        "1 question 2",
    ]


def test_sites_are_not_offered_for_clicking_where_the_browser_cannot_judge_them():
    doc = document([(x, 0, None) for x in range(300)], [(x, 1) for x in range(170)])
    text = GOAL.replace('sample = "town-and-hamlets"', f"instance = '{json.dumps(doc)}'")
    data, tasks, problems = prepared(text.replace("[part.goal]", 'plan = "yours"\n[part.goal]'))
    assert not data["example"]["scene"]["route"][0]["plan"]["byHand"]
    assert ("1 goal" in tasks, "over 50,000 pairs" in problems[0]) == (False, True)


def test_a_new_export_replaces_an_earlier_one_and_nothing_else(command, tmp_path):
    (tmp_path / "My week.toml").write_text(GOAL)
    assert command("--lessons", "2,11")[0] == 0
    (tmp_path / "course" / "lessons" / "notes.js").write_text("mine")
    status, _, err = command("--lessons", "My week.toml", "2")
    assert (status, "My week.toml: the goal at stop 1 is shown as needing the app" in err) == (
        0,
        True,
    )
    names = sorted(path.name for path in (tmp_path / "course" / "lessons").iterdir())
    assert re.fullmatch(r"2-matroids.js my-week-\w+.js notes.js", " ".join(names))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--lessons 99", "'99' is not a file, nor one of 1-radii, "),
        ("--lessons 2 2-matroids", "repeats an earlier lesson"),
        ("--lessons ,", "names no lesson"),
        ("--lessons index.html", "not valid TOML"),
        ("--lessons hard.toml", "hard.toml: its example cannot be solved"),
        ("--lessons 11 -o .", "index.html exists, and is not of a course"),
        ("-o hard.toml", "a folder is needed"),
        ("-o course.html", "a course is several files"),
        ("-o no/course.zip", "no such folder"),
        ("--app javascript:go()", "expected an address"),
    ],
)
def test_a_refusal_says_why_and_touches_no_file(command, tmp_path, arguments, message):
    files = {"index.html": "mine", "hard.toml": HEAD + 'part = [{at = "rounded", text = "."}]'}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    status, out, err = command(*arguments.split())
    assert (status, out, message in err) == (2, "", True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_the_manifest_is_that_of_a_scorm_1_2_package_with_one_sco(command):
    assert command("-o", "a.ZIP", "--lessons", "11", "--title", NASTY + "\x01")[0] == 0
    with zipfile.ZipFile("a.ZIP") as package:
        manifest, names = (
            ElementTree.fromstring(package.read("imsmanifest.xml")),
            package.namelist(),
        )
    ims = "{http://www.imsproject.org/xsd/imscp_rootv1p1p2}"
    metadata, organizations, resources = manifest
    assert [part.tag for part in manifest] == [
        ims + t for t in ("metadata", "organizations", "resources")
    ]
    assert [part.text for part in metadata] == ["ADL SCORM", "1.2"]
    (organization,), (resource,) = organizations, resources
    title, item = organization
    assert title.text.strip() == item[0].text.strip() == NASTY
    assert organizations.get("default") == organization.get("identifier")
    assert item.get("identifierref") == resource.get("identifier")
    assert resource.get("{http://www.adlnet.org/xsd/adlcp_rootv1p2}scormtype") == "sco"
    assert (resource.get("type"), resource.get("href")) == ("webcontent", "index.html")
    assert ["imsmanifest.xml", *(file.get("href") for file in resource)] == names


def test_progress_that_would_not_fit_the_suspend_data_is_refused():
    def contents(tasks):
        return {"title": "A", "lessons": [{"key": "abcdef", "tasks": ["1 goal"] * tasks}]}

    assert scorm_package({}, contents(4096 - len("1,abcdef:")))
    with pytest.raises(InputError, match="would take 4,097 characters"):
        scorm_package({}, contents(4097 - len("1,abcdef:")))

"""The docs are true, and the packages keep to their layers."""

import ast
import json
import re
from pathlib import Path

import pmatmed
from pmatmed.formats.files import File
from pmatmed.rounding.variants import VARIANTS
from pmatmed.story.lesson_format import Goal, Part
from pmatmed.story.lesson_plans import FIGURES, PLANS
from pmatmed.story.lessons import read_lesson, teach
from pmatmed.story.measures import MEASURES
from pmatmed.story.script import PUZZLES, tell_story
from tests.documents import result

ROOT = Path(__file__).parents[1]
LAYERS = [
    "model",
    "solver",
    "rounding",
    "formats",
    "atlas",
    "analysis",
    "story",
    "player",
    "figures",
    "ui",
]
OWNERS = {
    "streamlit": ["ui"],
    "plotly": ["figures"],
    "shapely": ["atlas", "figures", "formats"],
    "cvxpy": ["solver"],
    "highspy": ["solver"],
    "pyogrio": ["formats"],
}


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(f"```{language}\n(.*?)```", page(name), re.DOTALL)


def test_imports_go_downward_and_libraries_stay_in_their_package():
    for height, layer in enumerate(LAYERS):
        for path in (ROOT / "pmatmed" / layer).rglob("*.py"):
            nodes = [*ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
            names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            names += [
                alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names
            ]
            for top, *rest in (name.split(".") for name in names):
                assert layer in OWNERS.get(top, [layer]), path
                assert top != "pmatmed" or rest[0] in ["errors", *LAYERS[: height + 1]], path


def test_the_python_examples_run_and_every_public_name_is_documented(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for code in examples("README.md", "python") + examples("docs/python.md", "python"):
        exec(code, names)
    assert names["result"]["rounded"]["open"]
    assert [name for name in pmatmed.__all__ if f"`{name}" not in page("docs/python.md")] == []


def test_the_example_instance_and_lesson_work():
    (instance,) = examples("docs/instance-format.md", "json")
    assert result(json.loads(instance))["lp"]["y"] == {"Mill": 1, "Quay": 1}
    lesson = read_lesson(File("example", examples("docs/lessons.md", "toml")[0].encode()))
    run = pmatmed.solve(lesson.instance)
    assert [holds for _, holds in teach(lesson, run, tell_story(run)).claims] == [True]
    of_a_variant = re.compile(
        f"^({'|'.join(VARIANTS).replace('-', '_')})_(?=centres|radius_f|cost_f)"
    )
    assert [
        n for n in MEASURES if f"`{of_a_variant.sub('VARIANT_', n)}`" not in page("docs/lessons.md")
    ] == []
    named = [*PUZZLES, *PLANS, *Part._fields, *Goal._fields, *(f"PLAN_{name}" for name in FIGURES)]
    assert [name for name in named if f"`{name}`" not in page("docs/lessons.md")] == []


def test_links_between_the_docs_lead_somewhere():
    for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), (path, target)

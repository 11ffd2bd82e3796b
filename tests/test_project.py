"""The docs are true, and the packages keep to their layers."""

import ast
import json
import re

import pmatmed
from pmatmed.explain.steps.narrative import narrate
from pmatmed.formats.files import File
from pmatmed.lessons.file_format import Goal, Part, read_lesson
from pmatmed.lessons.plans import FIGURES, PLANS
from pmatmed.lessons.questions.registry import QUESTION_NAMES
from pmatmed.lessons.route import route_through
from pmatmed.lessons.values.registry import MEASURES
from pmatmed.rounding.variants import VARIANTS
from tests.support.documents import result
from tests.support.paths import ROOT

# From the bottom up. A package imports only those of lower layers; those of one layer stay apart.
LAYERS = [
    ["errors", "player"],
    ["model"],
    ["solver"],
    ["rounding"],
    ["formats"],
    ["analysis", "geo"],
    ["explain"],
    ["export"],
    ["tradeoffs", "lessons", "worksheet", "challenge"],
    ["ui", "api"],
    ["cli"],
]
OWNERS = {
    "streamlit": ["ui"],
    "plotly": ["export", "tradeoffs"],
    "shapely": ["formats", "geo", "explain", "worksheet"],
    "cvxpy": ["solver"],
    "highspy": ["solver"],
    "pyogrio": ["formats"],
}


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(f"```{language}\n(.*?)```", page(name), re.DOTALL)


def imports_of(path):
    """The dotted name of everything that a file imports, as a list of its parts."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{prefix}{alias.name}".split(".") for alias in node.names)


def test_imports_go_downward_and_libraries_stay_in_their_package():
    height = {package: at for at, layer in enumerate(LAYERS) for package in layer}
    for path in (ROOT / "pmatmed").rglob("*.py"):
        package = path.relative_to(ROOT / "pmatmed").parts[0].removesuffix(".py")
        if package in ("__init__", "__main__"):
            continue
        for top, *rest in imports_of(path):
            assert package in OWNERS.get(top, [package]), path
            if top == "pmatmed" and rest[0] not in (package, "__version__"):
                assert height[rest[0]] < height[package], (path, rest)


def test_no_test_file_imports_another():
    for path in (ROOT / "tests").rglob("*.py"):
        assert all(rest[0] == "support" for top, *rest in imports_of(path) if top == "tests"), path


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
    assert [holds for _, holds in route_through(lesson, run, narrate(run)).claims] == [True]
    of_a_variant = re.compile(
        f"^({'|'.join(VARIANTS).replace('-', '_')})_(?=centres|radius_f|cost_f)"
    )
    assert [
        n for n in MEASURES if f"`{of_a_variant.sub('VARIANT_', n)}`" not in page("docs/lessons.md")
    ] == []
    named = [
        *QUESTION_NAMES,
        *PLANS,
        *Part._fields,
        *Goal._fields,
        *(f"PLAN_{name}" for name in FIGURES),
    ]
    assert [name for name in named if f"`{name}`" not in page("docs/lessons.md")] == []


def test_the_files_named_in_the_guides_for_contributors_exist():
    places = ("", "pmatmed", "pmatmed/formats/reading", "pmatmed/player/web")
    for guide in ("CONTRIBUTING.md", "docs/architecture.md"):
        for name in re.findall(r"`([\w.]+/[\w./-]*)`", page(guide)):
            exists = any(
                (ROOT / place / name.replace("NAME", "shrink")).exists() for place in places
            )
            assert exists or name == "pmatmed/bundle/", (guide, name)  # Only a wheel has a bundle.


def test_links_between_the_docs_lead_somewhere():
    for path in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), (path, target)
